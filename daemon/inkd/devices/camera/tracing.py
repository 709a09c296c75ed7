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
from inkd.devices.camera.pictures import Floats, Picture
from inkd.devices.camera.skeleton import Skeleton, find_skeleton
from inkd.devices.camera.surface import FreshInk

FIRST_TOLERANCE = 2.2
"""Pixels. The first match corrects the track, and shows how strict the second can be."""
LEAST_TOLERANCE = 0.7
TOLERANCE_IN_MISSES = 1.5
REVISIT_COST = 0.6
"""A second pass that left the line no wider was likely made in the air."""
CORRECTION_SECONDS = 0.15
LEAST_EXPLAINED = 0.5
"""A track that covers less of the ink written in its time is not the pen's."""
SMOOTHING_NODES = 0.9
CORNER_PIXELS = 0.35
CORNER_TRUST = 0.7
MISS_NODES = 5
NIB_RADIUS = 3.0
NIB_TAPER = 0.7
"""How fast the pen may widen behind its tip, up to BARREL_RADIUS."""
BARREL_RADIUS = 16.0


class Tracing(NamedTuple):
    strokes: list[Track]
    """In pixels, in writing order."""
    width: float = 0.0
    """Of the ink."""
    offset: Floats | None = None
    """From the band to the tip; None if the band was of no use."""
    explained: float = 0.0
    """The share of the ink that lies on the track."""


def trace(fresh: FreshInk, band: Track, known_offset: Floats | None = None) -> Tracing:
    if not (ink := find_skeleton(fresh)):
        return Tracing([])
    first = np.where(np.isfinite(ink.earliest), ink.earliest, ink.latest - 10)[~ink.old].min()
    band = band.between(first - 0.5, ink.latest[~ink.old].max() + 0.5)
    if found := find_tips(band, ink, known_offset):
        tips, offset = found
        darkness = _without_pen(fresh, tips, offset)
        bare = ink if darkness is None else find_skeleton(fresh._replace(darkness=darkness))
        if bare and (tracing := _along_track(bare, tips, offset)):
            return tracing
    trails = with_missed_ink(ink, [], None)
    return Tracing([_shaped(ink, trail, None) for trail in trails], ink.width)


def _without_pen(fresh: FreshInk, tips: Track, offset: Floats) -> Picture | None:
    """The ink, less what was only ever dark while the pen lay over it; None if that is nothing."""
    rows, columns = np.nonzero((fresh.darkness > 0) & np.isfinite(fresh.glimpsed_at))
    pen = np.ones(len(rows), bool)
    for times in (fresh.inked_at, fresh.glimpsed_at):
        away = (np.c_[columns, rows] - tips.at(times[rows, columns])) @ (1, 1j)
        away *= np.exp(-1j * np.angle(-offset @ (1, 1j)))
        radius = np.minimum(NIB_RADIUS + NIB_TAPER * (away.real + NIB_RADIUS), BARREL_RADIUS)
        pen &= np.abs(away.imag) < radius
    if not pen.any():
        return None
    darkness = fresh.darkness.copy()
    darkness[rows[pen], columns[pen]] = 0
    return darkness


def _along_track(ink: Skeleton, tips: Track, offset: Floats) -> Tracing | None:
    matcher = Matcher(ink)
    rough = FIRST_TOLERANCE * max(1.0, ink.width / 4)
    trails = matcher.match(tips, rough, np.zeros(len(ink.points)))
    tolls = REVISIT_COST * _revisited(ink, trails) * _plainness(ink)
    trails = without_hovering(ink, trails, densely(tips)[0])
    if not trails:
        return None
    tips = _corrected(tips, ink, trails)
    tolerance = np.clip(
        TOLERANCE_IN_MISSES * _usual_miss(ink, trails, tips), LEAST_TOLERANCE, rough
    )
    trails = without_hovering(ink, matcher.match(tips, tolerance, tolls), densely(tips)[0])
    tips = _corrected(tips, ink, trails)
    on_track = np.zeros(len(ink.points), bool)
    on_track[list(ink.around(node for trail in trails for node in trail.nodes))] = True
    sightings = np.searchsorted(tips.times, [ink.earliest - 0.1, ink.latest + 0.1])
    watched = ink.sure & (sightings[1] > sightings[0])
    if not trails or on_track[watched].sum() < LEAST_EXPLAINED * watched.sum():
        return None
    tips = densely(tips)[0]
    strokes = [_shaped(ink, trail, tips) for trail in with_missed_ink(ink, trails, tips)]
    return Tracing(strokes, ink.width, offset, float(on_track[~ink.old].mean()))


def _revisited(ink: Skeleton, trails: list[Trail]) -> Floats:
    visits = np.bincount([node for trail in trails for node in trail.nodes], minlength=len(ink.old))
    return (visits > 1).astype(float)


def _usual_miss(ink: Skeleton, trails: list[Trail], tips: Track) -> float:
    dense = densely(tips)[0]
    misses = [ink.points[trail.nodes] - dense.at(np.array(trail.times)) for trail in trails]
    return float(np.median(np.hypot(*np.concatenate(misses).T)))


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
    smooth = _smoothed(points, SMOOTHING_NODES)
    # Smoothing is for the pixel grid's steps. Ends and corners stay where they are.
    sharp = np.clip(np.hypot(*(smooth - points).T) / CORNER_PIXELS - 1, 0, 1)
    sharp[[0, -1]] = 1
    points = smooth + sharp[:, None] * (points - smooth)
    if tips is None:
        return Track(times, points)
    plain = _plainness(ink)[trail.nodes] * (1 - CORNER_TRUST * sharp)
    if np.ptp(times) > 0:
        # The pen goes on into a blot or a sharp corner while the match rests on one node.
        place = np.arange(len(times), dtype=float)
        extra = np.setdiff1d(tips.between(times[0], times[-1]).times, times)
        at = np.sort(np.r_[place, np.interp(extra, times, place)])
        times, plain, x, y = (np.interp(at, place, values) for values in (times, plain, *points.T))
        points = np.c_[x, y]
    misses = points - tips.at(times)
    weight = plain[:, None]
    usual = _smoothed(misses * weight, MISS_NODES) / (_smoothed(weight, MISS_NODES) + 0.05)
    trusted = (np.hypot(*misses.T) < ink.width + 1) & (np.diff(times, prepend=-np.inf) > 0)
    return Track(times, points + (1 - weight) * trusted[:, None] * (usual - misses))


def _smoothed(rows: Floats, sigma: float) -> Floats:
    kernel = cv2.getGaussianKernel(2 * int(3 * min(sigma, 100)) + 1, sigma)
    return np.asarray(cv2.filter2D(rows, -1, kernel, borderType=cv2.BORDER_REPLICATE), float)
