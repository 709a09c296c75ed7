from dataclasses import replace

import cv2
import numpy as np
import pytest

from benchmarks.filming import BARRELS, INKS, RATE, SKINS, film
from benchmarks.filming_flat import FlatScene, flat_film
from inkd.demo.alphabet import write
from inkd.devices.camera.calibration import Calibration
from inkd.devices.camera.watcher import NewPage, Watcher
from inkd.ink.page import MADE_UP_ORIGIN
from support.films import INK, QUICK, misfit, strokes_in, timed, usual_frames, watch

CLOSE = 0.09
# Against all habit, so that only the film can tell the order and the directions.
BACKWARDS = [stroke[::-1] for stroke in INK[::-1]]

SCENES = {
    "steep view": {"slant": (32, -12), "roll": 6},
    "left hand, deep shadow": {"pen_angle": 170, "shadow": 0.45, "skin": SKINS[4]},
    "ruled paper, drifting light": {"ruled": True, "light_drift": 0.25, "noise": 6},
    "lost frames": {"lost_share": 0.2, "exposure": 0.6},
    "blue ink, white pen": {"ink": INKS[3], "barrel": BARRELS[3], "band_from_tip": 45},
    "slim pen in view at the start": {
        "starts_in_view": True,
        "barrel_width": 9,
        "band_from_tip": 50,
    },
    "an arm's thin shadow from the start": {
        "starts_in_view": True,
        "pen_angle": 3,
        "skin": SKINS[0],
        "shadow": 0.3,
        "seed": 24,
    },
    "no band": {"band": None, "speed": 5},
    "no hand": {"skin": None, "speed": 5},
}


@pytest.mark.parametrize("name", SCENES)
def test_strokes_keep_their_shape_order_and_direction(name):
    scene = replace(QUICK, **SCENES[name])
    assert misfit(strokes_in(watch(film(BACKWARDS, scene))), BACKWARDS, scene) < CLOSE


FLAT_SCENES = {
    "crowded red ink": {"ink": (30, 30, 150), "ink_width": 4, "largest_symbol": 24, "step": 6},
    "broad ink of the band's own blue": {"ink": (200, 70, 20), "ink_width": 4},
    "broad ink and no band": {"ink_width": 4, "band": None, "step": 6},
    "four frames to a stroke": {"step": 20, "flight_frames": 1},
    "cut off with the last stroke": {"ending": "cut", "opening": "writing", "heading": -30},
    "the pen comes to rest along the line": {"ending": "rests", "heading": 200, "nib": 8},
}


@pytest.mark.parametrize("name", FLAT_SCENES)
def test_another_kind_of_film_reads_as_well(name):
    scene = replace(FlatScene(step=12, skew=5), **FLAT_SCENES[name])
    assert misfit(strokes_in(watch(flat_film(INK, scene)))) < CLOSE


def test_a_jolt_of_the_camera_loses_nothing():
    frames = list(usual_frames())
    for jolted in (len(frames) - 26, len(frames) - 25):
        frames[jolted] = np.roll(frames[jolted], 6, axis=0)
    assert misfit(strokes_in(watch(frames))) < CLOSE


def test_a_pen_still_in_view_at_the_end_is_not_ink():
    scene = replace(QUICK, ends_in_view=True)
    assert misfit(strokes_in(watch(film(INK, scene)))) < CLOSE


def test_strokes_come_after_a_pause_and_then_the_watcher_dozes():
    watcher = Watcher(Calibration(), MADE_UP_ORIGIN)
    frames = usual_frames() + usual_frames()[-1:] * 3 * RATE
    strokes = strokes_in([event for seen in timed(frames) for event in watcher.see(*seen)])
    assert misfit(strokes) < CLOSE
    assert 0.6 < (strokes[0].start - MADE_UP_ORIGIN).total_seconds() < 0.9
    assert all(stroke.offsets[-1] > 0.05 for stroke in strokes)
    assert watcher.stride() > 1
    assert list(watcher.finish()) == []


def test_a_hand_that_only_hovers_writes_nothing():
    blank, hovering = usual_frames()[0], usual_frames()[15:21]
    assert watch([blank] * 3 + hovering + hovering[::-1] + [blank] * 6) == []


def test_ink_that_was_there_already_and_a_dark_room_give_nothing():
    night = np.random.default_rng(0).integers(0, 30, (9, 480, 640, 3), np.uint8)
    written = usual_frames()[-1:] * 9
    assert watch([*written, *night, *written]) == []


@pytest.mark.parametrize("pause", [0.3, 2.0])
def test_a_new_sheet_starts_a_page_and_the_old_one_loses_nothing(pause):
    sheet = usual_frames()
    events = watch(sheet + sheet[-1:] * int(pause * RATE) + sheet[:1] * 10 + sheet)
    assert events.count(NewPage()) == 1
    turn = events.index(NewPage())
    assert misfit(strokes_in(events[:turn])) < CLOSE
    assert misfit(strokes_in(events[turn:])) < CLOSE


def test_a_board_that_is_wiped_bit_by_bit_starts_a_page():
    blank, board = usual_frames()[0], usual_frames()[-1].copy()
    frames = usual_frames() + usual_frames()[-1:] * 2 * RATE
    for edge in range(200, 460, 8):
        board[:, :edge] = blank[:, :edge]
        frames.append(board.copy())
    events = watch(frames + [blank] * RATE)
    assert events[-1] == NewPage()
    assert misfit(strokes_in(events)) < CLOSE


def test_a_pushed_sheet_stays_the_same_page_with_its_ink_in_place():
    ink = write("2+c") + write("7", origin=(18, 0))
    frames = list(film(ink, replace(QUICK, ruled=True), rest_after=len(INK)))
    rest = len(usual_frames()) + RATE // 3
    push = cv2.getRotationMatrix2D((300, 100), 3, 1) + np.array([[0, 0, 11], [0, 0, -7]])
    pushed = [
        cv2.warpAffine(f, push, (640, 480), borderMode=cv2.BORDER_REPLICATE) for f in frames[rest:]
    ]
    events = watch(frames[:rest] + pushed)
    assert NewPage() not in events
    assert misfit(strokes_in(events), ink) < CLOSE
