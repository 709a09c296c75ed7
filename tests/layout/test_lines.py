import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.layout import classifier
from inkd.layout.features import describe, even_paths
from inkd.layout.grouping import group, members_of
from inkd.layout.lines import find_lines, line_of
from inkd.layout.neighbours import find_neighbours
from support.notes import line

TEXTS = ["the quick brown fox jumps", "over the lazy dog and", "then it is going home"]


def turned(ink, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [points @ np.array([[cos, sin], [-sin, cos]]) for points in ink]


def found_in(rows, change=lambda ink: ink, shuffled=False):
    """For each line that is found, the numbers of the rows whose ink it holds."""
    ink = change([points for row in rows for points in row])
    owners = [number for number, row in enumerate(rows) for _ in row]
    order = random.Random(1).sample(range(len(ink)), len(ink)) if shuffled else range(len(ink))
    lines = find_lines([ink[index] for index in order])
    return [sorted({owners[order[index]] for index in found.indices}) for found in lines]


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize(("pitch", "degrees"), [(16, 0), (11, 0), (14, -12), (14, 8)])
def test_lines_are_found_when_close_slanted_or_out_of_order(pitch, degrees, shuffled):
    rows = [line(text, y=pitch * number) for number, text in enumerate(TEXTS)]
    assert found_in(rows, lambda ink: turned(ink, degrees), shuffled) == [[0], [1], [2]]


def test_a_full_page_is_looked_at_in_bands_and_a_new_stroke_costs_one(monkeypatch):
    rows = [line(TEXTS[number % 3], y=14 * number) for number in range(36)]
    assert sum(map(len, rows)) > classifier.WHOLE_PAGE
    assert found_in(rows) == [[number] for number in range(36)]
    sizes = []
    monkeypatch.setattr(classifier, "describe", lambda p: sizes.append(len(p)) or describe(p))
    found_in([*rows, line("a", y=14 * 36)])
    assert len(sizes) == 1 and sizes[0] < 2 * classifier.BAND


def test_a_fraction_is_one_line_and_formulas_side_by_side_are_two():
    rows = [line(r"$y=\frac{a+1}{b}$"), line("$x=2$", x=130), line("$z=3$", y=75)]
    assert found_in(rows) == [[0], [1], [2]]


def test_baseline_slope_and_x_height():
    ink = turned(line("some common names are rare", 0, 0), -10)
    found = line_of(ink, range(len(ink)))
    assert found.slope == pytest.approx(np.tan(np.radians(-10)), abs=0.02)
    assert found.baseline_at(0) == pytest.approx(0, abs=0.6)
    assert found.x_height == pytest.approx(4, rel=0.2)


def test_features_ignore_units_position_and_sampling_rate():
    rng = np.random.default_rng(0)
    ink = [points + rng.normal(0, 0.05, 2) for points in line("let $x^2=4$ be so")]
    denser = [np.repeat(points, 2, axis=0) * 1e3 - 5e6 for points in ink]
    for one, other in zip(describe(even_paths(ink)), describe(even_paths(denser)), strict=True):
        np.testing.assert_allclose(one, other, atol=2e-2)


def test_neighbours_on_a_large_page_are_the_adjacent_ones():
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(40.0), 3 * np.arange(50.0)))
    table = find_neighbours(np.c_[x, y, x + 0.8, y + 1].astype(np.float32))
    inner = np.flatnonzero((x > 0) & (x < 39))
    assert (table[inner, 2] == inner - 1).all() and (table[inner, 5] == inner + 1).all()


def test_one_false_link_does_not_join_two_lines():
    neighbours = np.array([[1, 2], [0, 3], [3, 0], [2, 1]])
    links = np.array([[9, 2], [9, -5], [9, -1], [9, -5]], dtype=np.float32)
    assert members_of(group(neighbours, links)) == [[0, 1], [2, 3]]


points = st.tuples(*[st.floats(-1e9, 1e9) | st.sampled_from([0.0, 1.0])] * 2)


@given(st.lists(st.lists(points, min_size=1, max_size=4), max_size=8))
def test_every_stroke_is_in_exactly_one_line(strokes):
    lines = find_lines([np.array(stroke) for stroke in strokes])
    assert sorted(index for found in lines for index in found.indices) == list(range(len(strokes)))
    assert all(np.isfinite(found.baseline) and found.x_height > 0 for found in lines)
