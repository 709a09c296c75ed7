"""What geometry decides without the stroke classifier."""

import numpy as np
import pytest

from inkd.ink import Box
from inkd.layout.features import Shapes
from inkd.layout.frames import find_frames
from inkd.layout.order import reading_order
from inkd.layout.roles import Role
from inkd.layout.rules import find_rules
from inkd.layout.signs import angle_direction
from support.notes import frame, line, lines, path, ring, underline

LETTER = 6.0


def frames_in(writing, others):
    ink = [*writing, *others]
    found = find_frames(Shapes(ink), np.ones(len(ink), dtype=bool), LETTER)
    return [[index - len(writing) for index in one] for one in found]


def sides_of(ink):
    left, top, right, bottom = np.add(Box.around(ink), (-3, -3, 3, 3))
    corners = [(right, top), (left, top), (left, bottom), (right, bottom), (right, top)]
    return [path(corners[at], corners[at + 1]) for at in range(4)]


def test_a_frame_of_one_stroke_of_four_or_round():
    formula, digit = line("$y=3x+2$"), line("3")
    assert frames_in(formula, [frame(formula)]) == [[0]]
    assert frames_in(formula, sides_of(formula)) == [[0, 1, 2, 3]]
    assert frames_in(digit, [ring(digit)]) == [[0]]


def test_only_a_passage_may_have_an_open_frame():
    formula = line("$y=3x+2$")
    passage = lines("we went down to the river", "and then we came back", "in the evening")
    assert frames_in(formula, sides_of(formula)[:3]) == []
    assert frames_in(passage, sides_of(passage)[:3]) == [[0, 1, 2]]


def test_a_circled_plus_and_a_theta_are_no_frames():
    bar, upright = path((-3, 0), (3, 0)), path((0, -3), (0, 3))
    assert frames_in([bar, upright], [ring([bar, upright])]) == []
    assert frames_in([bar], [ring([bar, upright])]) == []


def rules_in(ink):
    """With a classifier that takes everything for mathematics."""
    chances = np.zeros((len(ink), len(Role)), dtype=np.float32)
    chances[:, Role.MATH] = 1
    return find_rules(Shapes(ink), range(len(ink)), chances, LETTER)


def test_a_long_bar_with_nothing_under_it_is_a_rule():
    formula = line("$y=3x+2+a$")
    first = underline(formula)
    assert rules_in([*formula, first, np.add(first, (0, 1.5))]) == [len(formula), len(formula) + 1]
    assert rules_in(line(r"$\frac{y+3x+2+a}{b}$")) == []
    assert rules_in(line(r"$\sqrt{y+3x+2+a}$")) == []


@pytest.mark.parametrize(
    ("corners", "direction"),
    [
        ([(5, 0), (0, 3), (5, 6)], -1),
        ([(0.5, -0.5), (0, 0), (5, 3), (0, 6)], 1),
        ([(0, 0), (5, 0), (1, 7)], 0),
    ],
    ids=["less", "greater with a hook", "seven"],
)
def test_angles(corners, direction):
    assert angle_direction(Shapes([path(*corners)])).tolist() == [direction]


def test_a_row_is_read_from_the_left_though_its_right_end_stands_higher():
    row = [Box(0, 12, 20, 22), Box(30, 11, 50, 21), Box(60, 10, 80, 20)]
    note, below = Box(90, 2, 110, 16), Box(0, 30, 110, 40)
    assert reading_order([below, note, *row]) == [2, 3, 4, 1, 0]
