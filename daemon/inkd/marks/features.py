"""What the spotter's network sees of a stroke: its shape, and the ink that was there before it.

Lengths are in units of the nearby letters, so nothing depends on scale, position or speed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, Points
from inkd.ink.geometry import resample
from inkd.marks.curves import Values, crossings, distances, self_crossings, steps, swings
from inkd.marks.paper import Paper, Trace

OUTLINE_POINTS = 49
SMALLEST_MARK = 0.35
FARTHEST_INK = 6.0
MOST_NEIGHBOURS = 80
MOST_COPIES = 12
"""Where this many strokes share one box, the pen is doodling or stuck."""
STRAIGHT = 0.8
COLUMNS = np.array([0.5, 1.5, 4.0])
ROWS = np.array([0.3, 0.8, 1.5, 2.5, 4.0])
"""Edges of the cells around a stroke's box in which older ink is measured."""
QUARTERS = np.linspace(-0.5, 0.5, 5)
LEVELS = np.array([0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0])


@dataclass(frozen=True, slots=True)
class Candidate:
    """Strokes `first` to `last`, which may be a mark. Only an X or a caret can take two."""

    first: int
    last: int
    trace: Trace
    unit: float
    neighbours: NDArray[np.intp]


def candidate(paper: Paper, index: int) -> Candidate | None:
    """None for the great majority of strokes, which plainly carry on writing."""
    if not index:
        return None
    first, trace = index, paper.traces[index]
    if index > 1 and (pair := _joined(paper.traces[index - 1], trace)) is not None:
        first, trace = index - 1, pair
    box = trace.box
    clearances = paper.clearances(box, first)
    unit = paper.unit(clearances)
    if not unit or not SMALLEST_MARK * unit < trace.size < 1e3 * unit:
        return None
    near = np.flatnonzero(clearances < FARTHEST_INK * unit)
    if not len(near):
        return None
    boxes = paper.boxes(near)
    if _carries_on(box, paper.traces[max(0, first - 3) : first], boxes, unit):
        return None
    if (np.abs(boxes - box).max(axis=1) < 0.25 * trace.size).sum() >= MOST_COPIES:
        return None
    if len(near) > MOST_NEIGHBOURS:
        near = np.sort(near[np.argsort(clearances[near], kind="stable")[:MOST_NEIGHBOURS]])
    return Candidate(first, index, trace, unit, near)


def _carries_on(box: Box, recent: list[Trace], near: Values, unit: float) -> bool:
    """The stroke stands on blank paper, just right of the last ones and level with them."""
    last = max(recent, key=lambda trace: trace.box.right).box
    shared = min(box.bottom, last.bottom) - max(box.top, last.top)
    if not -0.2 * box.width < box.left - last.right < 2 * unit or shared < 0.6 * box.height:
        return False
    x, y = box.centre
    ahead = (near[:, 2] > x) & (near[:, 0] < box.right + unit)
    return not (ahead & (near[:, 1] < y + unit) & (near[:, 3] > y - unit)).any()


def _joined(one: Trace, other: Trace) -> Trace | None:
    """Two slanting lines that make an X or a caret, as if the pen had not been lifted."""
    if min(one.straightness, other.straightness) < STRAIGHT or not 0.3 < one.size / other.size < 3:
        return None
    a, b = one.points[-1] - one.points[0], other.points[-1] - other.points[0]
    if a[0] * a[1] * b[0] * b[1] >= 0 or any(
        trace.box.width < 0.12 * trace.size or trace.box.height < 0.06 * trace.size
        for trace in (one, other)
    ):
        return None
    tips = distances(one.points[[0, -1]], other.points[[0, -1]])
    crossed = math.dist(one.box.centre, other.box.centre) < 0.3 * min(one.size, other.size)
    if not crossed and tips.min() > 0.3 * min(one.size, other.size):
        return None
    i, j = divmod(int(tips.argmin()), 2)
    return Trace.of(np.vstack([one.points[:: 1 if i else -1], other.points[:: -1 if j else 1]]))


def features(paper: Paper, mark: Candidate) -> NDArray[np.float32]:
    centre, unit = np.array(mark.trace.box.centre), mark.unit
    outline = (resample(mark.trace.points, OUTLINE_POINTS) - centre) / unit
    half = np.array([mark.trace.box.width, mark.trace.box.height]) / (2 * unit)
    chord = outline[-1] - outline[0]
    backwards = chord[0] + 0.4 * chord[1] < 0
    if backwards:
        outline = outline[::-1]
    parts = [
        np.array([backwards, mark.last - mark.first], dtype=np.float64),
        _shape(outline, half, (mark.trace.points - centre) / unit),
        _surroundings(paper, mark, outline, half),
        _history(paper, mark),
    ]
    return np.concatenate(parts, dtype=np.float32)


