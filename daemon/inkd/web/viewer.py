"""One client of the stream of events, with a queue of its own so that it delays no other."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

import msgspec

from inkd.web import limits


def encoded(kind: str, /, **fields: object) -> bytes:
    return msgspec.json.encode({"type": kind, **fields})


class Viewer:
    def __init__(self, cut_off: Callable[[], None]) -> None:
        self.watching: str | None = None
        self.cut_off = cut_off
        self._queue: deque[bytes] = deque()
        self._queued_bytes = 0
        self._reading: bytes | None = None
        self._wanted = asyncio.Event()

    def send(self, message: bytes) -> None:
        if self._queued_bytes > limits.UNSENT_BYTES:
            self.cut_off()
            return
        self._queue.append(message)
        self._queued_bytes += len(message)
        self._wanted.set()

    def send_reading(self, message: bytes) -> None:
        """Ink goes first, and a slow viewer gets only the latest reading."""
        self._reading = message
        self._wanted.set()

    def watch(self, page: str | None) -> None:
        self.watching, self._reading = page, None

    async def deliver(self, write: Callable[[bytes], Awaitable[None]], first: bytes) -> None:
        """Until the connection breaks."""
        with suppress(ConnectionError):
            await write(first)
            while True:
                if self._queue:
                    self._queued_bytes -= len(self._queue[0])
                    await write(self._queue.popleft())
                elif self._reading:
                    reading, self._reading = self._reading, None
                    await write(reading)
                else:
                    self._wanted.clear()
                    await self._wanted.wait()
