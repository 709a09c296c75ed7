"""What is on the paper, pieced together from the glimpses that the hand allows."""

from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.hand import HandFinder
from inkd.devices.camera.pictures import Picture, above, doubled, grown, square
from inkd.devices.camera.stamps import LastTime, stamp
from inkd.devices.camera.view import PAPER_LEVEL, WIDEST_LINE, View

FAINTEST_INK = 24
"""In darkness out of 255, over what was there before."""
PLAIN_CHANGE = 50
STEADY_LOOKS = 3
"""A mark that was seen so often in one place is not the moving nib."""
OPENING_SECONDS = 0.3
"""What is dark from the first and stays so was there already, unless the track says otherwise."""
DIMMEST_PAPER = 0.4 * PAPER_LEVEL
FIXTURE_CONTRAST = 28
FIXTURE_MARGIN = 6
LARGEST_BLOT = 1 / 16
"""As a share of the picture. A smaller thing is a symbol whose lines ran together."""
PRINT_TILE = 40
UPHEAVAL_SHARE = 0.003
"""No pen changes this share of the picture from one look to the next."""
JOLT_LOOKS = 2
"""A picture that is back in place after so many looks was only shaken."""


class FreshInk(NamedTuple):
    """Pictures of the ink that is not yet in any stroke."""

    darkness: Picture
    taken: Picture
    """The darkness of the ink that is in strokes already."""
    blank_at: Picture
    """When each pixel was last seen blank; it was inked between then and `inked_at`."""
    inked_at: Picture
    glimpsed_at: Picture
    """When it last looked inked; infinity once it did so with the hand well away."""
    sure: Picture
    """The mask of ink that was seen on open paper with the hand well away."""
    clear_at: Picture
    """When each pixel was last seen with the hand well away."""
    covered: Picture
    """The mask of what the hand hides now."""


