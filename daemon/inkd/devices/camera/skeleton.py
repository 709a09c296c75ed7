"""The centre lines of fresh ink, as a graph."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from inkd.devices.camera.pictures import Floats, Picture, above, grown, smoothed, values_at
from inkd.devices.camera.surface import FAINTEST_INK, FreshInk

ZOOM = 2
"""Thinning works on a finer grid than the camera's, so that small loops stay open."""
CELL = 3
"""Connected pixels in one square of this side, on the fine grid, make one node."""
BRIDGE = 5
"""Old ink within so many pixels is included, since a new stroke may run through it."""
LEAST_STRENGTH = 0.4
"""A blot that never reaches this share of the ink's darkness is a smudge or a printed rule."""
EDGE_LEVEL = 0.55
"""A line ends where it falls to this share of the darkness at its middle."""
SMOOTHING_NODES = 0.9
CORNER_PIXELS = 0.35
RING = ((0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1))


@dataclass(frozen=True, eq=False)
class Skeleton:
    points: Floats
    neighbours: list[list[int]]
    widths: Floats
    """How wide the ink is at each node. It is wider than `width` where lines run together."""
    width: float
    earliest: Floats
    """Each node was inked between `earliest` and `latest`."""
    latest: Floats
    old: NDArray[np.bool_]
    sure: NDArray[np.bool_]

    def shape_of(self, line: list[int]) -> Floats:
        """The points of a path, without the pixel grid's steps. Ends and corners stay in place."""
        points = self.points[line]
        smooth = smoothed(points, SMOOTHING_NODES)
        sharp = np.clip(np.hypot(*(smooth - points).T) / CORNER_PIXELS - 1, 0, 1)
        sharp[[0, -1]] = 1
        return np.asarray(smooth + sharp[:, None] * (points - smooth), float)

    def around(self, nodes: Iterable[int]) -> set[int]:
        """The nodes and their neighbours."""
        return {other for node in nodes for other in (node, *self.neighbours[node])}


def find_skeleton(ink: FreshInk) -> Skeleton | None:
    fresh = above(cv2.GaussianBlur(ink.darkness, (3, 3), 0), FAINTEST_INK)
    if not cv2.countNonZero(fresh):
        return None
    left, top, width, height = cv2.boundingRect(grown(fresh, BRIDGE + 2))
    window = np.s_[top : top + height, left : left + width]
    surest = ink.darkness[fresh & ink.sure > 0]
    strength = float(np.percentile(surest if len(surest) else ink.darkness[fresh > 0], 75))
    darkness = cv2.max(ink.darkness[window], ink.taken[window] & grown(fresh[window], BRIDGE))
    inked = np.pad(_inked(darkness, strength), 1)
    centre = _thinned(inked)
    if not centre.any():
        return None
    fine, neighbours = _graph(centre)
    widths = values_at(grown(cv2.distanceTransform(inked, cv2.DIST_L2, 5), 1), fine)
    widths = (2 * widths.astype(float) - 1) / ZOOM
    points = (fine - 0.5) / ZOOM - 0.5 + (left, top)
    latest = values_at(ink.inked_at, points)
    earliest = values_at(ink.blank_at, points)
    old = values_at(ink.taken, points) > FAINTEST_INK
    # A centre line can pass over a pixel that was too faint to be timed.
    untimed = old | (earliest > latest)
    latest = np.where(untimed, latest.max(), latest)
    earliest = np.where(untimed, -np.inf, earliest)
    sure = (values_at(ink.sure, points) > 0) & ~old
    if old.all():
        return None
    usual = float(np.percentile(widths, 40))
    return Skeleton(points, neighbours, widths, usual, earliest, latest, old, sure)


def _inked(darkness: Picture, strength: float) -> Picture:
    """Ones on the fine grid, where darkness is over half of that at the nearest line's middle."""
    fine = cv2.resize(darkness, None, fx=ZOOM, fy=ZOOM, interpolation=cv2.INTER_CUBIC)
    fine = cv2.GaussianBlur(fine, (0, 0), 1.0)
    # Sharpening undoes some of the lens's blur, which fills the gaps between close lines.
    sharp = cv2.addWeighted(fine, 1.8, cv2.GaussianBlur(fine, (0, 0), 3.0), -0.8, 0)
    peaks = cv2.blur(grown(sharp, 2 * ZOOM), (5, 5))
    inked = ((sharp > EDGE_LEVEL * peaks) & (fine > FAINTEST_INK)).astype(np.uint8)
    strong = fine >= max(LEAST_STRENGTH * strength, 1.5 * FAINTEST_INK)
    blots: Picture
    holes: Picture
    count, blots = cv2.connectedComponents(inked)
    kept = np.bincount(blots[strong], minlength=count) >= ZOOM**2
    kept[0] = False
    inked = kept[blots].astype(np.uint8)
    # Noise leaves pinholes in broad lines, and each would thin to a loop.
    count, holes, sizes, _ = cv2.connectedComponentsWithStats(1 - inked, connectivity=4)
    filled: Picture = inked | (sizes[:, cv2.CC_STAT_AREA] < 3)[holes]
    return filled


def _removable() -> list[Picture]:
    """Guo and Hall's (1989) two passes, as tables over the 256 neighbourhoods of a pixel."""
    n, ne, e, se, s, sw, w, nw = ((np.arange(256) >> bit & 1).astype(bool) for bit in range(8))
    pieces = np.sum([~n & (ne | e), ~e & (se | s), ~s & (sw | w), ~w & (nw | n)], axis=0)
    sides = np.minimum(
        np.sum([nw | n, ne | e, se | s, sw | w], axis=0),
        np.sum([n | ne, e | se, s | sw, w | nw], axis=0),
    )
    simple = (pieces == 1) & (sides >= 2) & (sides <= 3)
    return [simple & ~((s | sw | ~nw) & w), simple & ~((n | ne | ~se) & e)]


def _thinned(inked: Picture) -> Picture:
    picture = inked.copy()
    flat = picture.reshape(-1)
    steps = np.array([dy * picture.shape[1] + dx for dx, dy in RING])
    alive, tables, count = np.flatnonzero(flat), _removable(), -1
    while count != len(alive):
        count = len(alive)
        for table in tables:
            doomed = table[flat[alive[:, None] + steps] @ (1 << np.arange(8))]
            flat[alive[doomed]] = 0
            alive = alive[~doomed]
    return picture


def _graph(centre: Picture) -> tuple[Floats, list[list[int]]]:
    rows, columns = np.nonzero(centre)
    # With a gutter between the cells, each connected piece of a cell gets its own label.
    spaced = np.zeros([side + side // CELL + 1 for side in centre.shape], np.uint8)
    places = rows + rows // CELL, columns + columns // CELL
    spaced[places] = 1
    nodes = cv2.connectedComponents(spaced)[1][places] - 1
    sizes = np.bincount(nodes)
    points = np.stack([np.bincount(nodes, axis) / sizes for axis in (columns, rows)], axis=1)
    node_at = np.full(centre.shape, -1, np.int32)
    node_at[rows, columns] = nodes
    linked: list[set[int]] = [set() for _ in sizes]
    for dx, dy in RING:
        others = node_at[rows + dy, columns + dx]
        apart = (others >= 0) & (others != nodes)
        for node, other in zip(nodes[apart].tolist(), others[apart].tolist(), strict=True):
            linked[node].add(other)
    return points, [sorted(others) for others in linked]
