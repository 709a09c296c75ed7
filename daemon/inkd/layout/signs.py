"""Plain shapes that are known by their geometry: the angles and the backslash of tags."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import path_length
from inkd.layout.features import Shapes, even_paths

STRAIGHT = 1.12
"""The longest path between two points that still counts as straight, against their distance."""
HOOKED = 1.4
"""The same for the legs of an angle, which the pen often begins or ends with a hook."""
BACKSLASH_LEAN = (0.25, 1.4)  # width against height


def angle_direction(shapes: Shapes) -> Points:
    """For each stroke: -1 if it may be a `<`, 1 if it may be a `>`, and else 0."""
    paths, (width, height) = shapes.paths, shapes.sides.T
    drop = np.abs(paths[:, -1, 1] - paths[:, 0, 1])
    upright = (drop > np.maximum(0.7 * height, 0.3 * width)) & (width > 0.4 * height)
    directions = np.zeros(len(paths))
    for direction in (-1, 1):
        tips = paths[np.arange(len(paths)), np.argmax(direction * paths[..., 0], axis=1)]
        legs = paths[:, [0, -1]] - tips[:, None]
        reaching = (np.abs(legs[..., 0]) > 0.3 * width[:, None]).all(axis=1)
        straight = shapes.lengths < HOOKED * np.hypot(legs[..., 0], legs[..., 1]).sum(axis=1)
        # One leg rises and the other falls, which those of a 7 and an L do not.
        forked = legs[:, 0, 1] * legs[:, 1, 1] < -0.1 * height**2
        directions[upright & reaching & straight & forked] = direction
    return directions


def is_sharp(points: Points) -> bool:
    """Whether an angle is too wide for a bracket, and its legs too straight for a `c`."""
    ends, (width, height) = points[[0, -1]], np.ptp(points, axis=0)
    by_way_of = np.linalg.norm(points[:, None] - ends, axis=2).sum(axis=1)
    return bool(width > 0.55 * height and path_length(points) < STRAIGHT * by_way_of.max())


def is_backslash(ink: Sequence[Points], index: int, line: Sequence[int]) -> bool:
    """Straight, falling to the right, as tall as a letter, and not part of an x, k or N."""
    points = ink[index]
    across, down = points[-1] - points[0]
    if across * down <= 0 or not BACKSLASH_LEAN[0] < across / down < BACKSLASH_LEAN[1]:
        return False
    others = [ink[other] for other in line if other != index]
    if not others or path_length(points) > STRAIGHT * np.hypot(across, down):
        return False
    if abs(down) < 0.9 * np.median([np.ptp(other[:, 1]) for other in others]):
        return False
    paths = even_paths([points, *others])
    offsets = paths[1:].reshape(-1, 1, 2) - paths[0, ::3]
    return bool(np.hypot(offsets[..., 0], offsets[..., 1]).min() > 0.12 * abs(down))
