"""Where every reader puts what it finds, and where faulty points and times are dealt with."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.faults import FormatError
from inkd.formats.common.numbers import Values
from inkd.formats.common.times import EPOCH, after
from inkd.ink import Page, Stroke
from inkd.ink.page import MADE_UP_ORIGIN, MADE_UP_STEP
from inkd.ink.stroke import FARTHEST_MM

# A clock that reads more than this many seconds counts from 1970, and not from the session's start.
_CALENDAR_CLOCK = 6e8
_MOST_WARNINGS = 20


class InkFile(NamedTuple):
    pages: list[Page]
    warnings: list[str]
    """What was mended or left out. Each names the file."""


@dataclass
class _Sheet:
    blank: Page
    strokes: list[Stroke] = field(default_factory=list)


class Collector:
    def __init__(self) -> None:
        self.may_be_blank = False
        """A page of our own may be empty. Any other file without ink is a mistake."""
        self._sheets: list[_Sheet] = []
        self._warnings: Counter[str] = Counter()
        self._strokes = 0
        self._points = 0
        self._latest_made_up = MADE_UP_ORIGIN

    def expect(self, strokes: int, points: int) -> None:
        """Refuse too much ink before time is spent on it."""
        limits.STROKES.check(strokes)
        limits.POINTS.check(points)

    def warn(self, message: str) -> None:
        if message in self._warnings or len(self._warnings) < _MOST_WARNINGS:
            self._warnings[message] += 1

    def new_page(
        self,
        size: tuple[float | None, float | None] = (None, None),
        page_id: str | None = None,
        address: str | None = None,
    ) -> None:
        limits.PAGES.check(len(self._sheets) + 1)
        width, height = size
        usable = (width, height) if width and height and max(width, height) <= FARTHEST_MM else None
        self._sheets.append(_Sheet(Page((), page_id, address, usable)))

    def add(
        self,
        points: Values,
        *,
        start: datetime | None = None,
        offsets: Values | None = None,
        pressure: Values | None = None,
        made_up: bool = False,
        stroke_id: str = "",
    ) -> None:
        """Add a stroke in millimetres to the newest page."""
        self._strokes += 1
        self._points += len(points)
        self.expect(self._strokes, self._points)
        limits.STROKE_POINTS.check(len(points))
        offsets = self._one_for_each(points, offsets, "times")
        pressure = self._one_for_each(points, pressure, "pressures")
        if not (sound := np.abs(points) <= FARTHEST_MM).all():
            self.warn("left out points of a stroke that are not numbers, or absurdly far away")
            keep = sound.all(axis=1)
            points = points[keep]
            offsets = None if offsets is None else offsets[keep]
            pressure = None if pressure is None else pressure[keep]
        if not len(points):
            return
        if not self._sheets:
            self.new_page()
        stroke = Stroke(points, start, offsets, pressure, made_up and bool(start), stroke_id)
        self._sheets[-1].strokes.append(stroke)

    def add_clocked(
        self,
        points: Values,
        clock: Values | None,
        pressure: Values | None = None,
        origin: datetime | None = None,
    ) -> None:
        """Add a stroke whose points carry the seconds of a clock that began at `origin`."""
        if clock is None or not len(clock) or not np.isfinite(clock).all():
            self.add(points, pressure=pressure)
        else:
            self.add_begun(points, float(clock[0]), pressure, origin, np.round(clock - clock[0], 6))

    def add_begun(
        self,
        points: Values,
        seconds: float,
        pressure: Values | None,
        origin: datetime | None,
        offsets: Values | None = None,
    ) -> None:
        """Add a stroke that began `seconds` after `origin`.

        Without an origin the date is made up, but the pauses between strokes stay real.
        """
        origin = EPOCH if seconds > _CALENDAR_CLOCK else origin
        start = after(origin, seconds) if origin else self._made_up(seconds)
        self.add(points, start=start, offsets=offsets, pressure=pressure, made_up=not origin)

    def _made_up(self, seconds: float) -> datetime:
        start = after(MADE_UP_ORIGIN, seconds) or MADE_UP_ORIGIN
        if self._strokes and start <= self._latest_made_up:  # The clock was set back.
            start = self._latest_made_up + MADE_UP_STEP
        self._latest_made_up = start
        return start

    def _one_for_each(self, points: Values, values: Values | None, what: str) -> Values | None:
        if values is None or not len(values):
            return None
        if len(values) != len(points) or not np.isfinite(values).all():
            self.warn(f"left out a stroke's {what}, which are not one number for each point")
            return None
        return values

    def sort_by_time(self) -> None:
        """Restore the newest page's writing order, for formats that group strokes by meaning."""
        for sheet in self._sheets[-1:]:
            if all(stroke.start and not stroke.start_made_up for stroke in sheet.strokes):
                sheet.strokes.sort(key=lambda stroke: stroke.start or EPOCH)

    def finish(self, name: str) -> InkFile:
        if not self.may_be_blank and not any(sheet.strokes for sheet in self._sheets):
            raise FormatError("; ".join(["it holds no pen strokes", *self._warnings]))
        pages = [replace(sheet.blank, strokes=_pressed(sheet.strokes)) for sheet in self._sheets]
        warnings = [
            f"{name}: {message}" + (f" ({count} times)" if count > 1 else "")
            for message, count in self._warnings.items()
        ]
        return InkFile(pages, warnings)


def _pressed(strokes: list[Stroke]) -> list[Stroke]:
    """Pressure from 0 to 1. Where a file states no range, the page's hardest press is 1."""
    pressures = [stroke.pressure for stroke in strokes if stroke.pressure is not None]
    every = np.concatenate([[0.0, 1.0], *pressures])
    hardest = every.max()
    if hardest == 1 and every.min() == 0:
        return strokes
    return [
        stroke
        if stroke.pressure is None
        else replace(stroke, pressure=np.round(stroke.pressure.clip(0) / hardest, 6))
        for stroke in strokes
    ]
