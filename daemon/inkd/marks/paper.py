"""The ink as it lies on the paper, indexed for questions about a stroke's surroundings."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, Points
from inkd.marks.curves import Values, shakiness, steadied, steps, swings, weighted_quantile

MOST_SAMPLES = 240
UNIT_NEIGHBOURS = 12
SHAKY = 1.06
TREMOR = 0.12
"""The most jitter that is smoothed away, in units of the nearby letters."""


@dataclass(frozen=True, slots=True)
class Trace:
    """A stroke sampled evenly, so that nothing depends on the pen's rate."""

    points: Points
    box: Box
    length: float
    lengths: Values
    """Of the segment that starts at each point. The last is 0."""
    rise: float
    """How far the pen typically runs up or down: about an x-height, in print and in cursive."""
    runs: int

    @classmethod
    def of(cls, points: Points) -> "Trace":
        x, y = points.T
        box = Box(float(x.min()), float(y.min()), float(x.max()), float(y.max()))
        along = np.zeros(len(points))
        steps(points).cumsum(out=along[1:])
        length = float(along[-1])
        spacing = max(box.height, box.width / 5) / 8
        count = min(MOST_SAMPLES, 2 + round(length / spacing)) if spacing else 2
        at = np.arange(count) * (length / (count - 1))
        even = np.empty((count, 2))
        even[:, 0], even[:, 1] = np.interp(at, along, x), np.interp(at, along, y)
        runs = sorted(swings(even[:, 1], 0.12 * box.height))
        lengths = np.full(count, length / (count - 1))
        lengths[-1] = 0.0
        return cls(even, box, length, lengths, runs[len(runs) // 2], len(runs))

    @property
    def size(self) -> float:
        return math.hypot(self.box.width, self.box.height)

    @property
    def straightness(self) -> float:
        """1 for a ruled line."""
        return self.size / self.length if self.length else 0.0

    def length_in(self, box: Box, pad: float = 0.0) -> float:
        reach = box.width / 2 + pad, box.height / 2 + pad
        inside = (np.abs(self.points - box.centre) <= reach).all(axis=1)
        return self.length * float(inside.mean())


class Paper:
    """Strokes by their position in writing order."""

    def __init__(self) -> None:
        self.traces: list[Trace] = []
        self._table = np.zeros((7, 64))

    def add(self, points: Points) -> None:
        count, trace = len(self.traces), Trace.of(points)
        if len(points) > 8 and shakiness(points) > SHAKY:
            unit = self.unit(self.clearances(trace.box, count)) or trace.rise
            trace = Trace.of(steadied(points, TREMOR * unit))
        if count == self._table.shape[1]:
            self._table = np.hstack([self._table, np.zeros_like(self._table)])
        # Dots and bars say little about the size of the letters, and a cursive word much.
        say = math.sqrt(trace.rise) * min(trace.runs, 6) if trace.rise > 0.02 * trace.size else 0.0
        self._table[:, count] = (*trace.box, trace.rise, say, trace.length)
        self.traces.append(trace)

    def truncate(self, count: int) -> None:
        del self.traces[count:]

    def boxes(self, indices: NDArray[np.intp]) -> Values:
        return self._table[:4, indices].T

    def ink_between(self, first: int, stop: int) -> float:
        return float(self._table[6, first:stop].sum())

    def touching(self, box: Box, first: int, stop: int | None = None) -> NDArray[np.intp]:
        left, top, right, bottom = self._table[
            :4, first : len(self.traces) if stop is None else stop
        ]
        across = (left <= box.right) & (right >= box.left)
        return first + np.flatnonzero(across & (top <= box.bottom) & (bottom >= box.top))

    def clearances(self, box: Box, stop: int) -> Values:
        """The blank between the box and that of each stroke before `stop`."""
        left, top, right, bottom = self._table[:4, :stop]
        across = np.maximum(left - box.right, box.left - right)
        down = np.maximum(top - box.bottom, box.top - bottom)
        clear: Values = np.maximum(np.maximum(across, 2 * down), 0.0)
        return clear

    def unit(self, clearances: Values) -> float:
        """The size of the small letters among the nearest strokes, or 0 if there are none."""
        near = np.arange(len(clearances))
        if len(near) > UNIT_NEIGHBOURS:
            reach = np.partition(clearances, UNIT_NEIGHBOURS)[UNIT_NEIGHBOURS]
            near = near[clearances <= reach]
        rise, say = self._table[4, near], self._table[5, near]
        return weighted_quantile(rise, say, 0.5) if say.any() else 0.0
