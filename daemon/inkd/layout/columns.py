"""Which lines stand one under the other."""

from collections.abc import Sequence

import numpy as np

from inkd.layout.lines import Line

COLUMN_BREAK = 12.0
"""A blank of this many x-heights ends a column."""


def find_columns(lines: Sequence[Line]) -> list[list[int]]:
    """Chains of lines that stand one under the other. A chain ends where it would fork."""
    if not lines:
        return []
    left, top, right, bottom = np.array([line.box for line in lines]).T
    middle = (top + bottom) / 2
    slope = np.array([line.slope for line in lines])
    centre = (left + right) / 2

    def neighbour(index: int, direction: int) -> int | None:
        shared = (np.maximum(left, left[index]) + np.minimum(right, right[index])) / 2
        level = middle + slope * (shared - centre)
        drop = direction * (level - middle[index] - slope[index] * (shared - centre[index]))
        blank = np.maximum(top - bottom[index], top[index] - bottom)
        near = (left <= right[index]) & (right >= left[index]) & (drop > 0)
        near &= blank < COLUMN_BREAK * lines[index].x_height
        if not near.any():
            return None
        nearest = int(np.where(near, drop, np.inf).argmin())
        abreast = near & (drop < drop[nearest] + 1.5 * lines[nearest].x_height)
        abreast &= (left > right[nearest]) | (right < left[nearest])
        return None if abreast.any() else nearest

    columns: list[list[int]] = []
    ending_with: dict[int, list[int]] = {}
    for index in np.argsort(middle, kind="stable").tolist():
        above = neighbour(index, -1)
        if above in ending_with and neighbour(above, 1) == index:
            column = ending_with.pop(above)
        else:
            columns.append(column := [])
        column.append(index)
        ending_with[index] = column
    return columns
