"""The classic pens' protocols. A sample without a sheet is a position in the whole pattern."""

import logging
import struct

from inkd.devices.anoto.paper import MM_PER_EIGHTH, page_address
from inkd.devices.driver import Decoder
from inkd.devices.events import Event, PenUp, Sample
from inkd.devices.link import FaultError

log = logging.getLogger(__name__)

HEADER = struct.Struct(">BH")
LONGEST_PAYLOAD = 1024
NOKIA_SAMPLE, NOKIA_UP, STREAM_START, PAGE_SAMPLE, PAGE_UP = range(5)
LAYOUTS = {
    NOKIA_SAMPLE: struct.Struct(">IIBBB"),
    STREAM_START: struct.Struct(">HQQ"),
    PAGE_SAMPLE: struct.Struct(">QQHHB"),
}
NOKIA_FULL_FORCE = 126

HID_PREFIX, HID_SAMPLE, HID_STATE = b"\xa1", 0x01, 0x0C
HID_SAMPLE_LAYOUT = struct.Struct("<xII3xB")


class StreamDecoder(Decoder):
    """RFCOMM, from a Nokia SU-1B, a Logitech io2 or a Maxell DP-201: their types do not overlap."""

    def __init__(self) -> None:
        self._rest = b""
        self._epoch: float | None = None
        self._unknown: set[int] = set()
        self._broken = False

    def feed(self, data: bytes, now: float) -> list[Event]:
        """Raises FaultError once out of step: the stream has no marker to find its place by."""
        if self._broken:
            return self.silence(now)
        data, at = self._rest + data, 0
        events: list[Event] = []
        while at + HEADER.size <= len(data):
            kind, length = HEADER.unpack_from(data, at)
            if length > LONGEST_PAYLOAD or (kind in LAYOUTS and length < LAYOUTS[kind].size):
                self._broken, self.patience = True, 0.0  # What came before is still good.
                break
            end = at + HEADER.size + length
            if end > len(data):
                break
            events += self._message(kind, data[at + HEADER.size : end], now)
            at = end
        self._rest = data[at:]
        return events

    def silence(self, now: float) -> list[Event]:
        if self._broken:
            raise FaultError(f"the pen sent {self._rest[:8].hex(' ')}, which is no known message")
        return []

    def _message(self, kind: int, payload: bytes, now: float) -> list[Event]:
        if kind in (NOKIA_UP, PAGE_UP):
            return [PenUp()]
        if kind not in LAYOUTS:
            if kind not in self._unknown:
                self._unknown.add(kind)
                log.info("an Anoto pen sends messages of the unknown type %#x", kind)
            return []
        fields = LAYOUTS[kind].unpack_from(payload)
        if kind == STREAM_START:
            self._epoch = now - fields[1] / 1000
            return []
        if kind == NOKIA_SAMPLE:
            x, y, x_eighths, y_eighths, softness = fields
            x, y = x << 3 | x_eighths >> 5, y << 3 | y_eighths >> 5
            force = max(0, NOKIA_FULL_FORCE - 2 * softness) / NOKIA_FULL_FORCE
            return [Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, now, force)]
        clock, page, x, y, softness = fields
        if self._epoch is None:
            self._epoch = now - clock / 1000
        time, force = self._epoch + clock / 1000, 1 - softness / 255
        return [Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, time, force, page_address(page))]


class HidDecoder(Decoder):
    """The ADP-301. Each `feed` takes one report."""

    def feed(self, data: bytes, now: float) -> list[Event]:
        report = data.removeprefix(HID_PREFIX)
        if len(report) >= HID_SAMPLE_LAYOUT.size and report[0] == HID_SAMPLE:
            x, y, softness = HID_SAMPLE_LAYOUT.unpack_from(report)
            return [Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, now, 1 - softness / 255)]
        if len(report) >= 2 and report[0] == HID_STATE:
            return [PenUp()]  # Down, up and gone: each ends whatever stroke was open.
        return []
