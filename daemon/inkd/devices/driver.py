"""What all drivers share: connect, converse, and come back after any loss."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from pathlib import Path
from typing import Protocol

from inkd.devices.base import DeviceSettings, InkSink
from inkd.devices.events import Battery, Event, Reply
from inkd.devices.link import AbsentError, FaultError, Link
from inkd.devices.pen import Pen, open_pen

FIRST_PAUSE = 0.1
STEADY_SECONDS = 5.0
"""A link that lasted this long was sound, so the pauses start short again."""


class Backoff:
    def __init__(self, longest: float) -> None:
        self._longest = longest
        self._next = FIRST_PAUSE

    def reset(self) -> None:
        self._next = FIRST_PAUSE

    async def pause(self) -> None:
        await asyncio.sleep(self._next)
        self._next = min(2 * self._next, self._longest)


class Decoder(Protocol):
    def feed(self, data: bytes, now: float) -> list[Event]: ...


class Driver:
    """A subclass supplies the transport (`connect`) and the protocol (`converse`)."""

    longest_pause = 1.0
    """Seconds between tries. Looking for a node is nearly free; a radio's driver sets more."""

    def __init__(self, settings: DeviceSettings, state: Path) -> None:
        self.settings = settings
        self.state = state
        self.tap: Callable[[Driver, Link], Link] = lambda _driver, link: link
        """Lets a recorder stand between each link and the protocol."""

    def connect(self) -> AbstractAsyncContextManager[Link]:
        """Raises AbsentError or FaultError."""
        raise NotImplementedError

    async def converse(self, link: Link, pen: Pen) -> None:
        """Report "ready" and feed the pen until the link raises."""
        raise NotImplementedError

    async def run(self, sink: InkSink) -> None:
        backoff = Backoff(self.longest_pause)
        async with open_pen(sink) as pen:
            while True:
                try:
                    await self._session(pen, backoff)
                except AbsentError as absence:
                    sink.report("waiting", str(absence))
                except FaultError as fault:
                    sink.report("failed", str(fault))
                await backoff.pause()

    async def _session(self, pen: Pen, backoff: Backoff) -> None:
        async with self.connect() as link:
            began = time.monotonic()
            try:
                await self.converse(self.tap(self, link), pen)
            finally:
                pen.lift()  # Before hanging up, which can take seconds.
                if time.monotonic() - began >= STEADY_SECONDS:
                    backoff.reset()


async def relay(link: Link, decoder: Decoder, pen: Pen, silence: float | None = None) -> None:
    """The whole conversation with a device that needs no handshake."""
    pen.sink.report("ready", link.name)
    while True:
        data = await link.read(silence if pen.is_down else None)
        if not data:
            pen.lift()
            continue
        events = decoder.feed(data, link.now())
        pen.handle(events)
        for event in events:
            if isinstance(event, Reply):
                await link.write(event.data)
            elif isinstance(event, Battery):
                pen.sink.report("ready", link.name, event.percent)
