"""Measurements on curves that only proofreading needs."""

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Points

Values = NDArray[np.float64]

STEADY = 1.015
MOST_PASSES = 10


def steps(points: Points) -> Values:
    """The length of each segment."""
    moves = points[1:] - points[:-1]
    lengths: Values = np.hypot(moves[:, 0], moves[:, 1])
    return lengths


def shakiness(points: Points) -> float:
    """How many times longer the path is than after one pass of smoothing."""
    smooth = float(steps(_smoothed(points)).sum())
    return float(steps(points).sum()) / smooth if smooth else 1.0


def steadied(points: Points, tremor: float) -> Points:
    """Without jitter. Where points typically stray by more than `tremor`, they are corners."""
    smooth = _smoothed(points)
    stray = float(np.median(np.hypot(*(smooth - points).T)))
    if stray > tremor:
        return points
    for _ in range(MOST_PASSES):
        if shakiness(smooth) < STEADY:
            break
        smooth = _smoothed(smooth)
    steady: Points = points + (smooth - points).clip(-3 * stray, 3 * stray)
    return steady


def _smoothed(points: Points) -> Points:
    smooth = points.copy()
    smooth[1:-1] = (points[:-2] + points[2:]) / 4 + points[1:-1] / 2
    return smooth


def crossings(curve: Points, starts: Points, ends: Points) -> NDArray[np.bool_]:
    """Whether each segment of the curve (rows) crosses each of the other segments (columns)."""
    along, other = curve[1:] - curve[:-1], ends - starts
    dx, dy = starts[:, 0] - curve[:-1, :1], starts[:, 1] - curve[:-1, 1:]
    turn = along[:, :1] * other[:, 1] - along[:, 1:] * other[:, 0]
    sign, size = np.sign(turn), np.abs(turn)
    here = (dx * other[:, 1] - dy * other[:, 0]) * sign
    there = (dx * along[:, 1:] - dy * along[:, :1]) * sign
    crossed: NDArray[np.bool_] = (here >= 0) & (here < size) & (there >= 0) & (there < size)
    return crossed


def self_crossings(curve: Points) -> NDArray[np.intp]:
    """Pairs of segments that cross, the earlier one first."""
    pairs = np.argwhere(crossings(curve, curve[:-1], curve[1:]))
    return pairs[pairs[:, 1] > pairs[:, 0] + 1]


def swings(values: Values, least: float) -> list[float]:
    """The lengths of the runs back and forth, ignoring tremors of less than `least`."""
    runs: list[float] = []
    numbers = values.tolist()
    low = high = numbers[0]
    direction = 0
    for value in numbers:
        if direction >= 0 and high - value > least:
            if direction:
                runs.append(high - low)
            direction, low = -1, value
        elif direction <= 0 and value - low > least:
            if direction:
                runs.append(high - low)
            direction, high = 1, value
        elif value > high:
            high = value
        elif value < low:
            low = value
    return [*runs, high - low]


def distances(points: Points, others: Points) -> Values:
    """From each point (rows) to each of the others (columns)."""
    dx, dy = points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1]
    apart: Values = np.sqrt(dx * dx + dy * dy)
    return apart


def encloses(outline: Points, points: Points) -> NDArray[np.bool_]:
    """Whether the outline winds around each point. It may be open or go round twice."""
    closed = np.vstack([outline, outline[:1]])
    angles = np.arctan2(closed[:, 1] - points[:, 1:], closed[:, 0] - points[:, :1])
    turns = (np.diff(angles, axis=1) + np.pi) % (2 * np.pi) - np.pi
    inside: NDArray[np.bool_] = np.abs(turns.sum(axis=1)) > np.pi
    return inside


def weighted_quantile(values: Values, weights: Values, share: float) -> float:
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order[min(int(np.searchsorted(total, share * total[-1])), len(order) - 1)]])
