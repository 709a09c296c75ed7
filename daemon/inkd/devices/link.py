"""One connection to a device: bytes and time, whatever carries them."""

import asyncio
import contextlib
import errno
import os
import select
import time
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

from inkd.errors import InkdError

READ_SIZE = 4096 * 3  # A whole number of evdev records, on 32-bit and 64-bit machines alike.
FLOOD_BYTES = 256


class AbsentError(InkdError):
    """The device is not there, or has gone. That is normal: the driver waits for it."""


class FaultError(InkdError):
    """The device is there but cannot be used until somebody mends something."""


def explain(error: OSError, name: str) -> InkdError:
    """Why a device node would not open."""
    if error.errno in (errno.EACCES, errno.EPERM):
        return FaultError(f"no permission to open {name}; `inkd doctor` names the cure")
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return FaultError(f"{name} is in use by another program")
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO):
        return AbsentError(f"{name} is not plugged in")
    return FaultError(f"cannot open {name}: {error.strerror or error}")


claimed: set[str] = set()
"""What this process has open, so that two drivers which search do not find the same device."""


@contextlib.contextmanager
def claim(node: str) -> Iterator[None]:
    if node in claimed:
        raise AbsentError(f"{node} is taken by another of inkd's devices")
    claimed.add(node)
    try:
        yield
    finally:
        claimed.discard(node)


class Link:
    """Drivers know their device through this alone, so a recording can stand in for it."""

    is_replay = False

    def __init__(self, name: str, facts: Mapping[str, Any] | None = None) -> None:
        self.name = name
        self.facts = facts or {}
        """What opening the device revealed and decoding needs, as JSON values."""

    def now(self) -> float:
        return time.time()

    async def read(self, timeout: float | None = None) -> bytes:
        """The next bytes, or none after `timeout` seconds. Raises AbsentError at the end."""
        raise NotImplementedError

    async def write(self, data: bytes, *, secret: bool = False) -> None:
        """Send bytes. A recording leaves out those that are `secret`."""
        raise FaultError(f"inkd never writes to {self.name}")

    async def rest(self, seconds: float) -> None:
        """Let bytes gather: one wake-up for many frames costs far less than one for each."""
        await asyncio.sleep(seconds)

    async def set_line(self, baud: int, parity: str) -> None:
        """Only a serial port has a line to set."""


class DescriptorLink(Link):
    """Reads a non-blocking file descriptor, which stays its opener's to close."""

    def __init__(self, name: str, descriptor: int, facts: Mapping[str, Any] | None = None) -> None:
        super().__init__(name, facts)
        self._descriptor = descriptor
        self._flooded = False
        self._poll = select.poll()
        self._poll.register(descriptor, select.POLLIN)

    async def read(self, timeout: float | None = None) -> bytes:
        if self._flooded:
            await asyncio.sleep(0)  # A device that never pauses must not starve the others.
        while True:
            if not self._poll.poll(0):
                await self._readable(timeout)
                # Looking again keeps a stalled event loop from passing for a silent device.
                if not self._poll.poll(0):
                    if timeout is None:
                        continue
                    return b""
            try:
                data = os.read(self._descriptor, READ_SIZE)
            except BlockingIOError:
                await asyncio.sleep(0.01)
                continue
            except OSError:
                data = b""
            if not data:
                raise AbsentError(f"{self.name} is not plugged in")
            self._flooded = len(data) > FLOOD_BYTES
            return data

    async def _readable(self, timeout: float | None) -> None:
        loop = asyncio.get_running_loop()
        woken = asyncio.Event()
        loop.add_reader(self._descriptor, woken.set)
        timer = None if timeout is None else loop.call_later(timeout, woken.set)
        try:
            await woken.wait()
        finally:
            loop.remove_reader(self._descriptor)
            if timer:
                timer.cancel()


class QueueLink(Link):
    """For transports that call back, from any thread. Each read gives one message."""

    def __init__(self, name: str, facts: Mapping[str, Any] | None = None) -> None:
        super().__init__(name, facts)
        self._loop = asyncio.get_running_loop()
        self._arrived: deque[bytes | InkdError] = deque()
        self._reader: asyncio.Event | None = None

    def deliver(self, item: bytes | InkdError) -> None:
        """An error ends the link, after the messages that came before it."""
        if item:
            self._arrived.append(item)
            if reader := self._reader:
                self._loop.call_soon_threadsafe(reader.set)

    async def read(self, timeout: float | None = None) -> bytes:
        self._reader = reader = asyncio.Event()
        try:
            if not self._arrived:
                async with asyncio.timeout(timeout):
                    while not self._arrived:
                        await reader.wait()
                        reader.clear()
        except TimeoutError:
            if not self._arrived:
                return b""
        finally:
            self._reader = None
        item = self._arrived.popleft()
        if isinstance(item, InkdError):
            raise item
        return item

    async def rest(self, seconds: float) -> None:
        if not self._arrived:
            await asyncio.sleep(seconds)
