"""Follow a pen that has no band, by its dark end.

Ink stays, so what is darker now than it will be a moment later is not ink, and may be the pen.
"""

from collections import deque
from functools import reduce
from itertools import islice
from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.band import REMEMBERED_FRAMES, Track
from inkd.devices.camera.pictures import (
    Floats,
    Picture,
    above,
    doubled,
    grown,
    halved,
    square,
    values_at,
    without_lines,
)
from inkd.devices.camera.view import WIDEST_LINE

FRAMES_AHEAD, EVERY = 24, 3
SKIN_TINT = 22
"""How much more saturated than the paper a hand is, out of 255."""
FORGETTING = 0.02
"""How fast, a frame, the desk that a moved sheet uncovers ceases to count as a hand."""
LEAST_HAND = 0.005
"""As a share of the picture."""
FAINTEST_NIB = 45
NIB_SHARE = 0.5
"""Of the darkest part of the pen. Its shadow stays below that."""
POINT_LENGTH = 1.5
"""In pixels at half size: how much of the pen's end gives its place."""
MOST_ENDS = 4
CROSSED_INK = 7
"""Where the pen lies over ink it is not seen. Gaps this wide are closed."""
NEAR_INK = 14.0
LONG_MOVE = 45.0
"""Pixels in a frame. A move this long costs as much as a sighting near the ink is worth."""
LONGEST_GAP = 8
BREAK_COST = 4.0
BAND_FROM_END = 12.0


class _Glimpse(NamedTuple):
    time: float
    lines: Picture
    """At half size: white, but for what is dark and slim."""
    paper: Picture
    """The same, but black under the hand, which hides ink and does not remove it."""
    hand: Picture
    """A mask at quarter size."""


class NibTracker:
    def __init__(self) -> None:
        self.seen_at = -np.inf
        """When a hand was last seen."""
        self._ahead: deque[_Glimpse] = deque()
        self._ends: deque[tuple[float, complex, Floats]] = deque(maxlen=REMEMBERED_FRAMES)
        self._palest: Picture | None = None

    def see(self, now: float, half_grey: Picture, half_hsv: Picture) -> None:
        lit = without_lines(half_grey, round(1.5 * WIDEST_LINE * max(half_grey.shape)))
        lines = cv2.divide(half_grey, lit, scale=255)
        tint = cv2.medianBlur(halved(cv2.extractChannel(half_hsv, 1)), 5).astype(np.float32)
        palest = tint if self._palest is None else self._palest + FORGETTING
        self._palest = cv2.min(palest, cv2.blur(tint, (5, 5)))
        hand = cv2.compare(tint, self._palest + SKIN_TINT, cv2.CMP_GT)
        self._ahead.append(_Glimpse(now, lines, lines & ~doubled(grown(hand, 1)), hand))
        if len(self._ahead) > FRAMES_AHEAD:
            self._settle_oldest()

    def finish(self) -> None:
        """Make do with the frames that have come."""
        while len(self._ahead) > 1:
            self._settle_oldest()

    def track(self, since: float, ink: Picture) -> Track:
        """Where a band would have been, by the smoothest way of ends near the mask of the ink."""
        frames = [frame for frame in self._ends if frame[0] >= since]
        if not frames:
            return Track(np.zeros(0), np.zeros((0, 2)))
        times, hands, ends = (np.array(column) for column in zip(*frames, strict=True))
        away = cv2.distanceTransform(~ink, cv2.DIST_L2, 3)
        beyond = values_at(away, ends[..., :2].reshape(-1, 2)).reshape(len(ends), -1) / NEAR_INK
        worth = ends[..., 2] * np.clip(2 - beyond, -1, 1) - (ends[..., 2] == 0)
        rows, columns = _best_way(ends[..., :2] @ (1, 1j), worth)
        points = ends[rows, columns, :2]
        back = np.angle((hands[rows] - points @ (1, 1j)).sum())
        return Track(times[rows], points + BAND_FROM_END * np.array([np.cos(back), np.sin(back)]))

    def _settle_oldest(self) -> None:
        time, lines, _, hand = self._ahead.popleft()
        mass = cv2.moments(hand, binaryImage=True)
        if mass["m00"] > LEAST_HAND * hand.size:
            later = islice(reversed(self._ahead), 0, None, EVERY)
            pen = cv2.subtract(reduce(cv2.max, (other.paper for other in later)), lines)
            middle = 2 * complex(mass["m10"], mass["m01"]) / mass["m00"]
            self._ends.append((time, 2 * middle, _far_ends(pen, middle)))
            self.seen_at = time


def _far_ends(pen: Picture, hand: complex) -> Floats:
    """For the largest dark things: x and y of the end away from the hand, and a weight up to 1."""
    level = max(NIB_SHARE * cv2.minMaxLoc(cv2.blur(pen, (2, 2)))[1], FAINTEST_NIB)
    dark = cv2.morphologyEx(above(pen, level), cv2.MORPH_CLOSE, square(CROSSED_INK))
    outlines, _ = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    ends = np.zeros((MOST_ENDS, 3))
    for end, outline in zip(ends, sorted(outlines, key=len, reverse=True), strict=False):
        rim = outline[:, 0] @ (1, 1j)
        x, y = outline[np.abs(rim - hand).argmax(), 0]
        left, top = max(x - 4, 0), max(y - 4, 0)
        patch = pen[top : y + 5, left : x + 5]
        rows, columns = np.indices(patch.shape)
        places = left + columns + 1j * (top + rows)
        ahead = np.minimum(np.abs(places - hand) - abs(complex(x, y) - hand), POINT_LENGTH)
        weights = np.clip(patch / level - 0.7, 0, 1) * np.exp(ahead / POINT_LENGTH)
        place = 2 * (weights * places).sum() / max(weights.sum(), 1e-9)
        end[:] = place.real + 0.5, place.imag + 0.5, 0.5 + min(len(outline) / 20, 0.5)
    return ends


def _best_way(places: Picture, worth: Floats) -> tuple[Picture, Picture]:
    """At most one place of each row, with the most worth for the least movement (Viterbi)."""
    totals = np.array(worth, float)
    before = np.full(worth.shape, -1)
    best = 0
    for row in range(1, len(places)):
        first = max(row - LONGEST_GAP, 0)
        moves = np.abs(places[row, :, None, None] - places[first:row]) / LONG_MOVE
        options = (totals[first:row] - moves).reshape(MOST_ENDS, -1)
        best = max(best, (row - 1) * MOST_ENDS + totals[row - 1].argmax(), key=totals.item)
        anew = totals.item(best) - BREAK_COST
        before[row] = np.where(options.max(1) > anew, first * MOST_ENDS + options.argmax(1), best)
        totals[row] += np.maximum(options.max(1), anew)
    way = [int(totals.argmax())]
    while (earlier := before.item(way[-1])) >= 0:
        way.append(earlier)
    return np.divmod(np.array([step for step in way[::-1] if worth.item(step) > 0], int), MOST_ENDS)
