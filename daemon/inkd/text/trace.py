"""A line of ink as one array, and its normal form: level, upright and of unit size."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from inkd.ink.geometry import Points

Indices = NDArray[np.intp]
Values = NDArray[np.float64]

SURVEY_STEPS = 8
"""Samples for each stroke height when size and slant are measured: too few to see jitter."""
LEVEL_PRIOR = 4.0
"""Ink that spreads less than this many units sideways says little about its slope."""
STEEPEST_SLANT = 1.0
WIDEST_LINE = 600.0
LONGEST_PATH = 3000.0
"""In units. Ink beyond these is shrunk, which bounds the time and memory of a reading."""
LATE_BEYOND_EDGE = 0.1
LATE_BEYOND_CENTRE = 1.0
"""A stroke is late when earlier ink begins this far to the right of it."""


class Trace(NamedTuple):
    """Strokes laid end to end, since a loop over strokes costs more than the arithmetic."""

    points: Points
    sizes: Indices
    """The number of points in each stroke."""

    @classmethod
    def of(cls, strokes: Sequence[Points]) -> Self:
        return cls(np.concatenate(strokes, dtype=np.float64), np.array([len(s) for s in strokes]))

    @property
    def starts(self) -> Indices:
        return np.asarray(self.sizes.cumsum() - self.sizes)

    def strokes(self) -> list[Points]:
        return np.split(self.points, self.starts[1:])

    def corners(self) -> tuple[Points, Points]:
        """The top left and the bottom right of each stroke."""
        starts = self.starts
        return np.minimum.reduceat(self.points, starts), np.maximum.reduceat(self.points, starts)

    def moves(self) -> Values:
        """The distance to each point from the one before, on paper or in the air."""
        step = self.points[1:] - self.points[:-1]
        lengths = np.zeros(len(self.points))
        lengths[1:] = np.sqrt(step[:, 0] ** 2 + step[:, 1] ** 2)
        return lengths

    def select(self, strokes: Indices) -> "Trace":
        """Those strokes, in that order."""
        sizes = self.sizes[strokes]
        shift = np.repeat(self.starts[strokes] - (sizes.cumsum() - sizes), sizes)
        return Trace(self.points.take(np.arange(len(shift)) + shift, axis=0), sizes)


class Survey(NamedTuple):
    """What can be told of a hand before reading it."""

    unit: float
    """The typical height of an up or down swing: a little over the height of an x."""
    slope: float
    slant: float


def survey(trace: Trace) -> Survey:
    """Depends on neither sampling rate nor baseline."""
    moves, starts = trace.moves(), trace.starts
    moves[starts] = 0
    along = moves.cumsum()
    low, high = trace.corners()
    least_unit = max((high.max(0) - low.min(0)).max() / WIDEST_LINE, along[-1] / LONGEST_PATH)
    if along[-1] == 0:
        return Survey(least_unit * WIDEST_LINE or 1.0, 0.0, 0.0)

    height = _weighted_median(high[:, 1] - low[:, 1], np.add.reduceat(moves, starts))
    step = min(max(height, least_unit) / SURVEY_STEPS, along[-1] / SURVEY_STEPS)
    at = np.arange(step / 2, along[-1], step)
    x, y = np.interp(at, along, trace.points[:, 0]), np.interp(at, along, trace.points[:, 1])
    stroke = along[starts].searchsorted(at)
    on_paper = stroke[1:] == stroke[:-1]
    dx, dy = (x[1:] - x[:-1]) * on_paper, (y[1:] - y[:-1]) * on_paper

    heading = np.sign(dy)
    turns = np.flatnonzero(np.concatenate([[True], heading[1:] != heading[:-1]]))
    swings = np.abs(np.add.reduceat(dy, turns))
    # A lone dash has no swings, and must not be blown up into a long line.
    unit = max(_weighted_median(swings, swings), least_unit, step)

    x, y = x - x.mean(), y - y.mean()
    spread = float(x @ x) / len(x)
    slope = float(x @ y) / len(x) / (spread + (LEVEL_PRIOR * unit) ** 4 / (spread + unit**2))
    dx, dy = dx + slope * dy, dy - slope * dx
    downward = dy > np.abs(dx) / 1.5
    slant = float(dx[downward].sum() / (dy[downward].sum() + 2 * unit))
    return Survey(unit, slope, min(max(slant, -STEEPEST_SLANT), STEEPEST_SLANT))


def straightened(trace: Trace) -> Trace:
    """Turned level, sheared upright and measured in units."""
    unit, slope, slant = survey(trace)
    turn = np.array([[1.0, -slope], [slope, 1.0]]) / np.hypot(1.0, slope)
    shear = np.array([[1.0, 0.0], [-slant, 1.0]])
    return Trace((trace.points - trace.points[0]) @ (turn @ shear / unit), trace.sizes)


def reading_order(trace: Trace) -> Indices:
    """Writing order, but with late dots, bars and words moved back to where they lie."""
    low, high = trace.corners()
    lefts, rights = low[:, 0], high[:, 0]
    limits = np.minimum(rights + LATE_BEYOND_EDGE, (lefts + rights) / 2 + LATE_BEYOND_CENTRE)
    order: list[int] = []
    reached: list[float] = []
    for index, (left, limit) in enumerate(zip(lefts.tolist(), limits.tolist(), strict=True)):
        place = bisect_right(reached, limit)
        order.insert(place, index)
        reached.insert(place, max(left, reached[place - 1]) if place else left)
    return np.array(order)


def _weighted_median(values: Values, weights: Values) -> float:
    order = values.argsort()
    total = weights[order].cumsum()
    return float(values[order[total.searchsorted(total[-1] / 2)]])
