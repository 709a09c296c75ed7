from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.filming import WIDTH, Scene, film, save
from inkd.devices.camera.band import Track
from inkd.devices.camera.calibration import Calibration, load_calibration, save_calibration
from inkd.devices.camera.film import read_film
from inkd.devices.camera.pictures import halved
from inkd.devices.camera.sheet import find_corners, to_millimetres, transformed
from inkd.devices.camera.survey import SurveyError, touched_places
from inkd.devices.camera.view import take_apart
from inkd.errors import InkdError
from support.films import INK, QUICK, misfit, usual_frames

CORNERS = np.array([(90.0, 60), (520, 70), (600, 420), (30, 400)])


def test_calibration_learns_the_band_its_offset_and_the_corners(tmp_path, inkd):
    scene = replace(QUICK, band=(40, 190, 30), band_from_tip=30, pen_angle=90, sway=0)
    path = save(film(INK, scene), tmp_path / "green.mp4")
    done = inkd("calibrate", "camera", path, "--state", tmp_path, "--size", "272x192")
    assert done.status == 0, done.err

    learnt = load_calibration(tmp_path, str(path))
    assert learnt.band.hue == pytest.approx(124, abs=10)
    assert np.array(learnt.tip_offset) * WIDTH == pytest.approx((0, -30), abs=2)
    corners = transformed(scene.sheet, scene.camera)
    assert np.array(learnt.corners) * WIDTH == pytest.approx(corners, abs=4)
    assert misfit(read_film(path, learnt)[0].strokes) < 0.09
    # The pen is the same under any camera, but the view is not.
    assert load_calibration(tmp_path, "other.mp4") == Calibration(band=learnt.band)

    assert inkd("calibrate", "camera", path, "--state", tmp_path, "--forget").status == 0
    assert load_calibration(tmp_path, str(path)) == Calibration()


def test_a_failed_calibration_says_why_and_saves_nothing(tmp_path, inkd):
    path = save(usual_frames()[:4], tmp_path / "blank.mp4")
    done = inkd("calibrate", "camera", path, "--state", tmp_path)
    assert done.status == 1
    assert "blank.mp4: too little ink" in done.err
    assert not (tmp_path / "camera").exists()
    assert inkd("calibrate", "camera", path, "--size", "A4").status == 2


@pytest.mark.parametrize("text", ["{", '{"version": 2}', '{"band": {"hue": 999}}'])
def test_a_damaged_or_newer_file_is_named(tmp_path, text):
    save_calibration(tmp_path, "a.mp4", Calibration()).write_text(text)
    with pytest.raises(InkdError, match=r"view-a\.mp4\.json.*calibrate camera"):
        load_calibration(tmp_path, "a.mp4")


def touching(corners):
    stops = Track(np.ravel([(3 * n, 3 * n + 2) for n in range(len(corners))]), corners.repeat(2, 0))
    times = np.arange(0, stops.times[-1], 1 / 30)
    return Track(times, stops.at(times) + np.random.default_rng(0).normal(0, 0.5, (len(times), 2)))


def test_four_touches_give_the_corners_as_the_writer_sees_them():
    facing = np.roll(CORNERS, 2, axis=0)
    places = touched_places(touching(facing))
    assert places == pytest.approx(facing, abs=1)
    on_sheet = transformed(facing, to_millimetres(places, (480, 640), (200, 100)))
    assert on_sheet == pytest.approx(np.array([(0, 0), (200, 0), (200, 100), (0, 100)]), abs=1)


@pytest.mark.parametrize(
    ("corners", "cause"), [(CORNERS[:3], "3 corners"), (CORNERS[::-1], "clock")]
)
def test_wrong_touches_are_explained(corners, cause):
    with pytest.raises(SurveyError, match=cause):
        touched_places(touching(corners))


@given(st.floats(-35, 35), st.floats(-15, 15), st.floats(-10, 10))
def test_a_sheet_keeps_its_proportions_at_any_slant(pitch, yaw, roll):
    scene = Scene(seed=2, slant=(pitch, yaw), roll=roll)
    corners = transformed(scene.sheet, scene.camera)
    width, height = transformed(corners, to_millimetres(corners, (480, 640)))[2]
    assert width / height == pytest.approx(272 / 192, rel=0.03)


def test_without_an_edge_in_view_the_picture_is_the_sheet():
    frame = next(film(INK, replace(QUICK, desk=None)))
    corners, sides = find_corners(take_apart(frame, halved(frame)), np.array([[320.0, 240]]))
    assert (sides, corners[2].tolist()) == (0, [640, 480])
