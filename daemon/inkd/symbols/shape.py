"""A symbol's ink as numbers that are free of position, size and sampling rate."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inkd.ink import Points
from inkd.ink.geometry import distances_along, path_length, resample
from inkd.symbols.native import Floats

LARGEST = 1e6
TRACE_POINTS = 24
DIRECTION_WEIGHT = 0.25
LIFT_WEIGHT = 0.25
BAND = 3
"""How many points the warping may stray from the diagonal."""
SLOPE_MAP = slice(0, 4 * 6 * 6)
"""The part of `features` that does not depend on the direction of strokes either."""


def normalised(strokes: Sequence[Points]) -> list[Points]:
    """The strokes centred, with the longer side of their box scaled to 1."""
    inked = [np.nan_to_num(stroke, posinf=0, neginf=0) / 4 for stroke in strokes if len(stroke)]
    if not inked:
        return []
    points = np.concatenate(inked)
    low, high = points.min(axis=0), points.max(axis=0)
    centre, side = (low + high) / 2, (high - low).max() or 1.0
    return [(stroke - centre) / side for stroke in inked]


def size_of(strokes: Sequence[Points]) -> float:
    """The longer side of the ink's box, which `normalised` discards."""
    points = np.nan_to_num(np.concatenate([np.empty((0, 2)), *strokes])).clip(-LARGEST, LARGEST)
    side = np.ptp(points, axis=0).max() if len(points) else 0
    return float(np.clip(side, 1 / LARGEST, LARGEST))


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


def _blurred(values: NDArray[np.float64], cells: int) -> NDArray[np.float64]:
    """How much each coordinate belongs to each of a row of cells."""
    centres = (np.arange(cells) + 0.5) / cells - 0.5
    return np.exp(-2 * (cells * (values[:, None] - centres)) ** 2)


def features(strokes: Sequence[Points]) -> Floats:
    """A fixed vector for normalised ink, most of which does not depend on the order of strokes.

    It maps where the ink runs in each of eight directions, and where strokes start and end.
    """
    size = np.ptp(np.concatenate(strokes), axis=0)
    stretch = np.maximum(size, 0.05) ** -0.5  # half way to a square box, so thin symbols show more
    lengths = [path_length(stroke) for stroke in strokes]
    spacing = max(1 / 24, sum(lengths) / 400)
    even = [
        resample(stroke, 2 + int(length / spacing)) * stretch
        for stroke, length in zip(strokes, lengths, strict=True)
    ]
    steps = np.concatenate([np.diff(stroke, axis=0) for stroke in even])
    places = np.concatenate([stroke[:-1] for stroke in even]) + steps / 2
    eighths = np.arctan2(steps[:, 1], steps[:, 0]) * (4 / np.pi)
    apart = np.abs((eighths[:, None] - np.arange(8) + 4) % 8 - 4)
    amounts = np.maximum(1 - apart, 0) * np.hypot(*steps.T)[:, None]

    def mapped(where: Points, what: NDArray[np.float64], cells: int) -> NDArray[np.float64]:
        grid = _blurred(where[:, 0], cells)[:, :, None] * _blurred(where[:, 1], cells)[:, None]
        return np.sqrt(what.T @ grid.reshape(len(where), -1)).ravel()

    ends = np.concatenate([stroke[[0, -1]] for stroke in even])
    parts: list[ArrayLike] = [
        mapped(places, amounts[:, :4] + amounts[:, 4:], 6),
        mapped(places, amounts, 4),
        mapped(ends, np.tile(np.eye(2), (len(even), 1)), 4),
        trace(outline(strokes)).ravel(),
        np.arange(1, 6) == min(len(strokes), 5),
        np.log(size + 0.05),
    ]
    return np.concatenate(parts, dtype=np.float32)
