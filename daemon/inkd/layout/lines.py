"""Find the lines of a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.baseline import Ruling, fit_ruling
from inkd.layout.classifier import classify
from inkd.layout.features import even_paths
from inkd.layout.order import reading_order

REMEMBERED_LINES = 128
SLOPE_STROKES = 12
"""With fewer, what looks like a slope is often a descender or an exponent."""


@dataclass(frozen=True, slots=True)
class Line:
    """A line of prose, or a formula with all its storeys."""

    indices: tuple[int, ...]
    """Its strokes, in writing order."""
    box: Box
    baseline: float
    """The baseline's y at `box.left`."""
    slope: float
    """Negative for a rising line, since y points down."""
    x_height: float

    def baseline_at(self, x: float) -> float:
        return self.baseline + self.slope * (x - self.box.left)

    @property
    def level_box(self) -> Box:
        """Its box if it were turned level about its left end, which suits sorting."""
        rise = self.slope * self.box.width * (len(self.indices) >= SLOPE_STROKES)
        top, bottom = self.box.top - min(rise, 0), self.box.bottom - max(rise, 0)
        return self.box._replace(top=min(top, self.baseline), bottom=max(bottom, self.baseline))


def line_of(strokes: Sequence[Points], indices: Sequence[int]) -> Line:
    """Measure the strokes that are known to make up one line."""
    ink = [strokes[index] for index in indices]
    box, ruling = _measured(np.concatenate(ink, dtype=float).tobytes(), tuple(map(len, ink)))
    return Line(tuple(indices), box, *ruling)


@lru_cache(maxsize=REMEMBERED_LINES)
def _measured(points: bytes, counts: tuple[int, ...]) -> tuple[Box, Ruling]:
    """A new stroke leaves all other lines as they were."""
    ink = np.split(np.frombuffer(points).reshape(-1, 2), np.cumsum(counts[:-1], dtype=int))
    return Box.around(ink), fit_ruling(ink)


def find_lines(strokes: Sequence[Points]) -> list[Line]:
    """Lines from top to bottom. Every stroke is in exactly one."""
    if not len(strokes):
        return []
    lines = [line_of(strokes, members) for members in classify(even_paths(strokes)).groups]
    return [lines[at] for at in reading_order([line.level_box for line in lines])]
