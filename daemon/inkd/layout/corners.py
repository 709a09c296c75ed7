"""The gesture that begins and ends mathematics (Dimitriadis and López Coronado, 1995).

A corner like ⌜ opens a formula and one like ⌟ closes it. No notation pairs these two, and both
must stand clear of the ink between them, so an `r`, a `Γ` or a floor bracket does not fire.
"""

from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.layout.features import Shapes

LONGER_LEG = 2.2
"""How many times as long as the other one leg may be."""
STRAYING = 0.27
"""How far the pen may stray from the two sides of the corner's box, as a share of it."""
SHORTEST_LEG = 0.3
"""As a share of the height of the strokes that the corners enclose."""
MOST_CORNERS = 200


class Enclosure(NamedTuple):
    corners: list[int]
    contents: list[int]
    displayed: bool
    """The opening corner is doubled."""


def find_enclosures(shapes: Shapes) -> list[Enclosure]:
    paths, sides, low, high = shapes.paths, shapes.sides, shapes.boxes[:, :2], shapes.boxes[:, 2:]
    square = np.flatnonzero(sides.max(axis=1) < LONGER_LEG * sides.min(axis=1))
    square = square[shapes.lengths[square] < 1.4 * sides[square].sum(axis=1)]
    units = (paths[square] - low[square, None]) / sides[square, None]
    openings, closings = square[_is_corner(units)], square[_is_corner(1 - units)]
    if not 0 < len(openings) <= MOST_CORNERS or not 0 < len(closings) <= MOST_CORNERS:
        return []

    middles, used = (low + high) / 2, np.zeros(len(paths), dtype=bool)
    enclosures = []
    pairs = [
        (one, other) for one in openings for other in closings if (low[one] < low[other]).all()
    ]
    for opening, closing in sorted(pairs, key=lambda pair: np.prod(high[pair[1]] - low[pair[0]])):
        if used[opening] or used[closing]:
            continue
        leg = sides[opening].max()
        twins = [one for one in openings if np.abs(low[one] - low[opening]).max() < 0.8 * leg]
        ends = [one for one in closings if np.abs(high[one] - high[closing]).max() < 0.8 * leg]
        start, stop = low[twins].min(axis=0), high[ends].max(axis=0)
        inside = ((middles > start) & (middles < stop)).all(axis=1)
        inside[twins + ends] = False
        if not inside.any() or used[inside].any():
            continue
        letter = np.quantile(sides[inside, 1], 0.7)
        clear = (low[inside] > start + 0.05 * letter).all() and (high[inside] < stop).all()
        sizeable = min(leg, sides[closing].max()) > SHORTEST_LEG * letter
        if (
            clear
            and sizeable
            and not any(_touches(paths, low, high, x, twins + ends) for x in twins + ends)
        ):
            corners = [int(index) for index in twins + ends]
            enclosures.append(Enclosure(corners, np.flatnonzero(inside).tolist(), len(twins) > 1))
            used[corners] = used[inside] = True
    return enclosures


def _is_corner(shapes: Points) -> np.ndarray:
    """Whether each path, scaled to the unit square, runs along its left and top sides."""
    ends = shapes[:, [0, -1]]
    x, y = shapes[..., 0], shapes[..., 1]
    hugging = np.minimum(x, y).max(axis=1) < STRAYING
    sharp = (x + y).min(axis=1) < STRAYING
    direct = np.abs(np.diff(shapes, axis=1)).sum(axis=(1, 2)) < 2.6
    found: np.ndarray = hugging & sharp & direct & (ends.max(axis=1) > 0.9).all(axis=1)
    return found


def _touches(paths: Points, low: Points, high: Points, corner: int, others: list[int]) -> bool:
    """A corner that meets other ink is part of a letter or of a drawing."""
    reach = 0.1 * (high[corner] - low[corner]).max()
    near = ((low < high[corner] + reach) & (high > low[corner] - reach)).all(axis=1)
    near[others] = False
    offsets = paths[near].reshape(-1, 1, 2) - paths[corner]
    return bool((np.abs(offsets).max(axis=2) < reach).any())
