"""The folder of the journal and the profiles, which one process writes to at a time."""

import fcntl
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from inkd.errors import InkdError
from inkd.store.files import replace_file


class StateInUseError(InkdError):
    pass


@contextmanager
def locked(state: Path) -> Iterator[None]:
    """The kernel holds the lock, so it ends with the process, however that ends."""
    try:
        state.mkdir(parents=True, exist_ok=True, mode=0o700)
        lock = (state / "lock").open("a+b", buffering=0)
    except OSError as error:
        raise InkdError(f"{state}: cannot use this state folder: {error.strerror}") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            holder = os.pread(lock.fileno(), 20, 0).decode(errors="replace").strip() or "unknown"
            raise StateInUseError(
                f"another inkd (process {holder}) is already running on the state folder {state};"
                " stop it, or choose another folder with --state"
            ) from None
        with suppress(OSError):  # The number is only a courtesy, and the disk may be full.
            lock.truncate(0)
            lock.write(b"%d\n" % os.getpid())
        yield


def identity(state: Path) -> str:
    """Tells this daemon's notebooks from another's. Kept apart, so as to outlive the journal."""
    path = state / "identity"
    try:
        if not path.exists():
            replace_file(path, f"{secrets.token_hex(8)}\n".encode())
        return path.read_text(errors="replace").strip()
    except OSError as error:
        raise InkdError(f"{path}: {error.strerror}") from error
