"""Plain shapes that are known by their geometry: the angles and the backslash of tags."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import path_length
from inkd.layout.features import even_paths

STRAIGHT = 1.12
"""The longest path between two points that still counts as straight, against their distance."""
BACKSLASH_LEAN = (0.25, 1.4)  # width against height


def angle_direction(ink: Sequence[Points]) -> Points:
    """For each stroke: -1 if it is a `<`, 1 if it is a `>`, and else 0."""
    paths = even_paths(ink)
    x, y = paths[..., 0], paths[..., 1]
    width, height = np.ptp(x, axis=1), np.ptp(y, axis=1)
    upright = np.abs(y[:, -1] - y[:, 0]) > np.maximum(0.8 * height, 0.3 * width)
    directions = np.zeros(len(ink))
    for index in np.flatnonzero(upright & (width > 0.35 * height)):
        path = paths[index]
        for direction in (-1, 1):
            tip = int(np.argmax(direction * x[index]))
            legs = path[[0, -1]] - path[tip]
            reaching = (np.abs(legs[:, 0]) > 0.5 * width[index]).all()
            if reaching and path_length(path) < STRAIGHT * np.hypot(*legs.T).sum():
                directions[index] = direction
    return directions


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
