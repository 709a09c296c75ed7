"""A tablet without the hardware: format 23 on a pseudo-terminal."""

import fcntl
import os
import select
import struct
import tempfile
import termios
import time
import tty
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Self

from inkd.devices.calcomp.protocol import FRAME_SECONDS
from inkd.devices.events import MM_PER_INCH
from inkd.errors import InkdError
from inkd.ink import Points

COUNTS_PER_MM = 1000 / MM_PER_INCH
HEIGHT_COUNTS = 12000
HOVER, TIP, BARREL = 0, 1, 2
HOVER_FRAMES = 6
PATIENCE_SECONDS = 60.0


def encode_frame(x_mm: float, y_mm: float, code: int) -> bytes:
    x, y = round(x_mm * COUNTS_PER_MM), HEIGHT_COUNTS - 1 - round(y_mm * COUNTS_PER_MM)
    if not (0 <= x < HEIGHT_COUNTS and 0 <= y < HEIGHT_COUNTS):
        raise ValueError(f"({x_mm:.1f}, {y_mm:.1f}) mm lies off the 12 by 12 inch tablet")
    return bytes([0x80 | code << 2, x >> 7, x & 0x7F, 0, y >> 7, y & 0x7F])


def encode_stroke(points: Points) -> list[bytes]:
    """The frames of a pen that writes a stroke and then hovers for a moment."""
    down = [encode_frame(x, y, TIP) for x, y in points]
    return down + [encode_frame(points[-1][0], points[-1][1], HOVER)] * HOVER_FRAMES


class SimulatedTablet:
    """Plugged in from the start. `port` stays the same across `unplug` and `plug`.

    Its methods block: each waits for a driver to open the port, and returns once that has read all.
    """

    def __init__(self, port: Path | None = None) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="inkd-tablet-")
        self.port = str(port or Path(self._folder.name) / "tablet")
        self._master: int | None = None
        self._opened = False
        self.plug()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()
        self._folder.cleanup()

    def plug(self) -> None:
        self.unplug()
        self._master, slave = os.openpty()
        tty.setraw(slave)
        name = os.ttyname(slave)
        os.close(slave)
        os.set_blocking(self._master, False)
        # Packet mode shows when a driver empties the port, which is its last step in opening it.
        fcntl.ioctl(self._master, termios.TIOCPKT, struct.pack("i", 1))
        self._opened = False
        Path(self.port).symlink_to(name)

    def unplug(self) -> None:
        if self._master is not None:
            Path(self.port).unlink(missing_ok=True)
            os.close(self._master)
            self._master = None

    def write(self, strokes: Iterable[Points], fast: bool = True) -> None:
        """Write strokes in millimetres, at once or at the tablet's 125 points a second."""
        frames = [frame for points in strokes for frame in encode_stroke(points)]
        if fast:
            self.send(b"".join(frames))
            return
        self._wait(self._is_open, "opened")
        began = time.monotonic()
        for count, frame in enumerate(frames):
            time.sleep(max(0.0, began + count * FRAME_SECONDS - time.monotonic()))
            self._put(frame)
        self._wait(self._is_read, "read")

    def press_page_button(self) -> None:
        self.send(b"".join(encode_frame(1, 1, code) * 4 for code in (HOVER, BARREL, HOVER)))

    def send(self, data: bytes) -> None:
        """Send any bytes, such as noise or another format."""
        self._wait(self._is_open, "opened")
        self._put(data)
        self._wait(self._is_read, "read")

    @property
    def line(self) -> int:
        """The descriptor of the tablet's end."""
        if self._master is None:
            raise InkdError(f"the simulated tablet {self.port} is unplugged")
        return self._master

    def _put(self, data: bytes) -> None:
        while data:
            self._wait(lambda: bool(select.select([], [self.line], [], 0)[1]), "read")
            data = data[os.write(self.line, data) :]

    def _is_open(self) -> bool:
        try:
            while True:
                if os.read(self.line, 256)[0] & termios.TIOCPKT_FLUSHREAD:
                    self._opened = True
        except BlockingIOError:
            return self._opened
        except OSError:  # Nobody holds the other end.
            self._opened = False
            return False

    def _is_read(self) -> bool:
        slave = os.open(self.port, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
        try:
            return not select.select([slave], [], [], 0)[0]
        finally:
            os.close(slave)

    def _wait(self, condition: Callable[[], bool], deed: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise InkdError(f"nothing has {deed} the simulated tablet {self.port}")
            time.sleep(0.005)
