"""Fresh ink and the band's track in, strokes out.

The ink gives the shapes. The track gives order, direction and the breaks between strokes, and the
shape too where lines run together into a blot.
"""

from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.matching import Matcher, Trail, densely
from inkd.devices.camera.mending import with_missed_ink, without_hovering
from inkd.devices.camera.offset import find_tips
from inkd.devices.camera.pictures import Floats
from inkd.devices.camera.skeleton import Skeleton

TOLERANCES = (2.2, 1.5)
"""Pixels. The first match corrects the track for a stricter second one."""
CORRECTION_SECONDS = 0.15
LEAST_EXPLAINED = 0.5
"""A track that covers less of the ink written in its time is not the pen's."""
SMOOTHING_NODES = 0.9


class Tracing(NamedTuple):
    strokes: list[Track]
    """In pixels, in writing order."""
    offset: Floats | None = None
    """From the band to the tip; None if the band was of no use."""
    explained: float = 0.0
    """The share of the ink that lies on the track."""


def trace(ink: Skeleton, band: Track, known_offset: Floats | None = None) -> Tracing:
    fresh = ~ink.old
    first = np.where(np.isfinite(ink.earliest), ink.earliest, ink.latest - 10)[fresh].min()
    band = band.between(first - 0.5, ink.latest[fresh].max() + 0.5)
    if found := find_tips(band, ink, known_offset):
        tips, offset = found
        matcher = Matcher(ink)
        for tolerance in TOLERANCES:
            trails = matcher.match(tips, tolerance * max(1.0, ink.width / 4))
            trails = without_hovering(ink, trails, densely(tips)[0])
            tips = _corrected(tips, ink, trails)
        on_track = np.zeros(len(fresh), bool)
        on_track[list(ink.around(node for trail in trails for node in trail.nodes))] = True
        sightings = np.searchsorted(band.times, [ink.earliest - 0.1, ink.latest + 0.1])
        watched = fresh & (sightings[1] > sightings[0])
        if on_track[watched].sum() > LEAST_EXPLAINED * watched.sum():
            tips = densely(tips)[0]
            strokes = [_shaped(ink, trail, tips) for trail in with_missed_ink(ink, trails, tips)]
            return Tracing(strokes, offset, float(on_track[fresh].mean()))
    return Tracing([_shaped(ink, trail, None) for trail in with_missed_ink(ink, [], None)])


def _corrected(tips: Track, ink: Skeleton, trails: list[Trail]) -> Track:
    """The track, shifted at each moment by how far it missed the ink about then."""
    if not trails:
        return tips
    times = np.concatenate([trail.times for trail in trails])
    nodes = np.concatenate([trail.nodes for trail in trails])
    misses = ink.points[nodes] - densely(tips)[0].at(times)
    frames = np.minimum(np.searchsorted(tips.times, times), len(tips.times) - 1)
    sums = np.zeros((len(tips.times), 3))
    np.add.at(sums, frames, np.c_[misses, np.ones(len(nodes))] * _plainness(ink)[nodes, None])
    sums = _smoothed(sums, CORRECTION_SECONDS / float(np.median(np.diff(tips.times))))
    return Track(tips.times, tips.points + sums[:, :2] / (sums[:, 2:] + 0.1))


def _plainness(ink: Skeleton) -> Floats:
    """From 1 on a single line to 0 in a blot."""
    return np.clip(1 - (ink.widths / ink.width - 1.15) / 0.4, 0, 1)


def _shaped(ink: Skeleton, trail: Trail, tips: Track | None) -> Track:
    times, points = np.array(trail.times), ink.points[trail.nodes]
    if len(points) < 3:
        return Track(times, points)
    if tips:
        misses = points - tips.at(times)
        plain = _plainness(ink)[trail.nodes, None]
        usual = _smoothed(misses * plain, 3) / (_smoothed(plain, 3) + 0.05)
        trusted = np.hypot(*misses.T)[:, None] < ink.width + 1
        points = points + (1 - plain) * trusted * (usual - misses)
    smooth = _smoothed(points, SMOOTHING_NODES)
    smooth[[0, -1]] = points[[0, -1]]
    return Track(times, smooth)


def _smoothed(rows: Floats, sigma: float) -> Floats:
    kernel = cv2.getGaussianKernel(2 * int(3 * min(sigma, 100)) + 1, sigma)
    return np.asarray(cv2.filter2D(rows, -1, kernel, borderType=cv2.BORDER_REPLICATE), float)