def _shape(outline: Points, half: Values, fine: Points) -> Values:
    size = 2 * math.hypot(*half)
    length = float(steps(fine).sum())
    square = np.maximum(half, 0.25 * half.max())
    scaled = outline / square
    moves = scaled[3::3] - scaled[:-3:3]
    heading = np.arctan2(moves[:, 1], moves[:, 0])
    turns = (heading[1:] - heading[:-1] + np.pi) % (2 * np.pi) - np.pi
    area = float(scaled[:-1, 0] @ scaled[1:, 1] - scaled[1:, 0] @ scaled[:-1, 1])
    x, y = (fine / square).T
    axes = (x, y, 0.7 * (x + y), 0.7 * (x - y))
    reversals = [len(swings(axis, 0.35)) for axis in axes]
    chord = scaled[-1] - scaled[0]
    return np.concatenate(
        [
            np.log([*(2 * half + 0.1), length + 0.1, length / size, *reversals]),
            [math.hypot(*chord), *np.abs(chord), abs(area) / 8, min(size / length, 1) ** 8],
            [abs(turns.sum()) / 6, math.log1p(np.abs(turns).sum()), np.abs(turns).max()],
            [math.log1p(len(self_crossings(outline))) if length > 1.08 * size else 0.0],
            scaled[::4].ravel(),
            np.cos(heading),
            np.sin(heading),
        ]
    )


def _surroundings(paper: Paper, mark: Candidate, outline: Points, half: Values) -> Values:
    traces = [paper.traces[index] for index in mark.neighbours]
    ink = (np.concatenate([trace.points for trace in traces]) - mark.trace.box.centre) / mark.unit
    lengths = np.concatenate([trace.lengths for trace in traces]) / mark.unit
    owner = np.repeat(np.arange(len(traces)), [len(trace.points) for trace in traces])
    x, y = ink.T

    reach = np.maximum(half, 0.3)
    edges = [
        np.concatenate([-side - outer[::-1], 2 * side * QUARTERS, side + outer])
        for side, outer in zip(reach, (COLUMNS, ROWS), strict=True)
    ]
    columns, rows = len(edges[0]) + 1, len(edges[1]) + 1
    cell = np.searchsorted(edges[1], y) * columns + np.searchsorted(edges[0], x)
    grid = np.bincount(cell, lengths, rows * columns).reshape(rows, columns)[1:-1, 1:-1]
    density = np.sqrt(
        grid / ((edges[1][1:] - edges[1][:-1])[:, None] * (edges[0][1:] - edges[0][:-1]))
    )

    outside = np.maximum(np.abs(x) - half[0], np.abs(y) - half[1])
    apart = distances(outline[::4], ink[outside < 1]).min(axis=1, initial=1.0)
    close = np.flatnonzero((outside < lengths) & (lengths > 0))
    close = close[:: len(close) // 1500 + 1]
    crossed = crossings(outline[::2], ink[close], ink[close + 1])
    hit = sorted(set(owner[close[crossed.any(axis=0)]].tolist()))

    # The strokes that it covers: how completely, how long ago, and at what height it meets them.
    under = (np.abs(x) < reach[0]) & (np.abs(y) < reach[1] + 0.5)
    covered = np.bincount(owner, lengths * under, len(traces))
    whole = np.bincount(owner, lengths, len(traces)) + 1e-9
    main = int(covered.argmax())
    latest = int(mark.neighbours[hit[-1] if len(hit) else main])
    column = (covered[owner] > 0) & (np.abs(x) < reach[0] + 0.2)
    heights = np.sort(y[column]) if column.any() else np.zeros(1)
    main_box = (np.reshape(traces[main].box, (2, 2)) - mark.trace.box.centre) / mark.unit
    return np.concatenate(
        [
            density.ravel(),
            np.sqrt(crossed.sum(axis=1).reshape(6, -1).sum(axis=1)),
            apart,
            np.log1p([crossed.sum(), len(hit), crossed.sum() / (2 * reach[0]), covered.sum()]),
            np.log1p([mark.first - 1 - latest, min(mark.first, 8)]).clip(max=3),
            [math.log1p(min(paper.ink_between(latest + 1, mark.first) / mark.unit, 50))],
            [covered[main] / whole[main], covered.sum() / (whole[covered > 0].sum() + 1e-9)],
            [traces[main].straightness, math.log(min(traces[main].runs, 12))],
            np.arcsinh(main_box.ravel()),
            np.arcsinh(heights[(LEVELS * (len(heights) - 1)).astype(int)]),
        ]
    )


def _history(paper: Paper, mark: Candidate) -> Values:
    """Where the pen has just been."""
    box = np.array(mark.trace.box)
    before = [paper.traces[max(0, mark.first - back)] for back in (1, 2)]
    jump = paper.traces[mark.first].points[0] - before[0].points[-1]
    offsets = np.concatenate([*(trace.box - box for trace in before), jump])
    return np.append(np.arcsinh((offsets / mark.unit).clip(-8, 8)), before[0].straightness)
