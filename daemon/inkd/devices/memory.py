"""What drivers remember across restarts, in small files under the state folder."""

import contextlib
import os
import tempfile
from pathlib import Path
from typing import Literal

import msgspec

from inkd.devices.base import DeviceSettings
from inkd.devices.link import FaultError


class KnownPen(msgspec.Struct, kw_only=True):
    version: Literal[1] = 1
    kind: str
    address: str
    """The pen's own Bluetooth address. The one that a Neo pen advertises changes."""
    transport: str = ""
    title: str = ""
    paired: bool = False
    service_name: str = ""
    password: str = ""
    refused: list[str] = []
    """Digests of passwords that must not be sent again."""
    unanswered: tuple[str, int] | None = None
    """A password's digest and the pen's count of failures, from sending until the answer."""

    @property
    def device(self) -> DeviceSettings:
        address = f"{self.transport}/{self.address}" if self.transport else self.address
        return DeviceSettings(kind=self.kind, address=address)


def write_durably(path: Path, data: bytes) -> None:
    """Replace a private file, all or nothing, and return once it would survive a power cut."""
    _make_folder(path.parent)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _hand_over(Path(draft))
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    _sync_folder(path.parent)


def recall_pen(state: Path, kind: str, address: str) -> KnownPen:
    path = _pen_file(state, address)
    try:
        return msgspec.json.decode(path.read_bytes(), type=KnownPen)
    except FileNotFoundError:
        return KnownPen(kind=kind, address=address)
    except (OSError, msgspec.DecodeError, UnicodeError) as error:
        # Starting afresh could send a refused password again.
        raise FaultError(f"cannot read {path} ({error}); mend it, or delete it") from error


def remember_pen(state: Path, pen: KnownPen) -> None:
    path = _pen_file(state, pen.address)
    try:
        write_durably(path, msgspec.json.encode(pen))
    except OSError as error:
        raise FaultError(f"cannot write {path}: {error.strerror}") from error


def forget_pen(state: Path, address: str) -> None:
    _pen_file(state, address).unlink(missing_ok=True)


def known_pens(state: Path) -> list[KnownPen]:
    pens = []
    for path in sorted((state / "pens").glob("*.json")):
        with contextlib.suppress(OSError, msgspec.DecodeError, UnicodeError):
            pens.append(msgspec.json.decode(path.read_bytes(), type=KnownPen))
    return pens


def _pen_file(state: Path, address: str) -> Path:
    return state / "pens" / f"{address.replace(':', '').lower()}.json"


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _hand_over(folder)
        _sync_folder(folder.parent)


def _hand_over(path: Path) -> None:
    """What `sudo inkd pair` writes must belong to the user that the service runs as."""
    if os.geteuid() == 0:
        owner = path.parent.stat()
        os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
