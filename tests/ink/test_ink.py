from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.ink import Box, Page, Stroke
from inkd.ink.geometry import path_length, resample
from inkd.ink.stroke import source_id
from support.pages import MORNING

coordinates = st.floats(-1000, 1000)
polylines = st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=20).map(np.array)


@given(polylines, st.integers(2, 50))
def test_resampling_keeps_the_ends_and_stays_on_the_path(points, count):
    even = resample(points, count)
    assert even.shape == (count, 2)
    assert np.allclose(even[[0, -1]], points[[0, -1]], atol=1e-6)
    assert path_length(even) <= path_length(points) + 1e-6


def test_resampling_forgets_the_speed_of_the_pen():
    hesitant = np.array([[0, 0], [0, 0], [0.1, 0], [0.2, 0], [4, 0]])
    assert np.allclose(resample(hesitant, 5)[:, 0], [0, 1, 2, 3, 4])


@given(polylines, polylines)
def test_the_box_of_two_is_the_union_of_their_boxes(one, two):
    assert Box.around([one, two]) == Box.around([one]).union(Box.around([two]))


@pytest.mark.parametrize("points", [[], [[1, np.nan]], [[np.inf, 0]], [[1e300, 0]], [[1, 2, 3]]])
def test_impossible_points_are_refused(points):
    with pytest.raises(ValueError, match="stroke"):
        Stroke(np.array(points))


def test_a_time_needs_a_zone():
    with pytest.raises(ValueError, match="zone"):
        Stroke(np.zeros((1, 2)), datetime(2026, 1, 1))  # noqa: DTZ001


def test_a_moved_or_cut_stroke_still_names_its_source():
    stroke = Stroke(np.array([[0.0, 0], [1, 1], [2, 0]]), MORNING, np.array([0, 0.1, 0.2]))
    moved, piece = stroke.moved_to(stroke.points + 5), stroke.piece(1, 3)
    assert (moved.id, moved.start) == (stroke.id, MORNING)
    assert piece.id != stroke.id == source_id(piece.id)
    assert piece.offsets.tolist() == [0.1, 0.2]


def test_a_page_makes_up_times_in_order_and_tells_copies_apart():
    dot = np.zeros((1, 2))
    strokes = Page([Stroke(dot, MORNING), Stroke(dot), Stroke(dot)]).strokes
    assert [stroke.start_made_up for stroke in strokes] == [False, True, True]
    assert strokes[0].start < strokes[1].start < strokes[2].start
    assert len({stroke.id for stroke in strokes}) == 3
