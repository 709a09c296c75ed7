"""A Neo pen: find it, learn which one it is, unlock it, fetch what it holds, and listen."""

import contextlib
import struct
import time
from collections.abc import AsyncIterator, Callable, Mapping
from pathlib import Path
from typing import Any

from inkd.devices.base import DeviceSettings
from inkd.devices.bluetooth.bluez import full_uuid
from inkd.devices.driver import Driver
from inkd.devices.link import AbsentError, FaultError, Link
from inkd.devices.memory import known_pens, recall_pen
from inkd.devices.neo import messages
from inkd.devices.neo.download import Downloader
from inkd.devices.neo.frames import Frame
from inkd.devices.neo.ink import Nib
from inkd.devices.neo.lock import unlock
from inkd.devices.neo.messages import Identity, Status
from inkd.devices.neo.session import Session
from inkd.devices.pen import Pen

SERVICES = {"4f99f138-9d53-5bfa-9e50-b147491afe68", full_uuid(0x19F1)}
PROTOCOL_1_SERVICES = {full_uuid(short) for short in range(0x18F1, 0x18F7)}
CHANNELS = (
    ("8bc8cc7d-88ca-56b0-af9a-9bf514d0d61a", "64cd86b1-2256-5aeb-9f04-2caf6c60ae57"),
    (full_uuid(0x2BA0), full_uuid(0x2BA1)),
)
STRANGER_SECONDS = 600
"""For so long, somebody else's pen is left alone."""


def is_neo_pen(properties: Mapping[str, Any]) -> bool:
    return not (SERVICES | PROTOCOL_1_SERVICES).isdisjoint(properties.get("UUIDs", ()))


def connect_neo(
    wanted: Callable[[Mapping[str, Any]], bool],
) -> contextlib.AbstractAsyncContextManager[Link]:
    from inkd.devices.bluetooth.ble import Channel, connect_ble

    return connect_ble("Neo pen", wanted, [Channel(*pair) for pair in CHANNELS])


async def greet(session: Session) -> tuple[Identity, Status]:
    try:
        identity = Identity.parse(await _insist(session, messages.ASK_VERSION))
        return identity, Status.parse(await _insist(session, messages.ASK_STATUS))
    except struct.error as error:
        raise FaultError(f"{session.link.name} speaks a protocol that is not supported") from error


async def _insist(session: Session, request: Frame) -> bytes:
    reply = await session.request(request)
    if reply is None:
        raise AbsentError(f"{session.link.name} does not answer")
    if reply.result:
        raise FaultError(f"{session.link.name} refused the request {request.command:#04x}")
    return reply.payload


class NeoPen(Driver):
    protocol = "neo"
    longest_pause = 5.0

    def __init__(self, settings: DeviceSettings, state: Path) -> None:
        super().__init__(settings, state)
        self._strangers: dict[str, float] = {}
        self._downloaders: dict[str, Downloader] = {}

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Link]:
        now = time.monotonic()
        self._strangers = {pen: until for pen, until in self._strangers.items() if until > now}
        too_old = ""

        def wanted(properties: Mapping[str, Any]) -> bool:
            nonlocal too_old
            if properties["Address"] in self._strangers or not is_neo_pen(properties):
                return False
            if SERVICES.isdisjoint(properties["UUIDs"]):
                too_old = properties["Address"]
                return False
            return True

        try:
            async with connect_neo(wanted) as link:
                too_old = ""
                yield link
        except AbsentError:
            if too_old:
                raise FaultError(
                    f"Neo pen {too_old} speaks protocol 1, which is not supported"
                ) from None
            raise

    async def converse(self, link: Link, pen: Pen) -> None:
        session = Session(link, pen)
        identity, status = await greet(session)
        known = recall_pen(self.state, "neo", identity.address)
        named = self.settings.address.upper() in (identity.address, link.facts.get("address"))
        is_ours = named or (known.paired and not self.settings.address) or link.is_replay
        if not is_ours and (self.settings.address or self._has_paired_pens()):
            self._strangers[link.facts["address"]] = time.monotonic() + STRANGER_SECONDS
            raise AbsentError("the Neo pen is switched off or out of range")
        if status.locked:
            # A pen that merely happened to be in range gets no password: it could cost a try.
            password = (known.password or self.settings.password) if is_ours else ""
            await unlock(
                session, status, known, "replayed" if link.is_replay else password, self.state
            )

        session.live.nib = Nib(status.full_force, self.settings.scale)
        session.detail = f"Neo pen {identity.model} {identity.address}"
        await session.request(messages.set_clock(link.now()))
        await _insist(session, messages.USE_ALL_PAPER)
        pen.sink.report("ready", session.detail, status.battery)

        archive = self.state / "neo" / identity.address.replace(":", "").lower()
        downloader = self._downloaders.setdefault(
            identity.address, Downloader(archive, self.settings.erase_fetched and is_ours)
        )
        if troubles := await downloader.fetch_all(session):
            session.detail += ": " + "; ".join(troubles)
            pen.sink.report("ready", session.detail, status.battery)
        await session.listen()

    def _has_paired_pens(self) -> bool:
        return any(pen.paired and pen.kind == "neo" for pen in known_pens(self.state))
