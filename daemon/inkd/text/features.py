"""What the line network sees: the pen's path in even steps, and the ink around it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.text.trace import Indices, Trace, Values

STEPS_PER_UNIT = 5.5
STEPS_PER_FRAME = 6
"""The network answers once a frame, about four times a letter."""
PATH_CHANNELS = 7

LIFT_STEPS = 1.5
LONGEST_FLIGHT = 5.0
"""A move in the air takes `LIFT_STEPS`, and at most this many more however far it goes."""
FLIGHT_SPEED = 3.0
DOT_STEPS = 1.0
"""Added to every stroke, so that a dot of no length is still seen."""

CELL = 0.4
ROWS, COLUMNS = 12, 7
"""The picture around a frame shows a dot, bar or accent at its letter, whenever it was made."""
AROUND_CHANNELS = 2 * ROWS * COLUMNS
SMALL_STROKE_HEIGHT = 0.7
_MIDDLE_WINDOW = np.hanning(41)


class Features(NamedTuple):
    path: NDArray[np.float32]
    """(frames * STEPS_PER_FRAME, PATH_CHANNELS)"""
    around: NDArray[np.float32]
    """(frames, AROUND_CHANNELS): one picture of all ink, and one of flat or tiny strokes."""
    source: Values
    """For each step, its position among the trace's points."""


def features(trace: Trace) -> Features:
    """`trace` is straightened and in reading order."""
    starts = trace.starts
    cost = trace.moves() * STEPS_PER_UNIT
    cost[starts] = LIFT_STEPS + np.minimum(cost[starts] / FLIGHT_SPEED, LONGEST_FLIGHT)
    # Each stroke's first point is doubled: the pen lands, rests, and sets off.
    point = np.insert(np.arange(len(cost)), starts, starts)
    landings = starts + np.arange(len(starts))
    cost = cost[point]
    cost[landings + 1] = DOT_STEPS
    cost[0] = 0
    flown = np.zeros(len(cost))
    flown[landings] = cost[landings]
    along = cost.cumsum()

    frames = int(along[-1] / STEPS_PER_FRAME) + 1
    at = np.arange(frames * STEPS_PER_FRAME + 1.0)
    source = np.interp(at, along, point)
    x = np.interp(at, along, trace.points[:, 0].take(point))
    y = np.interp(at, along, trace.points[:, 1].take(point))
    air = np.interp(at, along, flown.cumsum())
    dx, dy, air = x[1:] - x[:-1], y[1:] - y[:-1], air[1:] - air[:-1]
    x, y, source = x[:-1], y[:-1], source[:-1]
    inked = (source % 1 == 0) | (air == 0)
    inked &= at[:-1] <= along[-1]

    column = ((x - x.min()) / CELL).astype(np.intp)
    height = y - _middle(column, y, inked)
    speed = np.sqrt(dx * dx + dy * dy) + 1e-3
    heading_x, heading_y = dx / speed, dy / speed
    path = np.zeros((len(x), PATH_CHANNELS), np.float32)
    path[:, 0], path[:, 1] = dx * STEPS_PER_UNIT, dy * STEPS_PER_UNIT
    path[:, 2], path[:, 3] = 3 * air, 1.5 * height
    path[:, 4] = x - np.maximum.accumulate(x)
    path[1:, 5] = 2 * (heading_x[:-1] * heading_y[1:] - heading_y[:-1] * heading_x[1:])
    path[1:, 6] = 1 - heading_x[:-1] * heading_x[1:] - heading_y[:-1] * heading_y[1:]

    low, high = trace.corners()
    is_small = (high - low)[:, 1] < SMALL_STROKE_HEIGHT
    small = is_small[starts.searchsorted(source, "right") - 1]
    return Features(np.arcsinh(path), _around(column, height, inked, small), source)


def _middle(column: Indices, y: Values, inked: NDArray[np.bool_]) -> Values:
    """The height of the line's middle at each step, which follows a wavy line."""
    weight = inked + 1e-3
    total = np.convolve(np.bincount(column, y * weight), _MIDDLE_WINDOW)
    count = np.convolve(np.bincount(column, weight), _MIDDLE_WINDOW)
    centred = column + len(_MIDDLE_WINDOW) // 2
    return total[centred] / count[centred]


def _around(
    column: Indices, height: Values, inked: NDArray[np.bool_], small: NDArray[np.bool_]
) -> NDArray[np.float32]:
    row = np.clip(height / CELL + ROWS / 2 + 0.5, 0, ROWS - 1).astype(np.intp)
    picture = np.zeros((column.max() + COLUMNS, 2 * ROWS), np.float32)
    picture[column[inked] + COLUMNS // 2, row[inked]] = 1
    small = small & inked
    picture[column[small] + COLUMNS // 2, row[small] + ROWS] = 1
    centres = column[STEPS_PER_FRAME // 2 :: STEPS_PER_FRAME]
    return picture.take(centres[:, None] + np.arange(COLUMNS), 0).reshape(-1, AROUND_CHANNELS)
