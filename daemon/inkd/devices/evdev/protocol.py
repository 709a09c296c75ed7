"""The kernel's input events, as linux/input.h and linux/input-event-codes.h define them."""

import struct
from collections.abc import Mapping
from typing import Any

from inkd.devices.base import DeviceSettings
from inkd.devices.driver import Decoder
from inkd.devices.events import MM_PER_INCH, Event, Sample
from inkd.devices.tool import Tool

EV_SYN, EV_KEY, EV_ABS = 0, 1, 3
SYN_REPORT, SYN_DROPPED = 0, 3
ABS_X, ABS_Y, ABS_PRESSURE = 0x00, 0x01, 0x18
BTN_LEFT, BTN_TOOL_PEN, BTN_TOOL_RUBBER = 0x110, 0x140, 0x141
BTN_TOUCH, BTN_STYLUS, BTN_STYLUS2 = 0x14A, 0x14B, 0x14C
KEYS = (BTN_LEFT, BTN_TOOL_PEN, BTN_TOOL_RUBBER, BTN_TOUCH, BTN_STYLUS, BTN_STYLUS2)

RECORDS = {24: struct.Struct("<QQHHi"), 16: struct.Struct("<IIHHi")}
"""Seconds, microseconds, type, code and value; by size, as 32-bit machines have the shorter."""
NATIVE_RECORD = RECORDS[struct.calcsize("llHHi")]
ASSUMED_WIDTH_MM = 216
HOVER_REST_SECONDS = 0.06
"""Short, because the kernel keeps only about a hundred events for a reader."""


class EventDecoder(Decoder):
    """`facts` has `record` (its size), `keys`, and (minimum, maximum, resolution) for each axis."""

    def __init__(self, settings: DeviceSettings, facts: Mapping[str, Any]) -> None:
        self._record = RECORDS[facts["record"]]
        self._x, self._y, self._pressure = facts["x"], facts["y"], facts.get("pressure")
        self._tip = next((key for key in (BTN_TOUCH, BTN_LEFT) if key in facts["keys"]), None)
        self._flip_y = settings.flip_y
        if settings.lines_per_inch:
            self._per_mm = (settings.lines_per_inch / MM_PER_INCH,) * 2
        else:
            across = self._x[2] or max(self._x[1] - self._x[0], 1) / ASSUMED_WIDTH_MM
            self._per_mm = (across, self._y[2] or across)
        self._values: dict[tuple[int, int], int] = {}
        self._tool = Tool(settings.page_button)
        self._incomplete = False
        self._rest = b""

    def feed(self, data: bytes, now: float) -> list[Event]:
        data = self._rest + data
        whole = len(data) - len(data) % self._record.size
        self._rest = data[whole:]
        events: list[Event] = []
        for seconds, microseconds, kind, code, value in self._record.iter_unpack(data[:whole]):
            if kind != EV_SYN:
                if not self._incomplete:
                    self._values[kind, code] = value
            elif code == SYN_DROPPED:
                self._incomplete = True
            elif code == SYN_REPORT:
                if not self._incomplete:
                    events += self._report(seconds + microseconds / 1e6 or now)
                self._incomplete = False
        self.rest = 0.0 if self._tool.is_down else HOVER_REST_SECONDS
        return events

    def _report(self, time: float) -> list[Event]:
        value = self._values.get
        touches = value((EV_KEY, self._tip)) if self._tip else value((EV_ABS, ABS_PRESSURE))
        button = value((EV_KEY, BTN_STYLUS)) or value((EV_KEY, BTN_STYLUS2))
        return self._tool.update(self._sample(time) if touches else None, bool(button))

    def _sample(self, time: float) -> Sample:
        x, y, force = (self._values.get((EV_ABS, axis), 0) for axis in (ABS_X, ABS_Y, ABS_PRESSURE))
        pressure = None
        if self._pressure:
            pressure = (force - self._pressure[0]) / max(self._pressure[1] - self._pressure[0], 1)
        return Sample(
            (x - self._x[0]) / self._per_mm[0],
            (self._y[1] - y if self._flip_y else y - self._y[0]) / self._per_mm[1],
            time,
            pressure,
            eraser=bool(self._values.get((EV_KEY, BTN_TOOL_RUBBER))),
        )
