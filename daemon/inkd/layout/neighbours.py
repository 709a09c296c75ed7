"""Which strokes each stroke looks at. The work grows linearly with the page."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.int64]

SIDEWAYS, NEAREST = 3, 4
SLOTS = 2 + 2 * SIDEWAYS + 2 + NEAREST
"""The strokes written before and after, some to the left and right, above, below, and near."""
PATCH, CANDIDATES = 48, 256


def find_neighbours(boxes: Floats) -> Indices:
    """A row of `SLOTS` indices for each box. A slot with nothing in it holds the box itself."""
    everything = np.arange(len(boxes))
    table = np.empty((len(boxes), SLOTS), dtype=np.int64)
    table[:, 0] = np.maximum(everything - 1, 0)
    table[:, 1] = np.minimum(everything + 1, len(boxes) - 1)
    sides = np.ascontiguousarray(boxes.T)
    for patch in _patches((boxes[:, :2] + boxes[:, 2:]) / 2, everything):
        table[patch, 2:] = _choose(sides, patch, _candidates(sides, patch))
    return table


def _patches(centres: Floats, members: Indices) -> Iterator[Indices]:
    if len(members) <= PATCH:
        yield members
        return
    width, height = np.ptp(centres[members], axis=0)
    ranked = members[np.argsort(centres[members, int(2 * height > width)], kind="stable")]
    yield from _patches(centres, ranked[: len(ranked) // 2])
    yield from _patches(centres, ranked[len(ranked) // 2 :])


def _candidates(sides: Floats, patch: Indices) -> Indices:
    left, top, right, bottom = sides
    if len(left) <= CANDIDATES:
        return np.arange(len(left))
    x, y = (left[patch] + right[patch]) / 2, (top[patch] + bottom[patch]) / 2
    across = np.maximum(np.maximum(left - x.max(), x.min() - right), 0)
    down = np.maximum(np.maximum(top - y.max(), y.min() - bottom), 0)
    return np.sort(np.argpartition(across + 2 * down, CANDIDATES)[:CANDIDATES])


def _choose(sides: Floats, patch: Indices, candidates: Indices) -> Indices:
    left, top, right, bottom = sides[:, patch, None]
    lefts, tops, rights, bottoms = sides[:, candidates]
    gap_x = np.maximum(np.maximum(lefts - right, left - rights), 0)
    gap_y = np.maximum(np.maximum(tops - bottom, top - bottoms), 0)
    shift_x = (lefts + rights) / 2 - (left + right) / 2
    shift_y = (tops + bottoms) / 2 - (top + bottom) / 2
    far_x, far_y = np.abs(shift_x), np.abs(shift_y)
    gap_x[patch[:, None] == candidates] = np.inf

    sideways = gap_x + 0.2 * far_x + 4 * gap_y + 1.5 * far_y
    upright = 3 * gap_x + 0.1 * far_x + gap_y + 0.2 * far_y
    searches = [
        (np.where(shift_x < 0, sideways, np.inf), SIDEWAYS),
        (np.where(shift_x >= 0, sideways, np.inf), SIDEWAYS),
        (np.where(bottoms < (top + bottom) / 2, upright, np.inf), 1),
        (np.where(tops > (top + bottom) / 2, upright, np.inf), 1),
        (near := gap_x + gap_y + 0.2 * (far_x + far_y), NEAREST),
    ]
    rows, chosen = np.arange(len(patch)), []
    for cost, count in searches:
        for _ in range(count):
            best = cost.argmin(axis=1)
            found = np.isfinite(cost[rows, best])
            chosen.append(np.where(found, candidates[best], patch))
            cost[rows, best] = near[rows[found], best[found]] = np.inf
    return np.stack(chosen, axis=1)
