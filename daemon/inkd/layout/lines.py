"""Find the lines of a page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.baseline import fit_ruling


@dataclass(frozen=True, slots=True)
class Line:
    """A line of prose, or a formula with all its storeys."""

    indices: tuple[int, ...]
    """Its strokes, in writing order."""
    box: Box
    baseline: float
    """The baseline's y at `box.left`."""
    slope: float
    """Negative for a rising line, since y points down."""
    x_height: float

    def baseline_at(self, x: float) -> float:
        return self.baseline + self.slope * (x - self.box.left)


def line_of(strokes: Sequence[Points], indices: Sequence[int]) -> Line:
    """Measure the strokes that are known to make up one line."""
    ink = [strokes[index] for index in indices]
    return Line(tuple(indices), Box.around(ink), *fit_ruling(ink))


def find_lines(strokes: Sequence[Points]) -> list[Line]:
    """Lines from top to bottom. Every stroke is in exactly one."""
    if not len(strokes):
        return []
    boxes = np.array([[*s.min(axis=0), *s.max(axis=0)] for s in strokes])
    heights = boxes[:, 3] - boxes[:, 1]
    size = float(np.quantile(heights, 0.7)) or 1.0
    middles = np.array([s[:, 1].mean() for s in strokes])
    groups: list[list[int]] = []
    ends = np.zeros((len(strokes), 2))
    for index in sorted(range(len(strokes)), key=lambda i: (heights[i] < 0.4 * size, boxes[i, 0])):
        small = heights[index] < 0.4 * size
        if small and groups:
            placed = np.array([i for group in groups for i in group])
            gap = np.maximum(
                0,
                np.maximum(boxes[placed, 0] - boxes[index, 2], boxes[index, 0] - boxes[placed, 2]),
            )
            near = placed[
                np.argmin(gap / 2 + np.abs(middles[placed] - middles[index] - 0.2 * size))
            ]
            next(group for group in groups if near in group).append(index)
            continue
        off = np.abs(ends[: len(groups), 1] - middles[index])
        off[boxes[index, 0] - ends[: len(groups), 0] > 8 * size] = np.inf
        if len(off) and off.min() < 1.1 * size:
            best = int(off.argmin())
            groups[best].append(index)
            ends[best] = (
                max(ends[best, 0], boxes[index, 2]),
                0.7 * ends[best, 1] + 0.3 * middles[index],
            )
        else:
            ends[len(groups)] = boxes[index, 2], middles[index]
            groups.append([index])
    lines = [line_of(strokes, sorted(group)) for group in groups]
    return sorted(lines, key=lambda line: line.baseline)
