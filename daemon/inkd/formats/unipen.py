"""UNIPEN 1.0 (Guyon and others 1994): `.KEYWORD arguments` lines, with points after .PEN_DOWN."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import CutShortError, FormatError
from inkd.formats.common.numbers import MILLIMETRES, Values, in_millimetres, parse_numbers, positive
from inkd.ink.stroke import FARTHEST_MM

_KEYWORD = re.compile(r"\n[ \t]*\.([A-Z][A-Z_0-9]*)")
_SIGNATURE = re.compile(rb"(?:^|[\r\n])[ \t]*\.(VERSION|COORD|PEN_DOWN|HIERARCHY|DATA_SOURCE)\b")
_HEAD = 1 << 20
_LONGEST_SETTING = 200
_SURE = 2.0
"""Standard deviations by which the direction of strokes must speak against the format."""


class _Component(NamedTuple):
    points: Values
    clock: Values | None
    pressure: Values | None
    opens_box: bool


@dataclass
class _Settings:
    """The latest arguments of each keyword."""

    words: dict[str, list[str]] = field(default_factory=dict)

    def number(self, keyword: str) -> float | None:
        return positive("".join(self.words.get(keyword, [])[:1]))

    def scale(self, axis: str) -> float | None:
        if per_inch := self.number(f"{axis}_POINTS_PER_INCH"):
            return MILLIMETRES["in"] / per_inch
        per_millimetre = self.number(f"{axis}_POINTS_PER_MM")
        return 1 / per_millimetre if per_millimetre else None

    @property
    def from_qt(self) -> bool:
        """Qt's virtual keyboard records screen pixels. Its .SEGMENT names no strokes or label."""
        return (
            self.words.get("SEGMENT") == ["CHARACTER"]
            and self.words.get("COORD") == ["X", "Y", "T"]
            and "DATA_SOURCE" not in self.words
        )


def recognises(text: bytes) -> bool:
    return bool(_SIGNATURE.search(text, 0, _HEAD))


def read(text: bytes, ink: Collector) -> None:
    text = b"\n" + text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    ink.expect(text.count(b".PEN_DOWN"), text.count(b"\n") - text.count(b"\n."))
    parts = _KEYWORD.split(text.decode("latin-1"), limits.ELEMENTS.most + 1)
    limits.ELEMENTS.check(len(parts) // 2)
    settings = _Settings()
    components = []
    opens_box = True
    for at in range(1, len(parts), 2):
        keyword, arguments = parts[at], parts[at + 1]
        if keyword == "START_BOX":  # The writer was given a clean surface.
            opens_box = True
        elif keyword != "PEN_DOWN":
            settings.words[keyword] = arguments[:_LONGEST_SETTING].split()
        elif arguments.strip():
            is_last = at + 2 == len(parts)
            components.append(_component(arguments, settings, opens_box, is_last))
            opens_box = False
    if "PEN_DOWN" not in parts[1::2]:
        raise CutShortError("it ends before its first .PEN_DOWN")
    if "INCLUDE" in settings.words and "COORD" not in settings.words:
        ink.warn("its .INCLUDE is not followed, so the first two columns were taken as X and Y")
    _collect(components, settings, ink)


def _component(text: str, settings: _Settings, opens_box: bool, is_last: bool) -> _Component:
    values = parse_numbers(text)
    names = settings.words.get("COORD") or ["X", "Y"]
    if "X" not in names or "Y" not in names:
        raise FormatError("its .COORD lacks X or Y")
    width = len(names)
    if "COORD" not in settings.words:
        width = max(width, len(text.strip().partition("\n")[0].split()))
    if len(values) % width:
        fault = CutShortError if is_last else FormatError
        raise fault(f"a .PEN_DOWN holds {len(values)} numbers, for points of {width} each")
    columns = dict(zip(names, values.reshape(-1, width).T, strict=False))
    across, down = settings.scale("X"), settings.scale("Y")
    points = in_millimetres(
        np.column_stack([columns["X"], columns["Y"]]),
        (across or down or 1.0, down or across or 1.0),
    )
    clock = None
    if "T" in columns:
        clock = columns["T"] / 1000
    elif rate := settings.number("POINTS_PER_SECOND"):
        clock = np.arange(len(points)) / rate
    return _Component(points, clock, columns.get("P"), opens_box)


def _collect(components: list[_Component], settings: _Settings, ink: Collector) -> None:
    upward = not settings.from_qt
    if upward and _runs_towards_greater_y(components):
        upward = False
        ink.warn("y was taken to grow downward, against the format, since the strokes run that way")
    heights = np.concatenate([[0.0], *(component.points[:, 1] for component in components)])
    top = heights[np.abs(heights) <= FARTHEST_MM].max()
    for points, clock, pressure, opens_box in components:
        if opens_box:
            ink.new_page()
        if upward:
            points = np.column_stack([points[:, 0], np.round(top - points[:, 1], 6)])
        ink.add_clocked(points, clock, pressure)


def _runs_towards_greater_y(components: list[_Component]) -> bool:
    """People draw uprights from the top. Many recorders ignore the format, and this shows it."""
    votes = []
    for component in components:
        across, along = component.points[-1] - component.points[0]
        if abs(along) > max(2 * abs(across), np.ptp(component.points[:, 1]) / 2):
            votes.append(1 if along > 0 else -1)
    return bool(votes) and sum(votes) >= _SURE * math.sqrt(len(votes))
