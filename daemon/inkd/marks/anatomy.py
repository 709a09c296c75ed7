"""The parts of each mark that say where it acts."""

import math
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import distances_along, path_length, resample
from inkd.marks.curves import distances

MUCH_LONGER = 1.52
"""The ratio between a caret's legs from which they are no longer about equal."""


class Caret(NamedTuple):
    tip: Points
    longer: int
    """-1 if the left leg is much longer, 1 if the right one is, else 0."""
    detour: float
    """The stroke's length over that of two straight legs."""


def caret(points: Points, under: bool) -> Caret:
    points = resample(points, 60)
    reach = distances(points, points[[0, -1]]).sum(axis=1)
    height = points[:, 1] * (-1 if under else 1)
    at = int((reach + height).argmax())
    ends = [
        leg[distances(points[at : at + 1], leg).argmax()] for leg in (points[: at + 1], points[at:])
    ]
    # By direction, not by position: a leaning caret can have both ends on one side of its tip.
    ends.sort(key=lambda end: math.atan2(end[0] - points[at, 0], abs(end[1] - points[at, 1])))
    left, right = (math.dist(end, points[at]) for end in ends)
    longer = (right > MUCH_LONGER * left) - (left > MUCH_LONGER * right)
    return Caret(points[at], longer, path_length(points[::3]) / (left + right))


def upright(points: Points, level: float) -> Points:
    """Where a step or an upright line passes the level."""
    points = resample(points, 120)
    top, bottom = points[:, 1].min(), points[:, 1].max()
    level = np.clip(level, 0.7 * top + 0.3 * bottom, 0.3 * top + 0.7 * bottom)
    passing: Points = points[np.abs(points[:, 1] - level).argmin()]
    return passing


def wave_uprights(points: Points, level: float) -> list[Points]:
    """Where the three uprights pass the level, or come nearest to it, from the left."""
    points = resample(points[:: 1 if points[0, 0] < points[-1, 0] else -1], 240)
    x, y = points.T
    # The middle upright parts the path into a high half and a low half.
    lift = np.cumsum((y - (y.min() + y.max()) / 2) * np.gradient(x))
    turn = int(np.abs(2 * lift - lift[-1])[20:-20].argmax()) + 20
    outward = y if 2 * lift[turn] > lift[-1] else -y
    one, other = int(outward[:turn].argmax()), turn + int(outward[turn:].argmin())
    parts = points[: one + 1], points[one : other + 1], points[other:]
    return [part[np.abs(part[:, 1] - level).argmin()] for part in parts]


def cup_ends(points: Points) -> tuple[Points, Points]:
    """The tops of its left and right arms."""
    points = resample(points, 40)
    one, other = (half[half[:, 1].argmin()] for half in (points[:20], points[20:]))
    return (one, other) if one[0] < other[0] else (other, one)


def lasso(points: Points) -> tuple[Points, Points]:
    """The loop, and the line that leaves it."""
    points = resample(points, 160)
    along = distances_along(points)
    best = -np.inf, points, points[-1:]
    for path in (points, points[::-1]):
        back = distances(path[:1], path)[0]
        closure = int((back / np.maximum(along, 1e-12))[10:].argmin()) + 10
        loop = path[: closure + 1] - path[0]
        area = abs(loop[:-1, 0] @ loop[1:, 1] - loop[1:, 0] @ loop[:-1, 1])
        closed = math.sqrt(area) - 3 * back[closure]
        if closed > best[0]:
            best = closed, path[: closure + 1], path[closure:]
    return best[1], best[2]


def line_end(line: Points, unit: float) -> Points:
    """Where a line ends, or points if an arrowhead was drawn without lifting the pen."""
    along = distances_along(line)
    even = resample(line, int(min(along[-1] / (0.08 * unit), 2000)) + 2)
    tail = even[-min(len(even) * 3 // 4, 60) :]
    if len(tail) < 6:
        return np.array(line[-1])
    moves = tail[2:] - tail[:-2]
    moves /= np.maximum(np.hypot(*moves.T), 1e-12)[:, None]
    sharp = np.flatnonzero((moves[2:] * moves[:-2]).sum(axis=1) < -0.35)
    return np.array(tail[sharp[0] + 2] if len(sharp) else line[-1])
