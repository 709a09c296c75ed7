"""Unlocking a pen. It erases itself after too many wrong passwords, so each is sent once only."""

import asyncio
import hashlib
from pathlib import Path

from inkd.devices.link import AbsentError, FaultError
from inkd.devices.memory import KnownPen, remember_pen
from inkd.devices.neo.messages import Status, give_password
from inkd.devices.neo.session import Session

ACCEPTED, RESET = 1, 2
NO_PASSWORD = "0000"
"""What a pen without a password has. It is never the right one for a locked pen."""
LONGEST_PASSWORD = 16


class LockedError(FaultError):
    """The pen wants a password, and none was given."""


def digest(password: str) -> str:
    return hashlib.sha256(password.encode()).hexdigest()[:16]


async def unlock(
    session: Session, status: Status, known: KnownPen, password: str, state: Path
) -> None:
    name = f"Neo pen {known.address}"
    tries_left = status.failure_limit - status.failures
    if known.unanswered:  # The link broke before the answer; the pen's count tells what it was.
        sent, failures_then = known.unanswered
        known.unanswered = None
        if status.failures > failures_then:
            known.refused.append(sent)
        await asyncio.to_thread(remember_pen, state, known)
    if not password:
        raise LockedError(f"{name} is locked: give its password to `inkd pair`")
    if password == NO_PASSWORD or len(password.encode()) > LONGEST_PASSWORD:
        raise FaultError(f"{name} is locked, and what was given cannot be its password")
    if digest(password) in known.refused:
        raise _refusal(name, tries_left)
    if tries_left <= 1:
        raise FaultError(
            f"{name} would erase itself after one more wrong password, so inkd sends none: "
            "unlock it once with its maker's app"
        )

    known.unanswered = (digest(password), status.failures)
    await asyncio.to_thread(remember_pen, state, known)
    reply = await session.request(give_password(password))
    if reply is None:
        raise AbsentError(f"{name} does not answer")
    accepted = not reply.result and reply.payload[:1] == bytes([ACCEPTED])
    known.unanswered = None
    if not accepted:
        known.refused.append(digest(password))
        if known.password == password:
            known.password = ""
    await asyncio.to_thread(remember_pen, state, known)
    if reply.payload[:1] == bytes([RESET]):
        raise FaultError(f"{name} has reset itself")
    if not accepted:
        raise _refusal(name, tries_left - 1)


def _refusal(name: str, tries_left: int) -> FaultError:
    return FaultError(
        f"{name} refused the password, which is not sent again; it erases itself after "
        f"{tries_left} more wrong ones. Give the right one to `inkd pair`"
    )
