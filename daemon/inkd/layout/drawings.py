"""Gather drawn strokes into drawings, and judge how each relates to the writing near it.

Lengths without a unit are in x-heights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inkd.ink import Box, Points
from inkd.ink.geometry import path_length, resample
from inkd.layout.lines import Line

ONE_DRAWING = 2.0
"""Figures whose boxes come this near are parts of one drawing."""
OUTLINE_POINTS = 600
LONGEST_LABEL = 24  # strokes
LABEL_REACH = 1.5


@dataclass(frozen=True, eq=False)
class Drawing:
    indices: list[int]
    strokes: list[Points]
    size: float
    """The x-height of the page's writing."""

    @cached_property
    def box(self) -> Box:
        return Box.around(self.strokes)

    @cached_property
    def _points(self) -> Points:
        count = max(8, OUTLINE_POINTS // len(self.strokes))
        return np.concatenate([resample(points, count) for points in self.strokes])

    @cached_property
    def _is_sparse(self) -> bool:
        """A bar, an arrow or a tick: little more ink than it takes to cross its box."""
        return sum(map(path_length, self.strokes)) < 1.4 * (self.box.width + self.box.height)

    def holds(self, line: Line, ink: Sequence[Points]) -> list[int]:
        if _gap(self.box, line.box) > 0:
            return []
        inside = [index for index in line.indices if contains(self.box, ink[index])]
        whole = len(inside) == len(line.indices)
        return inside if len(inside) > 2 or whole or self.is_snug else []

    @property
    def is_snug(self) -> bool:
        return self.box.height < 5 * self.size

    def fits(self, contents: Sequence[Points]) -> bool:
        """A frame is drawn to the size of what it holds. A labelled circle is not."""
        box = Box.around(contents)
        return self.is_snug or (
            box.width > 0.55 * self.box.width and box.height > 0.4 * self.box.height
        )

    def is_slight(self, x_height: float) -> bool:
        width, height = self.box.width / x_height, self.box.height / x_height
        return height < 4 or (self._is_sparse and (width < 3 or max(width, height) < 12))

    def reach_to(self, line: Line) -> float:
        """How far along the line this drawing stands. Infinite if it is above or below it."""
        level = self.box.top - line.x_height <= line.box.bottom and line.box.top <= self.box.bottom
        if not level:
            return np.inf
        off_centre = abs(self.box.centre[1] - line.box.centre[1])
        return (_gap(self.box, line.box) + 0.1 * off_centre) / line.x_height

    def is_labelled_by(self, line: Line) -> bool:
        box, reach = line.box, LABEL_REACH * self.size
        if _gap(self.box, box) > reach or self.is_slight(self.size):
            return False
        if len(line.indices) > LONGEST_LABEL:
            # The classifier can mistake a part of the figure for a tall formula.
            tangled = box.height > 5 * self.size and contains(self.box, np.array([box.centre]))
            return tangled and len(line.indices) <= 3 * LONGEST_LABEL and not self._is_sparse
        if box.width > 0.7 * self.box.width:
            return False
        x, y = box.centre
        if self.box.left < x < self.box.right and self.box.top < y < self.box.bottom:
            return not self._is_sparse or len(line.indices) <= 4
        away = np.maximum(np.maximum(box[:2] - self._points, self._points - box[2:]), 0)
        beside = self.box.top < y < self.box.bottom
        return bool(np.hypot(*away.T).min() < reach) and (beside or len(line.indices) <= 4)


def contains(box: Box, points: Points) -> bool:
    x, y = (points.min(axis=0) + points.max(axis=0)) / 2
    return bool(box.left <= x <= box.right and box.top <= y <= box.bottom)


def find_drawings(
    ink: Sequence[Points], figures: Sequence[list[int]], size: float | None
) -> list[Drawing]:
    """Figures that lie close together make one drawing. On a page with no writing, all do."""
    if not figures:
        return []
    boxes = np.array([Box.around(ink[index] for index in figure) for figure in figures])
    extent = float((boxes[:, 2:].max(axis=0) - boxes[:, :2].min(axis=0)).max()) or 1.0
    reach = ONE_DRAWING * size if size else extent
    owner = np.arange(len(figures))
    for at, box in enumerate(boxes):
        gaps = np.maximum(boxes[:, :2] - box[2:], box[:2] - boxes[:, 2:]).max(axis=1)
        owner[np.isin(owner, owner[gaps <= reach])] = owner[at]
    drawings = []
    for number in dict.fromkeys(owner.tolist()):
        indices = sorted(i for at in np.flatnonzero(owner == number).tolist() for i in figures[at])
        drawings.append(Drawing(indices, [ink[index] for index in indices], size or extent / 50))
    return drawings


def _gap(one: Box, other: Box) -> float:
    across = max(one.left - other.right, other.left - one.right)
    return max(across, one.top - other.bottom, other.top - one.bottom, 0.0)
