"""A CalComp tablet on a serial port. The port is only ever read."""

import asyncio
import contextlib
import errno
import itertools
import math
import termios
from collections.abc import AsyncIterator
from pathlib import Path

import serial

from inkd.devices.calcomp.detection import is_relative
from inkd.devices.calcomp.protocol import FRAME_SECONDS, TabletDecoder
from inkd.devices.driver import Driver
from inkd.devices.hardware import CHOSEN_PORT
from inkd.devices.link import AbsentError, DescriptorLink, FaultError, Link, explain
from inkd.devices.pen import Pen

BAUD_RATES = (9600, 19200, 4800, 2400, 1200)
HOVER_REST_SECONDS = 0.08
RESTED_SILENCE_SHARE = 0.5
"""Bytes that came during a rest are old already, so less silence after them lifts the pen."""
NONSENSE_BYTES = 192
NONSENSE_SECONDS = 0.5
"""A line is wrong once it has given this much nonsense, for this long."""
PROVEN_NONSENSE_SECONDS = 3.0
"""A line that has worked is not given up for a burst of noise."""


class SerialLink(DescriptorLink):
    def __init__(self, name: str, port: serial.Serial) -> None:
        super().__init__(name, port.fileno())
        self._port = port

    async def set_line(self, baud: int, parity: str) -> None:
        # Some adapters refuse some settings; a port that has gone shows at the next read.
        for setting in ({"baudrate": baud}, {"parity": parity}):
            with contextlib.suppress(OSError, ValueError, termios.error):
                await asyncio.to_thread(self._port.apply_settings, setting)


class CalComp(Driver):
    protocol = "calcomp"

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Link]:
        path = self.settings.address or CHOSEN_PORT
        try:
            Path(path).stat()
            port = await asyncio.to_thread(
                serial.Serial, path, self.settings.baud or BAUD_RATES[0], timeout=0, exclusive=True
            )
        except OSError as error:
            if not self.settings.address and error.errno == errno.ENOENT:
                raise AbsentError(
                    "no port is known to be the tablet's: name it, as in calcomp:/dev/ttyUSB0"
                ) from error
            if error.errno is None:
                raise FaultError(f"{path} is not a serial port") from error
            raise explain(error, path) from error
        except (ValueError, termios.error) as error:
            raise FaultError(f"cannot set up {path}: {error}") from error
        with port:
            yield SerialLink(path, port)

    async def converse(self, link: Link, pen: Pen) -> None:
        decoder = TabletDecoder(self.settings)
        search = _LineSearch(link, pen, self.settings.baud)
        woke, now = -math.inf, link.now()
        pen.sink.report("ready", link.name)
        try:
            while True:
                patience = decoder.patience
                if patience and now - woke < FRAME_SECONDS:
                    patience *= RESTED_SILENCE_SHARE
                data = await link.read(patience)
                now = link.now()
                events = decoder.feed(data, now) if data else decoder.silence(now)
                pen.handle(events)
                if data:
                    await search.judge(decoder, now)
                if data and not events and decoder.patience is None:
                    await link.rest(HOVER_REST_SECONDS)
                    woke = link.now()
        finally:
            pen.handle(decoder.silence(link.now()))


class _LineSearch:
    """Tries one line setting after another for as long as the bytes make no sense."""

    def __init__(self, link: Link, pen: Pen, baud: int | None) -> None:
        self._link, self._sink = link, pen.sink
        self._lines = list(itertools.product([baud] if baud else BAUD_RATES, "NO"))
        self._tries = 0
        self._proven: int | None = None
        self._since: float | None = None
        self._heard = 0.0

    async def judge(self, decoder: TabletDecoder, now: float) -> None:
        if not decoder.unread and decoder.format:
            self._since = None
            if self._proven != self._tries:
                self._proven = self._tries
                baud, parity = self._lines[self._tries % len(self._lines)]
                found = f"format {decoder.format.name}, {baud} 8{parity}1"
                self._sink.report("ready", f"{self._link.name}, {found}")
            return
        # Separate bursts of noise must not add up to a verdict.
        if self._since is None or now - self._heard > PROVEN_NONSENSE_SECONDS:
            self._since = now
        self._heard = now
        patience = PROVEN_NONSENSE_SECONDS if self._proven == self._tries else NONSENSE_SECONDS
        if len(decoder.unread) >= NONSENSE_BYTES and now - self._since >= patience:
            nonsense, decoder.unread, self._since = decoder.unread, b"", None
            await self._next_line(nonsense)

    async def _next_line(self, nonsense: bytes) -> None:
        cure = "restore the tablet's default preset"
        if is_relative(nonsense):
            self._sink.report("failed", f"{self._link.name} is in relative (mouse) mode: {cure}")
            return
        self._tries += 1
        if self._tries - (self._proven or 0) == len(self._lines):
            self._sink.report(
                "failed",
                f"{self._link.name} sends no known format ({nonsense[-12:].hex(' ')}); "
                f"the baud rate may be wrong: set `baud`, or {cure}",
            )
        await self._link.set_line(*self._lines[self._tries % len(self._lines)])
