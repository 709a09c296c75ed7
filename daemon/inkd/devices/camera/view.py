"""One frame, taken apart into light, marks on the paper, and things in the way."""

from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.pictures import Picture, above, grown, halved, without_lines

WIDEST_LINE = 1 / 48
"""As a share of the picture's longer side. Anything dark and wider is not ink."""
PAPER_LEVEL = 200
PAPER_GREYNESS = 0.86
"""The least ratio between two channels of paper. A shadow keeps it, and skin does not."""
PAPER_WARMTH_RANGE = 0.08
DEEPEST_SHADOW = 0.36
BLOT_DARKNESS = 25


class View(NamedTuple):
    darkness: Picture
    """How much of the local light each pixel lacks, out of 255: shadows and lamps divide out."""
    light: Picture
    """At half size: the scene without its lines, scaled so that paper is PAPER_LEVEL."""
    covered: Picture
    """At half size: the mask of all that is not paper."""
    band: tuple[float, float] | None = None
    """Where the pen's band is."""


def take_apart(frame: Picture, half: Picture, band: tuple[float, float] | None = None) -> View:
    widest = round(WIDEST_LINE * max(frame.shape))
    blue, green, red = cv2.split(frame)
    # Coloured ink is darkest in one channel, but films keep colour less sharply than brightness.
    darkest = cv2.min(cv2.min(blue, green), red)
    grey = cv2.addWeighted(cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY), 0.5, darkest, 0.5, 0)
    lit = without_lines(cv2.blur(grey, (3, 3)), widest)
    darkness = cv2.bitwise_not(cv2.divide(grey, lit, scale=255))

    channels = [
        cv2.convertScaleAbs(without_lines(channel, widest // 2), alpha=PAPER_LEVEL / level)
        for channel, level in zip(cv2.split(half), _paper_colour(half), strict=True)
    ]
    most = cv2.max(cv2.max(channels[0], channels[1]), channels[2])
    least = cv2.min(cv2.min(channels[0], channels[1]), channels[2])
    tinted = cv2.compare(least, cv2.convertScaleAbs(most, alpha=PAPER_GREYNESS), cv2.CMP_LT)
    covered = tinted | ~above(halved(lit), DEEPEST_SHADOW * float(np.median(_whites(lit))))
    if cv2.countNonZero(blots := _blots(covered, darkness, widest)):
        covered &= ~blots
        cv2.copyTo(without_lines(least, 2 * widest), grown(blots, 3), least)
    return View(darkness, least, grown(covered, 1), band)


def _blots(covered: Picture, darkness: Picture, widest: int) -> Picture:
    """Crowded ink tints the paper too, but only in small islands, where a hand is one mass."""
    blots = np.zeros_like(covered)
    for outline in cv2.findContours(covered, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        if min(width, height) <= 1.5 * widest and max(width, height) <= 3 * widest:
            around = darkness[2 * y : 2 * (y + height), 2 * x : 2 * (x + width)]
            if cv2.mean(around)[0] > BLOT_DARKNESS:
                blots[y : y + height, x : x + width] = covered[y : y + height, x : x + width]
    return blots


def _middle(picture: Picture) -> Picture:
    height, width = picture.shape[:2]
    step = max(height, width) // 40
    return picture[height // 6 : -height // 6 : step, width // 6 : -width // 6 : step]


def _whites(grey: Picture) -> Picture:
    values = np.sort(_middle(grey), axis=None)
    return values[-len(values) // 4 :]


def _paper_colour(picture: Picture) -> list[float]:
    """Paper is the bluer of the bright things: a pale hand can outshine it, but is redder."""
    pixels = _middle(picture).reshape(-1, 3).astype(float) + 1
    whiteness = pixels.min(axis=1)
    pixels = pixels[whiteness >= 0.7 * np.sort(whiteness)[-len(pixels) // 5]]
    warmth = np.log(pixels[:, 2] / pixels[:, 0])
    pixels = pixels[np.abs(warmth - np.sort(warmth)[len(warmth) // 3]) < PAPER_WARMTH_RANGE]
    brighter = pixels[np.argsort(pixels.sum(axis=1))[len(pixels) // 2 :]]
    return [float(level) for level in brighter.mean(axis=0)]
