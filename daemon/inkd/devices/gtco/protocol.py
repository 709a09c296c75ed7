"""The two layouts of a GTCO tablet's reports."""

from typing import NamedTuple

from inkd.devices.base import DeviceSettings
from inkd.devices.driver import Decoder
from inkd.devices.events import MM_PER_INCH, Event, Sample
from inkd.devices.gtco.descriptor import parse_ranges
from inkd.devices.hardware import GTCO_LAYOUT_A
from inkd.devices.tool import Tool

IN_RANGE = 0x20
WIDE_FROM = 65536
USUAL_LINES_PER_INCH = 1000
NINE_BITS = 511
HOVER_REST_SECONDS = 0.08


class Report(NamedTuple):
    x: int
    y: int
    buttons: int
    in_range: bool
    numbered: bool = False
    """Whether `buttons` is one button's number rather than a mask."""
    pressure: int | None = None


def parse_layout_a(data: bytes, wide: bool) -> Report | None:
    if len(data) < 6 or data[0] != 1:
        return None
    bits, width = int.from_bytes(data[1:6], "little"), 17 if wide else 16
    status = bits >> (width + 16)
    return Report(
        bits & ((1 << width) - 1), bits >> width & 0xFFFF, status & 0xF, bool(status & IN_RANGE)
    )


def parse_layout_b(data: bytes) -> Report | None:
    if not data or not 1 <= data[0] <= 5 or len(data) < (9 if data[0] == 5 else 6):
        return None
    return Report(
        data[1] | data[2] << 8,
        data[3] | data[4] << 8,
        data[5] & 0x1F,
        bool(data[5] & IN_RANGE),
        numbered=data[0] == 1,
        pressure=data[8] << 1 | data[7] >> 7 if data[0] == 5 else None,
    )


class ReportDecoder(Decoder):
    """Each `feed` takes one report."""

    def __init__(self, settings: DeviceSettings, product: int, descriptor: bytes) -> None:
        self._settings = settings
        self._layout_a = product in GTCO_LAYOUT_A
        self._ranges = parse_ranges(descriptor)
        stated = None if settings.lines_per_inch else self._ranges.mm_per_count
        self._mm = stated or MM_PER_INCH / (settings.lines_per_inch or USUAL_LINES_PER_INCH)
        self._tool = Tool(settings.page_button)

    def feed(self, data: bytes, now: float) -> list[Event]:
        wide = self._ranges.x_maximum > WIDE_FROM
        report = parse_layout_a(data, wide) if self._layout_a else parse_layout_b(data)
        if report is None:
            return []
        if not report.in_range or not report.buttons:
            return self.silence(now)
        tip = self._settings.tip_button
        if report.numbered:
            touches, button = report.buttons == tip, report.buttons != tip
        else:
            touches, button = bool(report.buttons & tip), bool(report.buttons & ~tip)
        self.rest = 0.0
        self.patience = self._settings.silence_ms and self._settings.silence_ms / 1000
        return self._tool.update(self._sample(report, now) if touches else None, button)

    def silence(self, now: float) -> list[Event]:
        self.rest, self.patience = HOVER_REST_SECONDS, None
        return self._tool.update(None, button=False)

    def _sample(self, report: Report, now: float) -> Sample:
        y = self._ranges.y_maximum - report.y if self._settings.flip_y else report.y
        full = self._ranges.pressure_maximum or NINE_BITS
        pressure = None if report.pressure is None else min(report.pressure / full, 1.0)
        return Sample(report.x * self._mm, y * self._mm, now, pressure)
