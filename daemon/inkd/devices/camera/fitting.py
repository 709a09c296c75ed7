"""Nudge strokes until a picture drawn from them matches the ink.

Between two frames the track cuts corners and ends short, most of all in small, quick writing. Each
pixel pulls its nearest stroke if it is darker than that stroke would make it, and else pushes.
"""

import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.pictures import Floats, Picture, smoothed, values_at
from inkd.devices.camera.surface import FreshInk
from inkd.ink.geometry import distances_along

ROUNDS = 10
REACH = 3.0
"""How many pixels beyond a stroke's edge ink may pull it."""
STIFFNESS = 0.8
"""In pixels along the stroke: how far a pull spreads."""
FAR_PULL = 0.12
"""Ink beyond the stroke's edge pulls too, though a small move would not cover it."""
DAMPING = 0.15
LONGEST_MOVE = 1.5
PROFILE_STEP = 0.5


def fitted(strokes: list[Track], fresh: FreshInk, width: float) -> list[Track]:
    strokes = [_evenly(stroke) for stroke in strokes]
    times, points = (np.concatenate(part) for part in zip(*strokes, strict=True))
    cuts = np.cumsum([len(stroke.times) for stroke in strokes])[:-1]
    # Near the hand, what is dark may be the pen, and what is light may be hidden.
    clear = values_at(fresh.clear_at, points) >= times
    shifts = np.zeros_like(points)
    for _ in range(ROUNDS if clear.any() else 0):
        pulls = _pulls(points + shifts, clear, fresh, width / 2 + REACH)
        shifts = np.concatenate(list(map(_moved, np.split(shifts, cuts), np.split(pulls, cuts))))
    return list(map(Track, np.split(times, cuts), np.split(points + shifts, cuts)))


def _evenly(stroke: Track) -> Track:
    """With a point every pixel."""
    along = distances_along(stroke.points)
    even = np.linspace(0, along[-1], int(along[-1]) + 2)
    times, x, y = (np.interp(even, along, values) for values in (stroke.times, *stroke.points.T))
    return Track(times, np.c_[x, y])


def _moved(shifts: Floats, pulls: Floats) -> Floats:
    """Smooth shifts keep a stroke from zigzagging to fill a line that is wider than usual."""
    moves = np.clip(pulls[:, :2] / (pulls[:, 2:] + DAMPING), -LONGEST_MOVE, LONGEST_MOVE)
    return smoothed(shifts + moves, STIFFNESS)


def _pulls(points: Floats, clear: Picture, fresh: FreshInk, reach: float) -> Floats:
    """For each point, the weighted sums of the pulls in x and y, and of their weights."""
    pixels, owners = _nearest_points(points, reach, fresh.darkness.shape)
    telling = (values_at(fresh.taken, pixels) == 0) & clear[owners]
    pixels, owners = pixels[telling], owners[telling]
    away = pixels - points[owners]
    distances, darkness = np.hypot(*away.T), values_at(fresh.darkness, pixels).astype(float)
    # The ink's own profile, whatever its width and the lens's blur.
    rings = (distances / PROFILE_STEP).astype(int)
    counts = np.maximum(np.bincount(rings, minlength=2), 1)
    profile = np.bincount(rings, darkness, len(counts)) / counts
    radii = (np.arange(len(profile)) + 0.5) * PROFILE_STEP
    excess = (darkness - np.interp(distances, radii, profile)) / max(profile.max(), 1)
    slope = np.abs(np.gradient(profile, radii)) / max(profile.max(), 1)
    weights = np.interp(distances, radii, slope)
    forces = away * (excess * (weights + FAR_PULL) / np.maximum(distances, 0.3))[:, None]
    return np.transpose(
        [np.bincount(owners, part, len(points)) for part in (*forces.T, weights**2)]
    )


def _nearest_points(points: Floats, reach: float, shape: tuple[int, ...]) -> tuple[Floats, Picture]:
    """The pixels within reach of the points, and the number of the nearest point to each."""
    side = np.arange(-round(reach), round(reach) + 1)
    disc = np.array([(x, y) for x in side for y in side if x * x + y * y <= reach**2])
    x, y = np.clip(np.rint(points)[:, None] + disc, 0, np.array(shape[::-1]) - 1).transpose(2, 0, 1)
    squares = (x - points[:, :1]) ** 2 + (y - points[:, 1:]) ** 2
    numbers, least = (y * shape[1] + x).astype(int), np.full(shape[0] * shape[1], np.inf)
    np.minimum.at(least, numbers.ravel(), squares.ravel())
    nearest = squares == least[numbers]
    return np.c_[x[nearest], y[nearest]], np.nonzero(nearest)[0]
