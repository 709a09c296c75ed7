"""What all drivers share: connect, converse, and come back after any loss."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager
from pathlib import Path
from typing import ClassVar

from inkd.devices.base import DeviceSettings, InkSink
from inkd.devices.events import Battery, Event, Reply
from inkd.devices.link import AbsentError, FaultError, Link
from inkd.devices.pen import Pen, open_pen
from inkd.errors import InkdError

FIRST_PAUSE = 0.1
STEADY_SECONDS = 5.0
"""A link that lasted this long was sound, so the pauses start short again."""
FLICKER_SECONDS = 0.5
FLICKERS = 8
FLICKER_PAUSE = 60.0
"""A device that drops every link at once would otherwise fill the log with comings and goings."""


def heed_stop() -> None:
    """An error raised while hanging up takes the place of a cancellation. Put that back."""
    task = asyncio.current_task()
    if task and task.cancelling():
        raise asyncio.CancelledError


class Backoff:
    def __init__(self, longest: float) -> None:
        self._longest = longest
        self._next = FIRST_PAUSE

    def reset(self) -> None:
        self._next = FIRST_PAUSE

    async def pause(self) -> None:
        await asyncio.sleep(self._next)
        self._next = min(2 * self._next, self._longest)


class Decoder:
    """A protocol with no I/O: bytes in, events out."""

    patience: float | None = None
    """Seconds without bytes after which `silence` has something to say."""
    rest = 0.0
    """Seconds for which bytes may gather, because nothing is being written."""

    def feed(self, data: bytes, now: float) -> list[Event]:
        raise NotImplementedError

    def silence(self, now: float) -> list[Event]:
        """No more bytes are coming for now: give up whatever waits for them."""
        return []


class Driver:
    """A subclass supplies the transport (`connect`) and the protocol (`converse`)."""

    protocol: ClassVar[str]
    """Names the driver in recordings."""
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
        flickers = 0
        async with open_pen(sink) as pen:
            while True:
                error, lasted = await self._session(pen)
                heed_stop()
                sink.report("failed" if isinstance(error, FaultError) else "waiting", str(error))
                if lasted is not None and lasted >= STEADY_SECONDS:
                    backoff.reset()
                flickered = (
                    isinstance(error, AbsentError) and (lasted or math.inf) < FLICKER_SECONDS
                )
                flickers = flickers + 1 if flickered else 0
                await (asyncio.sleep(FLICKER_PAUSE) if flickers >= FLICKERS else backoff.pause())

    async def _session(self, pen: Pen) -> tuple[InkdError, float | None]:
        """Why it ended, and for how many seconds there was a link."""
        lasted = None
        try:
            async with self.connect() as link:
                began = time.monotonic()
                try:
                    await self.converse(self.tap(self, link), pen)
                finally:
                    pen.lift()  # Before hanging up, which can take seconds.
                    lasted = time.monotonic() - began
                raise AbsentError(f"{link.name} has gone")
        except (AbsentError, FaultError) as error:
            return error, lasted


async def relay(
    link: Link,
    decoder: Decoder,
    pen: Pen,
    refine: Callable[[list[Event]], Awaitable[list[Event]]] | None = None,
) -> None:
    """The whole conversation with a device that needs no handshake."""
    pen.sink.report("ready", link.name)
    try:
        while True:
            data = await link.read(decoder.patience)
            events = decoder.feed(data, link.now()) if data else decoder.silence(link.now())
            pen.handle(await refine(events) if refine else events)
            for event in events:
                if isinstance(event, Reply):
                    await link.write(event.data)
                elif isinstance(event, Battery):
                    pen.sink.report("ready", link.name, event.percent)
            if data and decoder.rest:
                await link.rest(decoder.rest)
    finally:
        pen.handle(decoder.silence(link.now()))
