"""A device's raw bytes and their times as lines of JSON, and their way back through its driver."""

import asyncio
import codecs
import contextlib
import itertools
import pkgutil
import tempfile
from collections import deque
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO, Literal

import msgspec

from inkd.devices.base import DeviceSettings, InkSink
from inkd.devices.driver import Driver
from inkd.devices.link import AbsentError, FaultError, Link
from inkd.devices.pen import open_pen
from inkd.errors import InkdError

DRIVERS = {
    "calcomp": "calcomp.device:CalComp",
    "gtco": "gtco.device:Gtco",
    "evdev": "evdev.device:EvdevTablet",
    "anoto-ble": "anoto.transports:LowEnergyPen",
    "anoto-rfcomm": "anoto.transports:DiallingPens",
    "anoto-hid": "anoto.transports:HidPen",
    "neo": "neo.device:NeoPen",
}
BYTE_STREAMS = {"calcomp": "calcomp", "anoto": "anoto-rfcomm"}
"""The kinds whose bytes need no boundaries between them, and their protocols."""


class Header(msgspec.Struct, tag="inkd recording"):
    version: Literal[1]
    settings: dict[str, Any]


class Opened(msgspec.Struct, tag="opened"):
    link: int
    time: float
    protocol: str
    name: str
    facts: dict[str, Any]


class Received(msgspec.Struct, tag="received"):
    link: int
    time: float
    hex: str


class Sent(msgspec.Struct, tag="sent"):
    """For the person who reads the file; a replay has no use for it."""

    link: int
    time: float
    hex: str


class Recorder:
    """Set a driver's `tap` to this."""

    def __init__(self, file: BinaryIO, settings: DeviceSettings) -> None:
        self._file = file
        self._numbers = itertools.count(1)
        self.received = 0
        plain = DeviceSettings(kind="")
        given = {
            name: value
            for name, value in msgspec.structs.asdict(settings).items()
            if value != getattr(plain, name) and name != "password"
        }
        self.write(Header(1, given))

    def __call__(self, driver: Driver, link: Link) -> Link:
        number = next(self._numbers)
        self.write(Opened(number, link.now(), driver.protocol, link.name, dict(link.facts)))
        return _TappedLink(link, self, number)

    def write(self, line: msgspec.Struct) -> None:
        try:
            self._file.write(msgspec.json.encode(line) + b"\n")
            self._file.flush()
        except OSError as error:
            raise InkdError(f"cannot write {self._file.name}: {error.strerror}") from error


class _TappedLink(Link):
    def __init__(self, link: Link, recorder: Recorder, number: int) -> None:
        super().__init__(link.name, link.facts)
        self._link, self._recorder, self._number = link, recorder, number

    async def read(self, timeout: float | None = None) -> bytes:
        if data := await self._link.read(timeout):
            self._recorder.received += len(data)
            self._recorder.write(Received(self._number, self.now(), data.hex()))
        return data

    async def write(self, data: bytes, *, secret: bool = False) -> None:
        self._recorder.write(Sent(self._number, self.now(), "" if secret else data.hex()))
        await self._link.write(data, secret=secret)

    async def rest(self, seconds: float) -> None:
        await self._link.rest(seconds)

    async def set_line(self, baud: int, parity: str) -> None:
        await self._link.set_line(baud, parity)


class RecordedLink(Link):
    """Its clock is the recording's, so a replay is instant and the same each time."""

    is_replay = True

    def __init__(self, opened: Opened, arrivals: Iterable[tuple[float, bytes]] = ()) -> None:
        super().__init__(opened.name, opened.facts)
        self.protocol = opened.protocol
        self.arrivals = deque(arrivals)
        self._now = opened.time

    def now(self) -> float:
        return self._now

    async def read(self, timeout: float | None = None) -> bytes:
        await asyncio.sleep(0)
        if not self.arrivals:
            raise AbsentError("the recording has ended")
        if timeout is not None and self.arrivals[0][0] > self._now + timeout:
            self._now += timeout
            return b""
        self._now, data = self.arrivals.popleft()
        return data

    async def write(self, data: bytes, *, secret: bool = False) -> None:
        """The device's answers are in the recording already."""

    async def rest(self, seconds: float) -> None:
        """So are the rests."""


def read_recording(path: Path) -> tuple[DeviceSettings, list[RecordedLink]]:
    first, *lines = _read(path).removeprefix(codecs.BOM_UTF8).split(b"\n")
    try:
        header = msgspec.json.decode(first, type=Header)
        settings = msgspec.convert(header.settings, DeviceSettings)
    except ValueError as error:
        raise InkdError(f"{path} is not a recording that this inkd can play: {error}") from error
    decoder = msgspec.json.Decoder(Opened | Received | Sent)
    links: dict[int, RecordedLink] = {}
    for number, text in enumerate(lines, start=2):
        try:
            line = decoder.decode(text)
            if isinstance(line, Opened):
                links[line.link] = RecordedLink(line)
            elif isinstance(line, Received):
                links[line.link].arrivals.append((line.time, bytes.fromhex(line.hex)))
        except (ValueError, KeyError) as error:
            is_last = number == len(lines) + 1  # A recorder that was killed leaves half a line.
            if text.strip() and not is_last:
                raise InkdError(f"{path}, line {number}, is damaged: {error}") from error
    return settings, list(links.values())


def read_bare_bytes(path: Path, kind: str) -> tuple[DeviceSettings, list[RecordedLink]]:
    """Bytes that some other program captured. They have no times."""
    data = _read(path)
    with contextlib.suppress(ValueError):
        data = bytes.fromhex(data.decode("utf-8-sig"))
    now = path.stat().st_mtime
    link = RecordedLink(Opened(1, now, BYTE_STREAMS[kind], path.name, {}), [(now, data)])
    return DeviceSettings(kind=kind), [link]


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InkdError(f"cannot read {path}: {error.strerror}") from error


async def replay(settings: DeviceSettings, links: Iterable[RecordedLink], sink: InkSink) -> None:
    """Play each link through the code that read it. No device and no real state is touched."""
    drivers: dict[str, Driver] = {}
    with tempfile.TemporaryDirectory(prefix="inkd-replay-") as state:
        for link in links:
            if link.protocol not in DRIVERS:
                raise InkdError(f"this inkd has no driver for {link.protocol!r}")
            if link.protocol not in drivers:
                driver = pkgutil.resolve_name(f"inkd.devices.{DRIVERS[link.protocol]}")
                drivers[link.protocol] = driver(settings, Path(state))
            async with open_pen(sink) as pen:
                try:
                    await drivers[link.protocol].converse(link, pen)
                except AbsentError:
                    pass
                except FaultError as fault:
                    sink.report("failed", str(fault))
