"""Follow the coloured band on the pen."""

import math
from collections import deque
from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.calibration import BandColour
from inkd.devices.camera.pictures import Floats, Picture, square

DARKEST = 45
"""Below this brightness, hue is noise."""
LEAST_AREA = 7
"""In pixels of the half-size picture."""
LARGEST_SHARE = 0.2
"""A blob longer than this share of the picture is a sleeve or a folder."""
FIXTURE_RATE = 0.01
"""How fast, a frame, something of the band's colour that stays put turns into background."""
FIXED = 0.8
OPENING_SECONDS = 2.0
BLINK_SECONDS = 0.1
LOYALTY = 3.0
"""How much better another blob must look before the one being followed is dropped."""
REMEMBERED_FRAMES = 30 * 180


class Track(NamedTuple):
    times: Floats
    points: Floats

    def at(self, times: Floats) -> Floats:
        return np.stack([np.interp(times, self.times, axis) for axis in self.points.T], axis=1)

    def between(self, first: float, last: float) -> "Track":
        within = (self.times >= first) & (self.times <= last)
        return Track(self.times[within], self.points[within])


class BandTracker:
    def __init__(self, colour: BandColour) -> None:
        self._colour = colour
        self.seen_at = math.inf
        """When the band was last seen, or else when the search began."""
        self._began = math.inf
        self._fixtures: Picture | None = None
        self._sightings: deque[tuple[float, float, float]] = deque(maxlen=REMEMBERED_FRAMES)
        self._shades: deque[Picture] = deque(maxlen=REMEMBERED_FRAMES)

    @property
    def shade(self) -> Floats:
        """The band's usual blue, green and red."""
        return np.asarray(np.median(self._shades, axis=0), float)

    def place_at(self, now: float) -> tuple[float, float] | None:
        """Where the band is, if it was seen just now."""
        recent = self._sightings and now - self._sightings[-1][0] < BLINK_SECONDS
        return self._sightings[-1][1:] if recent else None

    @property
    def track(self) -> Track:
        table = np.array(self._sightings).reshape(-1, 3)
        return Track(table[:, 0], table[:, 1:])

    def see(self, now: float, frame: Picture, half_hsv: Picture) -> None:
        self.seen_at, self._began = min(self.seen_at, now), min(self._began, now)
        coloured = cv2.erode(self._coloured(half_hsv), square(2))
        coloured = cv2.dilate(coloured, square(2), anchor=(0, 0))
        if self._fixtures is None:
            self._fixtures = coloured.astype(np.float32)
        outlines, _ = cv2.findContours(coloured, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
        best, best_merit = None, 0.0
        for outline in outlines:
            x, y, width, height = cv2.boundingRect(outline)
            if width * height < LEAST_AREA or max(width, height) > LARGEST_SHARE * max(
                coloured.shape
            ):
                continue
            window = np.s_[y : y + height, x : x + width]
            blob = coloured[window]
            framed = cv2.copyMakeBorder(blob, 1, 1, 1, 1, cv2.BORDER_CONSTANT)
            depth = cv2.distanceTransform(framed, cv2.DIST_L2, 3)[1:-1, 1:-1]
            _, thickness, _, (core_x, core_y) = cv2.minMaxLoc(depth)
            core = np.array([x + core_x, y + core_y]) * 2 + 1
            merit = min(thickness, 4) ** 2 * cv2.mean(half_hsv[window], blob)[1]
            fixed = cv2.mean(self._fixtures[window], blob)[0] / 255
            # In the first frames, a pen that waits looks as fixed as anything else.
            if fixed > FIXED and now > self._began + OPENING_SECONDS:
                continue
            merit *= 1 - 0.95 * fixed
            if self._sightings and now - self._sightings[-1][0] < 0.5:
                jump = math.dist(core, self._sightings[-1][1:])
                merit *= 1 + (LOYALTY - 1) * math.exp(-jump / 30)
            if merit > best_merit:
                best, best_merit = (core, thickness, max(width, height)), merit
        cv2.accumulateWeighted(coloured, self._fixtures, FIXTURE_RATE)
        if best and (centre := self._centre(frame, *best)):
            self._sightings.append((now, *centre))
            self.seen_at = now

    def _coloured(self, hsv: Picture) -> Picture:
        colour = self._colour
        low, high = ((colour.hue + side * colour.spread) % 360 / 2 for side in (-1, 1))
        floor = (255 * colour.least_saturation, DARKEST)

        def hues(first: float, last: float) -> Picture:
            return cv2.inRange(hsv, np.array((first, *floor)), np.array((last, 255.0, 255.0)))

        return hues(low, high) if low < high else hues(low, 180) | hues(0, high)

    def _centre(
        self, frame: Picture, core: Picture, thickness: float, length: int
    ) -> tuple[float, float] | None:
        """To a fraction of a pixel, and unmoved by ink of the same colour that touches the band."""
        reach = 2 * length + 4
        left, top = np.maximum(core - reach, 0)
        patch = frame[top : core[1] + reach, left : core[0] + reach].astype(np.float32)
        x, y = core - (left, top)
        shade = patch[max(y - 2, 0) : y + 2, max(x - 2, 0) : x + 2].mean(axis=(0, 1))
        tint = shade - shade.mean()
        if tint @ tint < 400:
            return None
        weight = np.clip(patch @ (tint / (tint @ tint)) * 2.5 - 0.9, 0, 1)
        side = max(3, int(2.7 * (thickness - 0.5)) | 1)
        disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))
        weight = cv2.morphologyEx(weight, cv2.MORPH_OPEN, disc)
        _, parts = cv2.connectedComponents((weight > 0).astype(np.uint8))
        moments = cv2.moments(weight * (parts == parts[y, x]))
        if moments["m00"] < 2 * LEAST_AREA:
            return None
        self._shades.append(shade)
        return left + moments["m10"] / moments["m00"], top + moments["m01"] / moments["m00"]
