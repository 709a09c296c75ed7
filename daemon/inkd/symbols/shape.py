"""A symbol's ink as numbers that are free of position, size and sampling rate."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import distances_along
from inkd.symbols.native import Floats

TRACE_POINTS = 24
DIRECTION_WEIGHT = 0.3
LIFT_WEIGHT = 0.3
BAND = 4


def normalised(strokes: Sequence[Points]) -> list[Points]:
    """The strokes centred, with the longer side of their box scaled to 1."""
    inked = [np.nan_to_num(stroke, posinf=0, neginf=0) / 4 for stroke in strokes if len(stroke)]
    if not inked:
        return []
    points = np.concatenate(inked)
    low, high = points.min(axis=0), points.max(axis=0)
    centre, side = (low + high) / 2, (high - low).max() or 1.0
    return [(stroke - centre) / side for stroke in inked]


def outline(strokes: Sequence[Points]) -> Floats:
    """x, y and whether the pen is lifted, at even steps along its path through normalised ink."""
    points = np.concatenate(strokes)
    along = distances_along(points)
    at = np.linspace(0, along[-1], TRACE_POINTS)
    lifted = np.zeros(len(points) + 1)
    lifted[np.cumsum([len(stroke) for stroke in strokes[:-1]], dtype=int)] = 1
    x, y = (np.interp(at, along, points[:, axis]) for axis in (0, 1))
    return np.stack([x, y, lifted[np.searchsorted(along, at)]], axis=1, dtype=np.float32)


def trace(outlines: Floats) -> Floats:
    """What DTW compares: an outline, or many, with the pen's direction, and weighted."""
    place, lifted = outlines[..., :2], outlines[..., 2:]
    step = np.gradient(place, axis=-2)
    heading = step / (np.hypot(step[..., :1], step[..., 1:]) + 1e-6)
    return np.concatenate([place, DIRECTION_WEIGHT * heading, LIFT_WEIGHT * lifted], axis=-1)
