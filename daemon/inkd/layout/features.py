"""What the stroke classifier sees. Nothing here depends on units, position or sampling rate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.layout.neighbours import Floats, Indices, find_neighbours

SAMPLES = 46
"""Points along a stroke. Every third, and every ninth, includes both ends."""
STROKE_FEATURES, PAIR_FEATURES = 84, 22
TINY = 1e-7  # of the page's extent


class Graph(NamedTuple):
    strokes: Floats
    pairs: Floats
    neighbours: Indices


class Shapes:
    """A page's strokes, with the measures that every part of the layout needs."""

    def __init__(self, ink: Sequence[Points]) -> None:
        self.ink, self.paths = ink, even_paths(ink)
        self.boxes = boxes_of(self.paths)
        self.sides = self.boxes[:, 2:] - self.boxes[:, :2]
        x, y = np.diff(self.paths[..., 0]), np.diff(self.paths[..., 1])
        self.lengths = np.sqrt(x * x + y * y).sum(axis=1)

    def letter_height(self, indices: Sequence[int] | Indices) -> float:
        """How tall the letters of these strokes are, whatever dots and bars are among them."""
        heights = np.sort(self.sides[indices, 1])
        return float(heights[len(heights) * 13 // 20]) if len(heights) else 0.0


def even_paths(strokes: Sequence[Points]) -> Points:
    """All strokes resampled at once, to the shape (strokes, SAMPLES, 2)."""
    points = np.concatenate(strokes)
    last = np.cumsum([len(stroke) for stroke in strokes]) - 1
    first = np.r_[0, last[:-1] + 1]
    along = np.r_[0.0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.linspace(along[first], along[last], SAMPLES, axis=1)
    return np.stack([np.interp(at, along, points[:, axis]) for axis in (0, 1)], axis=2)


def boxes_of(paths: Points) -> Points:
    """A row of left, top, right and bottom for each path."""
    x, y = paths[..., 0], paths[..., 1]
    return np.stack([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)], axis=1)


def describe(paths: Points) -> Graph:
    x, y = paths[..., 0] - paths[..., 0].min(), paths[..., 1] - paths[..., 1].min()
    extent = max(x.max(), y.max()) or 1.0
    xs, ys = (x / extent).astype(np.float32), (y / extent).astype(np.float32)
    boxes = np.stack([xs.min(axis=1), ys.min(axis=1), xs.max(axis=1), ys.max(axis=1)], axis=1)
    neighbours = find_neighbours(boxes)
    unit = _letter_height(boxes, neighbours)
    return Graph(_shapes(xs, ys, boxes, unit), _pairs(xs, ys, boxes, unit, neighbours), neighbours)


def _letter_height(boxes: Floats, neighbours: Indices) -> Floats:
    """How tall the writing is around each stroke, since one page holds several sizes."""
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    around = np.c_[np.arange(len(boxes)), neighbours[:, 2:]]
    sizes = np.sort(np.maximum(height, 0.1 * width)[around], axis=1)
    rough = np.maximum(sizes[:, 7:10].mean(axis=1), 0.05 * sizes[:, -1])
    unit: Floats = np.sort(rough[around], axis=1)[:, 4:9].mean(axis=1) + TINY
    return unit


def _shapes(x: Floats, y: Floats, boxes: Floats, unit: Floats) -> Floats:
    left, top, right, bottom = boxes.T
    width, height = right - left, bottom - top
    # A dot's shape is noise, so it is not enlarged.
    size = np.maximum(np.maximum(width, height), 0.25 * unit)[:, None]
    x, y = (x - (left + right)[:, None] / 2) / size, (y - (top + bottom)[:, None] / 2) / size

    step_x, step_y = x[:, 2:] - x[:, :-2], y[:, 2:] - y[:, :-2]
    step = np.sqrt(step_x**2 + step_y**2)
    length = step.sum(axis=1) / 2
    east, south = step_x / (step + 0.02), step_y / (step + 0.02)
    turn = east[:, :-2] * south[:, 2:] - south[:, :-2] * east[:, 2:]
    headings = (east, south, 0.7 * (east + south), 0.7 * (east - south))
    chord = np.hypot(x[:, -1] - x[:, 0], y[:, -1] - y[:, 0])
    measures = [
        *(3 * (np.maximum(way * h, 0) ** 3).mean(axis=1) for h in headings for way in (1, -1)),
        *(np.log(side / unit + 0.05) for side in (width, height, length * size[:, 0])),
        np.log((width + 0.05 * unit) / (height + 0.05 * unit)),
        np.log(length + 0.1),
        2 * chord / (length + 0.05),
        np.arcsinh(turn.sum(axis=1) / 4),
        np.log1p(np.abs(turn).sum(axis=1) / 2),
        *(np.log1p(np.abs(np.diff(way, axis=1)).sum(axis=1) / 2) for way in (east, south)),
        4 * y.mean(axis=1),
        np.log(y.std(axis=1) * size[:, 0] / unit + 0.02) + 1,
        4 * x.mean(axis=1),
        np.log(size[:, 0] / unit),
    ]
    outline = [3 * x[:, ::3], 3 * y[:, ::3], east[:, ::3], south[:, ::3]]
    return np.concatenate([*outline, np.stack(measures, axis=1)], axis=1, dtype=np.float32)


def _pairs(x: Floats, y: Floats, boxes: Floats, unit: Floats, neighbours: Indices) -> Floats:
    own = np.arange(len(x))[:, None]
    left, top, right, bottom = boxes.T
    middle_x, middle_y = x.mean(axis=1), y.mean(axis=1)
    offsets = [
        theirs[neighbours] - ours[own]
        for theirs, ours in [
            *((side, side) for side in (left, top, right, bottom, middle_x, middle_y)),
            (left, right),
            (right, left),
            (top, bottom),
            (bottom, top),
            (x[:, 0], x[:, -1]),
            (y[:, 0], y[:, -1]),
            (x[:, -1], x[:, 0]),
            (y[:, -1], y[:, 0]),
        ]
    ]
    # The shortest way from one stroke to the other, as far as a few points of each can tell.
    theirs_x, theirs_y = x.T[::5][:, neighbours], y.T[::5][:, neighbours]
    shortest = np.full(neighbours.shape, np.inf, dtype=np.float32)
    for at in range(0, SAMPLES, 9):
        squares = (theirs_x - x[own, at]) ** 2 + (theirs_y - y[own, at]) ** 2
        np.minimum(shortest, squares.min(axis=0), out=shortest)
    scale = (unit[own] + unit[neighbours]) / 2
    later = (neighbours - own).astype(np.float32)
    columns = [
        *(_squashed(2 * length / scale) for length in (*offsets, np.sqrt(shortest))),
        np.log(unit[neighbours] / unit[own]),
        _squashed(later) / 2,
        np.log1p(np.minimum(np.abs(later), 50)) / 2,
        later == 1,
        later == -1,
        later == 0,
        np.log(((bottom - top)[neighbours] + 0.1 * scale) / ((bottom - top)[own] + 0.1 * scale)),
    ]
    return np.stack(columns, axis=2, dtype=np.float32)


def _squashed(values: Floats) -> Floats:
    squashed: Floats = np.copysign(np.log1p(np.minimum(np.abs(values), 50)), values)
    return squashed
