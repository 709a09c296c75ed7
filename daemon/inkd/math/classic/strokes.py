"""A formula's strokes in its own unit, and the signs that two in a row belong to one symbol."""

from collections.abc import Sequence

import numpy as np

from inkd.ink.geometry import Points, resample
from inkd.math.classic.statistics import Values

POINTS = 16
SPECK = 0.08
"""In units. Sizes are compared as logarithms, in which anything smaller than this is alike."""
FAR = 9.0
"""In units. Where the strokes before the first and after the last are taken to be."""


def in_units(strokes: Sequence[Points]) -> list[Points]:
    """Scaled so that a usual stroke is 1 high."""
    sides = np.array([np.ptp(stroke, axis=0) for stroke in strokes])
    sizes = np.maximum(sides[:, 0] / 2, sides[:, 1])
    unit = max(np.median(sizes), sizes.mean() / 2, 1e-4)
    return [stroke / unit for stroke in strokes]


def boxes_of(strokes: Sequence[Points]) -> Values:
    """Left, top, right and bottom of each stroke."""
    points, starts = np.concatenate(strokes), np.cumsum([0, *map(len, strokes[:-1])])
    return np.hstack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])


def around(boxes: Values) -> Values:
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def log_sizes(boxes: Values) -> Values:
    return np.log(boxes[..., 2:] - boxes[..., :2] + SPECK)


def join_features(strokes: Sequence[Points]) -> Values:
    """A row for each pen lift: the strokes on either side of it, and their neighbours."""
    even = np.array([resample(stroke, POINTS) for stroke in strokes], np.float32)
    even = np.concatenate([even[:1] - FAR, even, even[-1:] + FAR])
    low, high = even.min(axis=1), even.max(axis=1)
    centres, sides = (low + high) / 2, high - low + SPECK
    shapes = (even[:, ::3] - centres[:, None]) / sides.max(axis=1)[:, None, None]
    lengths = np.linalg.norm(np.diff(even, axis=1), axis=2).sum(axis=1) / sides.max(axis=1)
    outlines = np.column_stack([sides, sides[:, 0] / sides[:, 1], lengths])
    looks = np.column_stack([outlines, shapes.reshape(len(even), -1)])
    plane = even[..., 0] + 1j * even[..., 1]

    def placing(step: int) -> Values:
        """Of each stroke, from the one that came `step` before it."""
        old, new = slice(None, -step), slice(step, None)
        distances = np.abs(plane[old, :, None] - plane[new, None]).min(axis=(1, 2))
        overlaps = np.minimum(high[old], high[new]) - np.maximum(low[old], low[new])
        size = np.maximum(sides[old], sides[new]).max(axis=1, keepdims=True)
        return np.column_stack(
            [
                distances,
                distances / size[:, 0],
                overlaps / np.minimum(sides[old], sides[new]),
                centres[new] - centres[old],
                (low[new] - low[old]) / size,
                (high[new] - high[old]) / size,
                overlaps,
                sides[new] / sides[old],
                (even[new, 0] - even[old, -1]) / size,
                (even[new, 0] - even[old, 0]) / size,
            ]
        )

    next_to, but_one = placing(1), placing(2)[:, :10]
    own = [looks[1:-2], looks[2:-1], next_to[1:-1]]
    context = [outlines[:-3], outlines[3:], next_to[:-2, :6], next_to[2:, :6]]
    return np.hstack([*own, *context, but_one[:-1], but_one[1:]], dtype=np.float32)
