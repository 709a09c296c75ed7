"""Tell underlines from fraction bars, and find the line that each one underlines."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.layout.features import Shapes
from inkd.layout.lines import Line
from inkd.layout.neighbours import Floats
from inkd.layout.roles import Role

SHORTEST_RULE, LONG_RULE = 2.5, 5.0  # letter heights
LEAST_CHANCE = 0.002
"""A rule that is not long needs this much belief from the classifier, since `lim` has an arrow."""


def find_rules(shapes: Shapes, members: Sequence[int], chances: Floats, letter: float) -> list[int]:
    """The strokes of a group that are ruled lines and no part of its writing."""
    own = np.array(members)
    width, height = shapes.sides[own].T
    ruled, drawn = chances[own, Role.UNDERLINE], chances[own, Role.DRAWING]
    believed = (ruled > np.maximum(0.5, drawn)) & (width > 2 * height)
    long = width > np.where(ruled > LEAST_CHANCE, SHORTEST_RULE, LONG_RULE) * letter
    long &= (width > 5 * height) & (shapes.lengths[own] < 1.4 * width)
    if not long.any():
        return [int(index) for index in own[believed]]
    rest = shapes.boxes[own[~long & ~believed & (np.maximum(width, height) > 0.3 * letter)]]
    for at in np.flatnonzero(long & ~believed):
        believed[at] = _is_rule(shapes, int(own[at]), rest, letter)
    return [int(index) for index in own[believed]]


def _is_rule(shapes: Shapes, rule: int, others: Points, letter: float) -> bool:
    """A fraction bar has a denominator, and the bar of a root ends with its radicand."""
    if not len(others):
        return True
    tops, bottoms, spanned = _against(shapes, rule, others)
    if len(spanned) < 2:
        return False
    if (tops > 0).all():
        filled = (spanned[:, 2].max() - spanned[:, 0].min()) / shapes.sides[rule, 0]
        return bool(filled < 0.6 and shapes.sides[rule, 0] > 2 * LONG_RULE * letter)
    return bool((tops < -0.1 * letter).all() and np.median(bottoms) < 0.3 * letter)


def underlined_by(shapes: Shapes, rule: int, lines: Sequence[Line]) -> int | None:
    """The position of the line that a rule lies under, if there is one."""
    left, top, right, bottom = shapes.boxes[rule].tolist()
    best, nearest = None, np.inf
    for at, line in enumerate(lines):
        shared = min(right, line.box.right) - max(left, line.box.left)
        near = line.box.top < bottom and top < line.box.bottom + 2.5 * line.x_height
        if near and shared > 0.5 * min(right - left, line.box.width):
            bottoms = _against(shapes, rule, shapes.boxes[list(line.indices)])[1]
            drop = -float(np.quantile(bottoms, 0.6)) if len(bottoms) else np.inf
            if -0.4 * line.x_height < drop < nearest:
                best, nearest = at, drop
    return best


def _against(shapes: Shapes, rule: int, boxes: Points) -> tuple[Points, Points, Points]:
    """For the boxes that a rule spans: how far below it their tops and bottoms lie, and which."""
    path = shapes.paths[rule][np.argsort(shapes.paths[rule, :, 0])]
    x = (boxes[:, 0] + boxes[:, 2]) / 2
    spanned = (path[0, 0] < x) & (x < path[-1, 0])
    level = np.interp(x[spanned], path[:, 0], path[:, 1])
    return boxes[spanned, 1] - level, boxes[spanned, 3] - level, boxes[spanned]
