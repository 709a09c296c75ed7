"""The positions and sizes from which `markov` tells whether, and how, two symbols are linked."""

import numpy as np
from numpy.typing import NDArray

from inkd.math.classic.statistics import Habits, Numbers, Values
from inkd.math.classic.strokes import SPECK
from inkd.math.classic.symbols import LOWEST, Symbols
from inkd.math.relations import Relation

PARENTS = 9
"""Only so many of the nearest symbols are considered as a symbol's parent."""
NONE = 9.0
"""Stands for a distance to something that is not there."""


def possible_links(boxes: Values) -> tuple[Numbers, Numbers]:
    """Pairs of a parent and a child."""
    low, high = boxes[:, :2], boxes[:, 2:]
    # From the middle of the child's left side, where whatever it hangs on must be near.
    anchors = np.column_stack([low[:, 0], (low[:, 1] + high[:, 1]) / 2])[:, None]
    gaps = np.maximum(np.maximum(anchors - high, low - anchors), 0)
    distances = gaps[..., 0] + gaps[..., 1] + 2 * (low[:, 0] > anchors[..., 0])
    distances[(low[:, 0] > high[:, None, 0] + 2) | np.eye(len(boxes), dtype=bool)] = np.inf
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :PARENTS]
    children, places = np.nonzero(np.isfinite(np.take_along_axis(distances, nearest, axis=1)))
    return nearest[children, places], children


def _holders(boxes: Values, as_parent: Values) -> Numbers:
    """For each symbol the nearest bar or large operator over and under it, and root around it."""
    left, top, right, bottom = boxes.T
    x, y, width = (left + right)[:, None] / 2, (top + bottom)[:, None] / 2, right - left
    spans = (left - 0.2 < x) & (x < right + 0.2) & (width > 0.7 * width[:, None])
    spans &= ~np.eye(len(boxes), dtype=bool)
    stacks = spans & (as_parent[:, Relation.BELOW] > 0.2)
    over, under = stacks & (y > y.T), stacks & (y < y.T)
    is_bar = bottom - top < width / 2
    holds = ~is_bar | (over.any(axis=0) & under.any(axis=0))
    roots = spans & (as_parent[:, Relation.INSIDE] > 0.5) & (top < y) & (y < bottom)

    def nearest(allowed: NDArray[np.bool_], distances: Values) -> Numbers:
        return np.where(allowed.any(axis=1), np.where(allowed, distances, np.inf).argmin(1), -1)

    found = nearest(over & holds, y - y.T), nearest(under & holds, y.T - y), nearest(roots, width)
    return np.column_stack(found)


def link_features(
    symbols: Symbols, beliefs: Values, parent: Numbers, child: Numbers, habits: Habits
) -> Values:
    """A row for each pair. `beliefs` is the probability of each candidate label."""

    def expected(values: Values) -> Values:
        mean: Values = np.einsum("sc,sc...->s...", beliefs, values)
        return mean

    boxes, axis, scale = symbols.boxes, expected(symbols.axes), expected(symbols.scales)
    as_parent, as_child, usual = (
        expected(table[symbols.rows]) for table in (habits.as_parent, habits.as_child, habits.sizes)
    )
    left, top, right, bottom = boxes.T
    x, sides = (left + right) / 2, boxes[:, 2:] - boxes[:, :2] + SPECK
    height = np.maximum(sides[parent, 1], LOWEST)
    holders = _holders(boxes, as_parent)
    fellows = (holders[child, None] == holders).all(axis=2) & (x < x[child, None])
    between = fellows & (x > x[parent, None])

    def least(values: Values) -> Values:
        smallest: Values = np.where(between, values, NONE).min(axis=1)
        return smallest

    # The step to each symbol from the one written before it.
    steps = np.full((len(boxes) + 1, 3), NONE)
    steps[1:-1] = np.column_stack([left[1:] - right[:-1], np.diff(axis), np.diff(scale)])
    columns = [
        *(values[parent] for values in (sides, as_parent, usual, scale, steps)),
        *(values[child] for values in (sides, as_child[:, :3], as_parent[:, 3:], usual, steps)),
        steps[child + 1],
        boxes[child] - boxes[parent],
        boxes[child, :2] - boxes[parent, 2:],
        axis[child] - axis[parent],
        scale[child] - scale[parent],
        *((edge[child] - axis[parent]) / height for edge in (top, axis, bottom)),
        (bottom[child] - bottom[parent]) / height,
        (top[child] - top[parent]) / height,
        (axis[child] - axis[parent]) / height + 0.4 * (scale[child] - scale[parent]),
        (axis[child] - axis[parent]) / height - 0.4 * (scale[child] - scale[parent]),
        (x[child] - left[parent]) / sides[parent, 0],
        child - parent,
        holders[child] == holders[parent],
        holders[child] == parent[:, None],
        (holders[child] == holders[parent]).all(axis=1),
        fellows.sum(axis=1),
        between.sum(axis=1),
        least(np.abs(axis - axis[parent, None])),
        least(np.abs(axis - axis[child, None])),
        least(scale[parent, None] - scale),
    ]
    return np.column_stack(columns).astype(np.float32)
