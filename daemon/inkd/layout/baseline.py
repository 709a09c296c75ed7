"""The baseline and x-height of one line of writing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inkd.ink import Points

COARSE_ANGLES = np.radians(np.arange(-36, 37, 4))
FINE_ANGLES = np.radians(np.arange(-3.5, 4, 0.5))
LEVEL_PREFERENCE = 4.0
"""A line this many times as long as its letters are high keeps half of its apparent slope."""
MOST_TURNS = 200
STEEP = np.radians(18)


class Ruling(NamedTuple):
    baseline: float
    """The baseline's y at the left end of the ink."""
    slope: float
    x_height: float


def fit_ruling(strokes: Sequence[Points]) -> Ruling:
    """Most strokes turn, start or end on the baseline or at the x-height: find those levels."""
    points = np.concatenate(strokes)
    points = points - [points[:, 0].min(), 0.0]
    counts = [len(stroke) for stroke in strokes]
    starts = np.cumsum([0, *counts[:-1]])
    heights = np.maximum.reduceat(points[:, 1], starts) - np.minimum.reduceat(points[:, 1], starts)
    tall = _quantile(heights, 0.7)
    width = float(points[:, 0].max())
    if tall <= 0:
        return Ruling(float(points[:, 1].max()), 0.0, float(np.ptp(points[:, 1])) or width or 1.0)
    feet, heads = _turns(points, counts, tall)

    def best_of(angles: Points) -> float:
        slopes = np.tan(angles)
        spreads = 1e-3 * tall * np.abs(slopes)
        for turns, weight in ((feet, 1.0), (heads, 0.5)):
            levels = np.sort(turns[:, 1] - slopes[:, None] * turns[:, 0], axis=1)
            spreads += weight * np.abs(levels - levels[:, len(turns) // 2, None]).mean(axis=1)
        return float(angles[spreads.argmin()])

    slope = float(np.tan(best_of(best_of(COARSE_ANGLES) + FINE_ANGLES)))
    slope /= 1 + (LEVEL_PREFERENCE * tall / max(width, tall)) ** 4

    baseline = _quantile(feet[:, 1] - slope * feet[:, 0], 0.5)
    # Ascenders pull the heads' median up, so look a little below it.
    top = _quantile(heads[:, 1] - slope * heads[:, 0], 0.6)
    return Ruling(baseline, slope, max(baseline - top, 0.3 * tall))


def levelled(strokes: Sequence[Points]) -> list[Points]:
    """The strokes turned level, if they make a steep row as a note in the margin does."""
    points = np.concatenate(strokes)
    x, y = points[:, 0] - points[:, 0].mean(), points[:, 1] - points[:, 1].mean()
    xx, yy, xy = x @ x, y @ y, x @ y
    angle = np.arctan2(2 * xy, xx - yy) / 2
    oblong = np.hypot(2 * xy, xx - yy) > 0.75 * (xx + yy)
    if len(strokes) < 5 or not oblong or not STEEP < abs(angle) < 3 * STEEP:
        return []
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    return [stroke @ turn for stroke in strokes]


def _quantile(values: Points, share: float) -> float:
    """As numpy's, which takes ten times as long on so few values."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _turns(points: Points, counts: Sequence[int], tall: float) -> tuple[Points, Points]:
    """The lower and the upper ends of the pen's long downward and upward runs."""
    direction = np.sign(np.diff(points[:, 1]))
    direction[np.cumsum(counts)[:-1] - 1] = 2  # the pen is in the air
    steps = np.flatnonzero(direction)
    breaks = np.flatnonzero(np.diff(direction[steps])) + 1
    first, last = steps[np.r_[0, breaks]], steps[np.r_[breaks - 1, len(steps) - 1]] + 1
    drop = np.where(direction[first] == 2, 0.0, points[last, 1] - points[first, 1])
    long = np.flatnonzero(np.abs(drop) >= min(0.25 * tall, np.abs(drop).max()))
    long = long[:: len(long) // MOST_TURNS + 1]
    down = drop[long] > 0
    first, last = first[long], last[long]
    return points[np.where(down, last, first)], points[np.where(down, first, last)]
