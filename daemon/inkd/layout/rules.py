"""Tell underlines from fraction bars, and find the line that each one underlines."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Box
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
    rest = shapes.boxes[own[~long & ~believed]]
    for at in np.flatnonzero(long & ~believed):
        believed[at] = _has_nothing_under(shapes, int(own[at]), rest, letter)
    return [int(index) for index in own[believed]]


def _has_nothing_under(shapes: Shapes, rule: int, others: np.ndarray, letter: float) -> bool:
    """A fraction bar has a denominator, and a root's bar its radicand."""
    left, _, right, _ = shapes.boxes[rule]
    x = (others[:, 0] + others[:, 2]) / 2
    spanned = (left < x) & (x < right)
    if spanned.sum() < 2:
        return not len(others)
    path = shapes.paths[rule][np.argsort(shapes.paths[rule, :, 0])]
    level = np.interp(x[spanned], path[:, 0], path[:, 1])
    tops, bottoms = others[spanned, 1] - level, others[spanned, 3] - level
    return bool((tops < -0.1 * letter).all() and np.median(bottoms) < 0.15 * letter)


def underlined_by(rule: Box, lines: Sequence[Line]) -> int | None:
    """The position of the line that a rule lies under, if there is one."""
    best, nearest = None, np.inf
    for at, line in enumerate(lines):
        shared = min(rule.right, line.box.right) - max(rule.left, line.box.left)
        if shared > 0.5 * min(rule.width, line.box.width):
            drop = rule.centre[1] - line.baseline_at(rule.centre[0])
            near = rule.top < line.box.bottom + 2.5 * line.x_height
            if near and -0.3 * line.x_height < drop < nearest:
                best, nearest = at, drop
    return best
