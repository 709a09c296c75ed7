"""Following a pen without a band, in drawn pictures of a hand that holds one."""

import cv2
import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.mending import joined_at_crossings
from inkd.devices.camera.nib import BAND_FROM_END, NibTracker
from inkd.devices.camera.pictures import drawn
from inkd.devices.camera.stamps import LastTime

SHAPE = (480, 640)
TIPS = np.linspace((120, 200), (400, 200), 70)
TO_THE_HAND = np.array([0.6, 0.8])
PAPER, SKIN, DARK = (235, 235, 235), (140, 170, 225), (30, 30, 30)


def followed(with_hand=True, with_pen=True):
    tracker = NibTracker()
    for frame, tip in enumerate([None, *TIPS, *[None] * 10]):
        picture = np.full((*SHAPE, 3), PAPER, np.uint8)
        cv2.polylines(picture, [TIPS[: max(frame, 1)].astype(int)], False, DARK, 2)
        if tip is not None:
            grip, palm = (tip + np.outer([50, 120], TO_THE_HAND)).astype(int).tolist()
            if with_pen:
                cv2.line(picture, tip.astype(int).tolist(), grip, DARK, 5)
            if with_hand:
                cv2.circle(picture, palm, 65, SKIN, -1)
        half = cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        grey, hsv = (cv2.cvtColor(half, to) for to in (cv2.COLOR_BGR2GRAY, cv2.COLOR_BGR2HSV))
        tracker.see(frame / 30, grey, hsv)
    tracker.finish()
    return tracker.track(0.0, drawn([TIPS], SHAPE, 3))


def test_the_track_runs_where_a_band_would_have_been():
    times, points = followed()
    assert len(times) > 0.9 * len(TIPS)
    expected = TIPS[np.rint(30 * times).astype(int) - 1] + BAND_FROM_END * TO_THE_HAND
    assert np.hypot(*(points - expected).T).max() < 5


def test_neither_fresh_ink_nor_a_pen_that_nobody_holds_is_followed():
    assert not len(followed(with_pen=False).times)
    assert not len(followed(with_hand=False).times)


def test_a_stroke_is_whole_again_only_if_it_runs_straight_on_over_older_ink():
    def stroke(start, end, second):
        return Track(second + np.arange(41) / 100, np.linspace(start, end, 41))

    upright, left = stroke((50, 30), (50, 70), 0), stroke((10, 50), (47, 50), 1)
    right, turned = stroke((53, 50), (90, 50), 2), stroke((53, 50), (70, 90), 2)
    _, bar = joined_at_crossings([upright, left, right], width=3)
    assert bar.points[[0, -1]].tolist() == [[10, 50], [90, 50]]
    assert len(joined_at_crossings([left, right], width=3)) == 2
    assert len(joined_at_crossings([upright, left, turned], width=3)) == 3


def test_last_times_equal_stamping_every_pixel_at_every_look():
    random = np.random.default_rng(0)
    kept, expected = LastTime((6, 7), never=-1.0), np.full((6, 7), -1.0)
    for now in range(40):
        mask = random.random((6, 7)) < 0.2
        kept.note(now, 255 * mask.astype(np.uint8))
        expected[mask] = now
        if now % 5 == 0:
            assert (kept.times == expected).all()
