"""Short films of our own alphabet, and a check of the strokes that come back."""

from functools import cache

import cv2
import numpy as np

from benchmarks.filming import RATE, Scene, film, laid_out
from inkd.demo.alphabet import write
from inkd.devices.camera.calibration import Calibration
from inkd.devices.camera.watcher import Watcher
from inkd.ink import Box
from inkd.ink.geometry import resample
from inkd.ink.page import MADE_UP_ORIGIN

cv2.setNumThreads(1)

INK = write("2+c")
QUICK = Scene(symbol_height=50, speed=7)


@cache
def usual_frames():
    return list(film(INK, QUICK))


def timed(frames):
    return ((number / RATE, frame) for number, frame in enumerate(frames))


def watch(frames, calibration=None):
    return list(Watcher(calibration or Calibration(), MADE_UP_ORIGIN).watch(timed(frames)))


def strokes_in(events):
    return [stroke for event in events if isinstance(event, list) for stroke in event]


def misfit(strokes, ink=INK, scene=QUICK):
    """The worst stroke's mean distance from its original, in heights of the writing.

    Points are compared in order, so a stroke that is reversed or out of turn is far off.
    """
    assert len(strokes) == len(ink)

    def normal(lines):
        box = Box.around(lines)
        return np.array([(resample(line, 30) - box.centre) / box.width for line in lines]), box

    found, _ = normal([stroke.points for stroke in strokes])
    written, box = normal(laid_out(ink, scene)[0])
    return np.linalg.norm(found - written, axis=2).mean(axis=1).max() * box.width / box.height