class Surface:
    """A pixel is *visible* when it looks like paper, and *clear* when no hand is near it either.

    A visible pixel can mislead: the nib looks like ink, and a white barrel like blank paper.
    So a glimpse may add ink, but only a clear view takes steady ink away.
    """

    def __init__(self, now: float, view: View) -> None:
        shape = view.darkness.shape
        self.level = view.darkness.copy()
        """The darkness of each pixel when it was last visible."""
        self.seen = doubled(~view.covered)
        self._visible = self.seen.copy()
        self.clear = LastTime(shape, -np.inf)
        self.emptiest = view
        """The view with the least in the way."""
        self.taken = np.zeros(shape, np.uint8)
        self._began, self._strange_looks = now, 0
        self._hand = HandFinder(view)
        self._blank = LastTime(shape, -np.inf)
        self._inked_at = np.full(shape, now)
        self._glimpsed = LastTime(shape, now)
        self._looks_inked = np.zeros(shape, np.uint8)
        self._touched = np.zeros(shape, np.uint8)
        self._confirmed = np.zeros(shape, np.uint8)
        self._recently_clear = doubled(~self._hand.near)
        self._ever_clear = self._recently_clear.copy()
        self.level &= self.seen
        # What first shows from under the hand may be new ink, if it is darker than any print.
        self._darkest_print = _print_level(self.level, self._recently_clear)
        self._before = self.level.copy()
        """The darkness of print and of ink that is accounted for."""
        self._doubt_first_sight(self.seen & ~self._recently_clear)

    def look(self, now: float, view: View) -> bool:
        """Take in a view, unless it shows another sheet or a moved one: then return False."""
        self._hand.see(view)
        visible = doubled(~(view.covered | self._hand.whiter))
        clear = visible & doubled(~self._hand.near)
        soft = cv2.GaussianBlur(view.darkness, (3, 3), 0)
        if self._upheaval(soft, visible & doubled(~self._hand.within_reach(view))):
            self._strange_looks += 1
            return self._strange_looks <= JOLT_LOOKS
        self._strange_looks = 0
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
        glimpsed = visible & (trusted | ~unchanged) & ~doubtful & ~self._confirmed
        _blend(self.level, view.darkness, soft, clear | glimpsed)
        # The background follows slow change, but must not creep up the soft flanks of new ink.
        settled = unchanged & clear & ~grown(inked | self._confirmed, 3)
        _blend(self._before, view.darkness, soft, settled | lighter & ~doubtful & visible)

        # A white barrel can hide ink at once. So after any dark look, only a clear view dates it.
        self._touched = (self._touched | inked) & ~(blank & clear)
        self._blank.note(now, blank & ~self._touched)
        stamp(self._inked_at, inked & ~above(self._looks_inked, 0), now)
        self._glimpsed.note(now, inked)
        self.clear.note(now, clear)
        self._looks_inked = cv2.add(self._looks_inked, inked & 1) & ~blank
        self._confirmed = (self._confirmed | (inked & clear)) & ~blank
        self._visible, self._recently_clear = visible, clear
        self._ever_clear |= clear
        return True

    @property
    def fresh_area(self) -> int:
        return cv2.countNonZero(above(self._looks_inked, STEADY_LOOKS - 1))

    def fresh_ink(self) -> FreshInk:
        before = grown(self._before, 1)
        darkness = cv2.divide(cv2.subtract(self.level, before), ~before, scale=255)
        steady = above(self._looks_inked, STEADY_LOOKS - 1) | self._confirmed
        steady &= doubled(_sheets(self._hand.brightest))
        sure = steady & self._confirmed & ~self._beside_fixtures()
        blank_at = self._blank.times
        sure[np.isinf(blank_at) & (self._inked_at < self._began + OPENING_SECONDS)] = 0
        return FreshInk(
            darkness & grown(steady, 1),
            self.level & self.taken,
            blank_at,
            self._inked_at,
            np.where(self._confirmed > 0, np.inf, self._glimpsed.times),
            sure,
            self.clear.times,
            ~self._visible,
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
        changed = (
            gone & above(self._before, FAINTEST_INK) & self._ever_clear
            | come & self._recently_clear
        )
        return bool(cv2.countNonZero(changed) > UPHEAVAL_SHARE * changed.size)

    def _beside_fixtures(self) -> Picture:
        """The rims of things on the desk shimmer, and look like ink that comes and goes."""
        light = self._hand.scene
        rims = above(cv2.morphologyEx(light, cv2.MORPH_GRADIENT, square(5)), FIXTURE_CONTRAST)
        too_broad = square(round(0.6 * WIDEST_LINE * max(self.level.shape)))
        broad = cv2.morphologyEx(self.level, cv2.MORPH_OPEN, too_broad)
        # Measured at half its darkness, since blur gives every line broad, faint flanks.
        bars = above(broad, 1.5 * FAINTEST_INK) & above(
            cv2.subtract(broad, grown(self.level, 2) // 2), 0
        )
        printed = above(self._before, self._darkest_print + 1.5 * FAINTEST_INK)
        things = _larger(doubled(rims) | bars, LARGEST_BLOT * max(self.level.shape))
        things |= printed & ~grown(self.taken, 2)
        return grown(things, FIXTURE_MARGIN)

    def _doubt_first_sight(self, mask: Picture) -> None:
        suspect = above(
            cv2.GaussianBlur(self._before, (3, 3), 0), self._darkest_print + FAINTEST_INK
        )
        around = grown(suspect & mask, 2) > 0
        np.minimum(self._before, self._darkest_print // 2, out=self._before, where=around)


def _larger(mask: Picture, side: float) -> Picture:
    """The mask without its parts that fit in a square of this side."""
    parts: Picture
    _, parts, boxes, _ = cv2.connectedComponentsWithStats(mask)
    large = boxes[:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]].max(axis=1) > side
    return mask & (large.astype(np.uint8) * 255).take(parts)


def _sheets(light: Picture) -> Picture:
    """The mask of the large, bright stretches of the scene, which leaves out the room behind."""
    count, regions = cv2.connectedComponents(above(light, DIMMEST_PAPER))
    white = np.bincount(regions[light > 0.9 * PAPER_LEVEL], minlength=count)
    is_sheet = (white >= white.max() / 3) & (np.arange(count) > 0)
    return grown(is_sheet[regions].astype(np.uint8) * 255, 2)


def _print_level(darkness: Picture, clear: Picture) -> int:
    """How dark the rules are, or the grain of plain paper: they are in most tiles, unlike ink."""
    tiles = np.s_[PRINT_TILE // 2 :: PRINT_TILE, PRINT_TILE // 2 :: PRINT_TILE]
    darkest = grown(cv2.GaussianBlur(darkness, (3, 3), 0), PRINT_TILE // 2)[tiles][clear[tiles] > 0]
    return int(np.median(darkest)) if len(darkest) else 0


def _blend(memory: Picture, sharp: Picture, soft: Picture, mask: Picture) -> None:
    """Average noise away over the looks, but follow a real change at once."""
    blended = cv2.addWeighted(memory, 0.7, sharp, 0.3, 0)
    cv2.copyTo(sharp, above(cv2.absdiff(soft, memory), PLAIN_CHANGE), blended)
    cv2.copyTo(blended, mask, memory)
