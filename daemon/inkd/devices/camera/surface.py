"""What is on the paper, pieced together from the glimpses that the hand allows."""

from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.pictures import Picture, above, grown, square
from inkd.devices.camera.view import View

FAINTEST_INK = 24
"""In darkness out of 255, over what was there before."""
PLAIN_CHANGE = 50
STEADY_LOOKS = 3
"""A mark that was seen so often in one place is not the moving nib."""
MOVING_LIGHT = 16
HAND_MARGIN = 1 / 30
"""The nib and thin shadows reach this share of the picture beyond what is plainly not paper."""
UPHEAVAL_SHARE = 0.003
"""No pen changes this share of the picture from one look to the next."""


class FreshInk(NamedTuple):
    """Pictures of the ink that is not yet in any stroke."""

    darkness: Picture
    taken: Picture
    """The darkness of the ink that is in strokes already."""
    blank_at: Picture
    """When each pixel was last seen blank; it was inked between then and `inked_at`."""
    inked_at: Picture
    sure: Picture
    """The mask of pixels that were seen blank, and later inked with the hand well away."""


class Surface:
    """A pixel is *visible* when it looks like paper, and *clear* when no hand is near it either.

    A visible pixel can mislead: the nib looks like ink, and a white barrel like blank paper.
    So a glimpse may add ink, but only a clear view takes steady ink away.
    """

    def __init__(self, now: float, view: View) -> None:
        shape = view.darkness.shape
        self.level = view.darkness.copy()
        """The darkness of each pixel when it was last visible."""
        self.seen = self._full_size(~view.covered)
        self.clear_at = np.full(shape, -np.inf)
        self.emptiest = view
        """The view with the least in the way."""
        self.taken = np.zeros(shape, np.uint8)
        self._light = view.light
        self._paper = ~view.covered
        self._margin = round(HAND_MARGIN * max(shape) / 2)
        self._blank_at = np.full(shape, -np.inf)
        self._inked_at = np.full(shape, now)
        self._looks_inked = np.zeros(shape, np.uint8)
        self._confirmed = np.zeros(shape, np.uint8)
        self._recently_clear = self._full_size(~grown(view.covered, self._margin))
        self._ever_clear = self._recently_clear.copy()
        self.level &= self.seen
        # What first shows from under the hand may be new ink, if it is darker than any print.
        printed = self.level[self._recently_clear > 0][::7]
        self._darkest_print = int(np.percentile(printed, 99)) if len(printed) else 0
        self._before = self.level.copy()
        """The darkness of print and of ink that is accounted for."""
        self._doubt_first_sight(self.seen & ~self._recently_clear)

    def look(self, now: float, view: View) -> bool:
        """Take in a view, unless it shows another sheet or a moved one: then return False."""
        stirring = above(cv2.absdiff(view.light, self._light), MOVING_LIGHT)
        hand = (view.covered & cv2.erode(self._paper, square(3))) | stirring
        visible = self._full_size(~view.covered)
        clear = visible & self._full_size(~grown(hand, self._margin))
        soft = cv2.GaussianBlur(view.darkness, (3, 3), 0)
        if self._upheaval(soft, clear):
            return False
        self._light = view.light
        self._paper |= ~view.covered
        if cv2.countNonZero(view.covered) <= cv2.countNonZero(self.emptiest.covered):
            self.emptiest = view
        if cv2.countNonZero(unveiled := visible & ~self.seen):
            cv2.copyTo(view.darkness, unveiled, self._before)
            self._doubt_first_sight(unveiled)
            self.seen |= unveiled

        gain = cv2.subtract(soft, grown(self._before, 1))
        inked = visible & above(gain, FAINTEST_INK)
        unchanged = visible & ~above(cv2.subtract(soft, self._before), FAINTEST_INK * 0.7)
        trusted = clear | ~above(self._looks_inked, STEADY_LOOKS)
        blank = unchanged & trusted
        lighter = above(cv2.subtract(self._before, soft), FAINTEST_INK)
        doubtful = lighter & self._ever_clear & ~clear
        _blend(self.level, view.darkness, soft, visible & (trusted | ~unchanged) & ~doubtful)
        _blend(self._before, view.darkness, soft, blank & ~doubtful)

        np.copyto(self._blank_at, now, where=blank > 0)
        np.copyto(self._inked_at, now, where=(inked & ~above(self._looks_inked, 0)) > 0)
        np.copyto(self.clear_at, now, where=clear > 0)
        self._looks_inked = cv2.add(self._looks_inked, inked & 1) & ~blank
        self._confirmed = (self._confirmed | (inked & clear)) & ~blank
        self._recently_clear = clear
        self._ever_clear |= clear
        return True

    @property
    def fresh_area(self) -> int:
        return cv2.countNonZero(above(self._looks_inked, STEADY_LOOKS - 1))

    def fresh_ink(self) -> FreshInk:
        before = grown(self._before, 1)
        darkness = cv2.divide(cv2.subtract(self.level, before), ~before, scale=255)
        steady = above(self._looks_inked, STEADY_LOOKS - 1) | self._confirmed
        sure = self._confirmed * np.isfinite(self._blank_at)
        return FreshInk(
            darkness & grown(steady, 1),
            self.level & self.taken,
            self._blank_at,
            self._inked_at,
            sure,
        )

    def account_for(self, strokes: Picture, waiting: Picture) -> None:
        """Make fresh ink background: that under `strokes`, and any other that is not `waiting`."""
        done = (grown(self._confirmed, 1) | strokes) & ~waiting
        cv2.copyTo(self.level, done, self._before)
        self.taken |= strokes & done
        self._looks_inked &= ~done
        self._confirmed &= ~done

    def _upheaval(self, soft: Picture, clear: Picture) -> bool:
        level = cv2.GaussianBlur(self.level, (3, 3), 0)
        gone = above(cv2.subtract(level, grown(soft, 1)), FAINTEST_INK) & clear
        come = above(cv2.subtract(soft, grown(level, 1)), FAINTEST_INK) & clear
        lost = cv2.countNonZero(gone & self._confirmed)
        if lost > max(40, cv2.countNonZero(self._confirmed) / 4):
            return True
        changed = (gone & self._ever_clear) | (come & self._recently_clear)
        return bool(cv2.countNonZero(changed) > UPHEAVAL_SHARE * changed.size)

    def _doubt_first_sight(self, mask: Picture) -> None:
        suspect = mask & above(self._before, self._darkest_print + FAINTEST_INK)
        self._before[(grown(suspect, 1) & mask) > 0] = self._darkest_print // 2

    def _full_size(self, mask: Picture) -> Picture:
        return cv2.resize(mask, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)


def _blend(memory: Picture, sharp: Picture, soft: Picture, mask: Picture) -> None:
    """Average noise away over the looks, but follow a real change at once."""
    blended = cv2.addWeighted(memory, 0.7, sharp, 0.3, 0)
    cv2.copyTo(sharp, above(cv2.absdiff(soft, memory), PLAIN_CHANGE), blended)
    cv2.copyTo(blended, mask, memory)
