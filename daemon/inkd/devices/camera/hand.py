"""Where the hand and the pen may be, including the parts that pass for paper or for ink."""

import cv2
import numpy as np

from inkd.devices.camera.pictures import Picture, above, grown, halved, square
from inkd.devices.camera.view import PAPER_LEVEL, View

MARGIN = 1 / 30
"""The nib and thin shadows reach this share of the picture beyond what is plainly the hand."""
TIP_REACH = 1 / 11
"""The tip lies within this share of the picture from the band."""
LIGHT_CHANGE = 16
BARREL_DARKNESS = 70
OPENING_LOOKS = 30
"""An arm that is there from the first passes for the desk until it has moved."""


class HandFinder:
    """All its pictures are at half size."""

    def __init__(self, view: View) -> None:
        self._margin = round(MARGIN * max(view.light.shape))
        self._light, self._looks = view.light, 0
        self._paper_light = np.full_like(view.light, PAPER_LEVEL)
        self.whiter = np.zeros_like(view.light)
        """The mask of what is whiter than the paper, such as a marker's barrel."""
        self.scene = view.light.copy()
        """The light of each place when the hand was last away from it."""
        self.brightest = view.light & ~view.covered
        """The most light that each place had while it looked like paper."""
        # So far nothing tells a hand from the desk.
        self.near = self._surroundings(view.covered, view)
        """The mask of places near the hand."""

    def within_reach(self, view: View) -> Picture:
        """The mask of what a long white nib could hide, or an arm that passes for the desk."""
        return grown(self.near | view.covered, self._margin)

    def see(self, view: View) -> None:
        moving = above(cv2.absdiff(view.light, self._light), LIGHT_CHANGE)
        self.whiter = above(cv2.subtract(view.light, self._paper_light), LIGHT_CHANGE)
        # The desk was never paper. The sheet's rim flickers between the two.
        covering = view.covered & cv2.erode(above(self.brightest, 0), square(5))
        self._looks += 1
        if self._looks < OPENING_LOOKS:
            covering = view.covered
        self.near = self._surroundings(covering | cv2.erode(moving | self.whiter, square(2)), view)
        cv2.copyTo(view.light, ~self.near, self.scene)
        self._light = view.light
        self.brightest = cv2.max(self.brightest, view.light & ~view.covered)
        # A patch of sunlight is whiter too, but it stays.
        brightened = cv2.min(view.light, cv2.add(self._paper_light, np.full_like(view.light, 2)))
        cv2.copyTo(np.maximum(brightened, PAPER_LEVEL), ~view.covered, self._paper_light)

    def _surroundings(self, hand: Picture, view: View) -> Picture:
        """A slim pen looks like a broad line of ink, but one that is joined to the hand."""
        broad = cv2.erode(above(halved(view.darkness), BARREL_DARKNESS), square(3))
        touching = broad & grown(hand, 4)
        if cv2.countNonZero(touching):
            parts: Picture
            count, parts = cv2.connectedComponents(grown(broad, 2))
            joined = np.zeros(count, np.uint8)
            joined[parts[touching > 0]] = 255
            hand = hand | joined.take(parts)
        near = grown(hand, self._margin)
        if view.band:
            # A pale pen at rest shows only by its band, and its nib would pass for ink.
            x, y = (round(value / 2) for value in view.band)
            cv2.circle(near, (x, y), round(TIP_REACH * max(near.shape)), (255,), cv2.FILLED)
        return near
