"""The page under the camera: where it lies, and whether it is still there."""

import cv2
import numpy as np

from inkd.devices.camera.pictures import Floats, Picture, above, grown, halved
from inkd.devices.camera.surface import FAINTEST_INK, Surface

STILL_THERE = 0.8
WIPED = 0.15
"""With less than this share of its ink left in place, a page is over."""
LEAST_SEEN = 0.7
TURNS_DEGREES = sorted(np.arange(-12, 12.1, 1.5).tolist(), key=abs)


class WatchedPage:
    def __init__(self, to_sheet: Floats, shape: tuple[int, ...]) -> None:
        self.to_sheet = to_sheet
        """The homography from pixels to millimetres."""
        self.lines: Picture = np.zeros(shape, np.uint8)
        """The mask of the centre lines of its strokes."""

    def is_wiped(self, surface: Surface) -> bool:
        return self._share_on(self.lines, _marks(surface)) < WIPED

    def find_again(self, surface: Surface) -> bool | None:
        """After an upheaval: whether the page is still there, perhaps pushed; None if hidden."""
        if self._share_on(self.lines, surface.seen) < LEAST_SEEN:
            return None
        marks = _marks(surface)
        in_place = self._share_on(self.lines & surface.seen, marks)
        if in_place < 0.95:
            push = self._likeliest_push(surface)
            moved = cv2.warpAffine(self.lines, push[:2], marks.shape[::-1], flags=cv2.INTER_NEAREST)
            if self._share_on(moved & surface.seen, marks) > max(STILL_THERE, in_place + 0.05):
                self.lines, self.to_sheet = moved, self.to_sheet @ np.linalg.inv(push)
                return True
        # Part of it may have been wiped. Another sheet's ink would meet the old only by chance.
        others = cv2.countNonZero(marks & ~grown(self.lines, 6)) / marks.size
        return in_place > max(2 * WIPED, min(6 * others, STILL_THERE))

    def _likeliest_push(self, surface: Surface) -> Floats:
        scene = cv2.GaussianBlur(halved(surface.level), (0, 0), 1)
        left, top, width, height = cv2.boundingRect(grown(self.lines, 6))
        left, top = left // 2 * 2, top // 2 * 2
        best, best_likeness = np.eye(3), -1.0
        for degrees in TURNS_DEGREES:
            turn = cv2.getRotationMatrix2D((left + width / 2, top + height / 2), degrees, 1)
            turn[:, 2] -= (left, top)
            pattern = halved(cv2.warpAffine(self.lines, turn, (width, height)))
            pattern = cv2.GaussianBlur(pattern, (0, 0), 1)
            _, likeness, _, at = cv2.minMaxLoc(
                cv2.matchTemplate(scene, pattern, cv2.TM_CCOEFF_NORMED)
            )
            if likeness > best_likeness:
                turn[:, 2] += 2 * np.array(at)
                best, best_likeness = np.r_[turn, [(0, 0, 1)]], likeness
        return best

    @staticmethod
    def _share_on(lines: Picture, mask: Picture) -> float:
        return cv2.countNonZero(lines & mask) / max(cv2.countNonZero(lines), 1)


def _marks(surface: Surface) -> Picture:
    return grown(above(cv2.GaussianBlur(surface.level, (3, 3), 0), 1.5 * FAINTEST_INK), 1)
