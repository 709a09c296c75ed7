"""Tracing alone, on a perfect picture of the ink and a track that is made to measure."""

import cv2
import numpy as np
import pytest

from inkd.devices.camera.band import Track
from inkd.devices.camera.fitting import fitted
from inkd.devices.camera.pictures import above, drawn
from inkd.devices.camera.surface import FreshInk
from inkd.devices.camera.tracing import trace
from inkd.ink.geometry import path_length, resample

SHAPE = (200, 300)
OFFSET = np.array([-14.0, 22.0])
HOOK = np.array([(60.0, 60), (60, 130), (130, 130), (130, 60)])
BAR = np.array([(170.0, 90), (240, 90)])


def seen(strokes, width=3):
    darkness = cv2.GaussianBlur(drawn(strokes, SHAPE, width), (0, 0), 0.8)
    none, always = np.zeros(SHAPE, np.uint8), np.full(SHAPE, np.inf)
    blank_at, inked_at = np.zeros(SHAPE), np.full(SHAPE, 5.0)
    return FreshInk(darkness, none, blank_at, inked_at, always, above(darkness, 0), always, none)


def band_along(*moves):
    corners = np.concatenate([[(20, 20)], *moves, [(280, 180)]])
    points = resample(corners, int(path_length(corners) / 7))
    return Track(np.arange(len(points)) / 30, points - OFFSET)


def assert_same(found, written, pixels=2.0):
    assert len(found) == len(written)
    for stroke, points in zip(found, written, strict=True):
        assert np.hypot(*(resample(stroke.points, 30) - resample(points, 30)).T).mean() < pixels


def test_the_offset_is_found_and_only_what_left_ink_is_a_stroke():
    tracing = trace(seen([HOOK, BAR]), band_along(HOOK, [(150, 30), (200, 50)], BAR))
    assert tracing.offset == pytest.approx(OFFSET, abs=1.5)
    assert_same(tracing.strokes, [HOOK, BAR])


def test_the_ink_fills_in_where_the_band_was_hidden():
    times, points = band_along(HOOK, BAR)
    visible = points[:, 1] + OFFSET[1] < 112
    tracing = trace(seen([HOOK, BAR]), Track(times[visible], points[visible]))
    assert_same(tracing.strokes, [HOOK, BAR], pixels=3)


@pytest.mark.parametrize("frames", [0, 1, 150])
def test_a_band_that_never_moves_leaves_the_ink_to_itself(frames):
    tracing = trace(seen([BAR]), Track(np.arange(frames) / 30, np.full((frames, 2), 50.0)))
    assert tracing.offset is None
    assert_same(tracing.strokes, [BAR])


def test_fitting_moves_a_stroke_onto_its_ink_without_zigzags():
    short = Track(np.array([0.0, 1]), BAR + np.array([(3, 1), (-3, 1)]))
    hook, bar = fitted([Track(np.arange(4.0), HOOK), short], seen([HOOK, BAR]), 4)
    assert bar.points[[0, -1]] == pytest.approx(BAR, abs=1.5)
    assert np.abs(bar.points[:, 1] - 90).max() < 0.6
    assert path_length(hook.points) == pytest.approx(path_length(HOOK), rel=0.03)
