"""Learn a pen and a view from a few seconds of writing."""

import colorsys
from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.band import BandTracker, Track
from inkd.devices.camera.calibration import BandColour, Calibration, Pair
from inkd.devices.camera.pictures import Floats, Picture, halved
from inkd.devices.camera.sheet import find_corners, is_sheet_shaped
from inkd.devices.camera.skeleton import find_skeleton
from inkd.devices.camera.surface import Surface
from inkd.devices.camera.tracing import trace
from inkd.devices.camera.view import take_apart
from inkd.devices.camera.watcher import LOOK_SECONDS
from inkd.errors import InkdError

# Skin is a pale orange, so warm colours must be stronger to count.
TRIED_COLOURS = [BandColour(hue, 22, 0.68 if hue <= 30 else 0.4) for hue in range(0, 360, 30)]
LEARNT_SPREAD = 24
LEAST_NODES = 40
LEAST_EXPLAINED = 0.7
TOUCH_SECONDS = 1.2
TOUCH_WANDER = 3.0
TOUCHES_APART = 40.0
"""Pixels, as is the wander of a pen that is held still."""


class SurveyError(InkdError):
    """What was seen does not suffice."""


class Survey(NamedTuple):
    calibration: Calibration
    explained: float
    """The share of the ink that lay on the band's track."""


def survey(frames: Iterable[tuple[float, Picture]], *, touched: bool = False) -> Survey:
    """Follow every colour, and take for the band the one whose track best explains the ink.

    With `touched`, the first four places where the pen rests are the corners.
    """
    trackers = [BandTracker(colour) for colour in TRIED_COLOURS]
    surface, looked_at = None, -np.inf
    for now, frame in frames:
        half = halved(frame)
        hsv = cv2.cvtColor(half, cv2.COLOR_BGR2HSV)
        for tracker in trackers:
            tracker.see(now, frame, hsv)
        if now - looked_at >= LOOK_SECONDS:
            looked_at, view = now, take_apart(frame, half)
            if not (surface and surface.look(now, view)):
                surface = Surface(now, view)
    if (
        not surface
        or not (ink := find_skeleton(fresh := surface.fresh_ink()))
        or len(ink.points) < LEAST_NODES
    ):
        raise SurveyError("too little ink appeared; write a few words with a dark marker")

    tracings = [(trace(fresh, tracker.track), tracker) for tracker in trackers]
    (_, _, offset, explained, _), tracker = max(
        tracings,
        # Of two colours on one pen, the nearer to the tip sways less.
        key=lambda pair: (
            0 if pair[0].offset is None else pair[0].explained - np.hypot(*pair[0].offset) / 2000
        ),
    )
    if offset is None or explained < LEAST_EXPLAINED:
        raise SurveyError(
            "no coloured band followed the ink; wrap bright tape near the tip, below the fingers"
        )
    corners, sides = (
        (touched_places(tracker.track) + offset, 4)
        if touched
        else find_corners(surface.emptiest, ink.points)
    )
    tip_offset, a, b, c, d = map(_pair, np.r_[[offset], corners] / surface.level.shape[1])
    calibration = Calibration(
        band=_colour_of(tracker.shade),
        tip_offset=tip_offset,
        corners=(a, b, c, d) if sides == 4 else None,
    )
    return Survey(calibration, explained)


def touched_places(band: Track) -> Floats:
    places: list[Floats] = []
    for now in band.times:
        times, points = band.between(now - TOUCH_SECONDS, now)
        middle = np.median(points, axis=0)
        still = np.ptp(times) > 0.9 * TOUCH_SECONDS and np.abs(points - middle).max() < TOUCH_WANDER
        if still and all(np.hypot(*(middle - place)) > TOUCHES_APART for place in places):
            places.append(middle)
    if len(places) < 4:
        raise SurveyError(
            f"the pen rested on {len(places)} corners, not 4; hold it still for longer"
        )
    if not is_sheet_shaped(corners := np.array(places[:4])):
        raise SurveyError(
            "the four touches do not go clockwise round a sheet; begin at its top left"
        )
    return corners


def _colour_of(shade: Floats) -> BandColour:
    hue, saturation, _ = colorsys.rgb_to_hsv(*shade[::-1].tolist())
    share = 0.8 if not 50 < hue * 360 < 340 else 0.55
    return BandColour(round(hue * 360), LEARNT_SPREAD, round(share * saturation, 2))


def _pair(point: Floats) -> Pair:
    return round(float(point[0]), 4), round(float(point[1]), 4)
