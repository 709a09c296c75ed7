"""Every mark of the manual's table, and marks on marks."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.marks_draft import X_HEIGHT, Draft
from benchmarks.marks_picture import exponent
from inkd.demo.alphabet import write, write_formula
from inkd.ink import Box, Page, Stroke
from inkd.ink.geometry import path_length, resample
from inkd.marks import proofread
from inkd.text import TextReader
from support.marking import joined_up, spelled

MARKS = [
    (Draft("a brwn fox").caret("br|wn").above("br|wn", "o", 7), "insert", "a brown fox"),
    (Draft("a fox ran").caret("a|fox").above("a|fox", "red"), "insert", "a red fox ran"),
    (Draft("a fox ran").caret("fox|ran").above("fox|ran", "once", -10), "insert", "a fox once ran"),
    (Draft("a fox ran").caret("a|fox", over=True).above("a|fox", "red"), "insert", "a red fox ran"),
    (Draft("a fox ran").caret("ran|").above("ran|", "home"), "insert", "a fox ran home"),
    (
        Draft("we are able").caret("are|able", (0.8, 2)).above("are|able", "un"),
        "insert-start",
        "we are unable",
    ),
    (
        Draft("she run home").caret("run|home", (2, 0.8)).above("run|home", "s"),
        "insert-end",
        "she runs home",
    ),
    (Draft("overthe moon").step("over|the"), "insert-space", "over the moon"),
    (Draft("over themoon").upright("the|moon"), "insert-space", "over the moon"),
    (Draft("a note book").cup("note|book"), "delete-space", "a notebook"),
    (Draft("a very old pen").pigtail("very"), "delete", "a old pen"),
    (Draft("a very old pen").strike("very old"), "delete", "a pen"),
    (Draft("it is tiny now").scratch("tiny"), "delete", "it is now"),
    (Draft("a very old pen").cross("very"), "delete", "a old pen"),
    (Draft("a browun fox").scratch("u"), "delete", "a brown fox"),
    (Draft("a blue pen").strike("blue").above("blue", "golden"), "replace", "a golden pen"),
    (Draft("a pen red now").wave("pen", "red"), "transpose", "a red pen now"),
    (Draft("a borwn fox").wave("o", "r"), "transpose", "a brown fox"),
    (Draft("now we can go").move("now", "can|go"), "move", "we can now go"),
    (
        Draft("a red fox ran", "to the barn").move("red", "the|barn"),
        "move",
        "a fox ran\nto the red barn",
    ),
]


@pytest.mark.parametrize(("draft", "kind", "text"), MARKS, ids=[f"{k} {t}" for _, k, t in MARKS])
def test_a_mark_has_its_effect_whichever_way_it_is_drawn(draft, kind, text):
    result = proofread(draft.page())
    assert [(mark.kind, mark.state) for mark in result.marks] == [(kind, "applied")]
    assert spelled(draft, result.corrected) == text

    # Backwards, askew, and in other units.
    turn = 40 * np.array([[1, 0.04], [-0.04, 1]])
    page = draft.page()
    turned = [
        stroke.moved_to(stroke.points[:: 1 if letter else -1] @ turn + 5000)
        for stroke, letter in zip(page.strokes, draft.owners, strict=True)
    ]
    corrected = proofread(Page(turned)).corrected.strokes
    back = [stroke.moved_to((stroke.points - 5000) @ np.linalg.inv(turn)) for stroke in corrected]
    assert spelled(draft, Page(back)) == text


@pytest.mark.parametrize(("draft", "kind", "text"), MARKS, ids=[f"{k} {t}" for _, k, t in MARKS])
def test_a_mark_has_its_effect_on_a_jittery_digitizer(draft, kind, text):
    noise, strokes = np.random.default_rng(1), []
    for stroke, letter in zip(draft.page().strokes, draft.owners, strict=True):
        dense = resample(stroke.points, 2 + int(path_length(stroke.points) / 0.3))
        strokes.append(stroke if letter else stroke.moved_to(noise.normal(dense, 0.15)))
    result = proofread(Page(strokes))
    assert [mark.kind for mark in result.marks] == [kind]
    assert spelled(draft, result.corrected) == text


def test_a_caret_and_a_cup_may_keep_clear_of_the_tails():
    draft = Draft("a happy puppy goes").caret("happy|puppy")
    draft.strokes[-1] += (0, 4)
    draft.above("happy|puppy", "new", 14).cup("puppy|goes")
    draft.strokes[-1] += (0, 4)
    assert spelled(draft, proofread(draft.page()).corrected) == "a happy new puppygoes"


def test_two_letters_by_themselves_take_an_insertion_into_their_word():
    draft = Draft("a")
    draft.write("c", draft.find("a")[0].right + 0.8 * X_HEIGHT, draft.top)
    draft.caret("a|c").above("a|c", "b", 6)
    assert spelled(draft, proofread(draft.page()).corrected) == "abc"


def test_an_insertion_may_begin_with_a_high_dot():
    draft = Draft("a fox ran").caret("a|fox")
    dot = len(draft.strokes) + 1
    draft.above("a|fox", "icy").strokes[dot] -= (0, 4.5)
    (mark,) = proofread(draft.page()).marks
    assert len(mark.inserted) == len(write("icy"))


def test_a_dot_that_lands_beside_its_stem_stays_with_it():
    draft = Draft("the taxicame")
    stem, dot = (n for n, letter in enumerate(draft.owners) if letter.text == "i")
    draft.strokes[dot] = draft.strokes[dot] + (1.1, 0)
    page = draft.step("taxi|came").page()
    corrected = {stroke.id: stroke for stroke in proofread(page).corrected.strokes}
    assert page.strokes[-1].id not in corrected
    for index in (stem, dot):
        assert np.array_equal(corrected[page.strokes[index].id].points, page.strokes[index].points)


def test_a_long_tail_does_not_close_the_space_that_it_is_moved_to():
    draft = Draft("a fast joke here")
    for n, letter in enumerate(draft.owners):
        if letter.text == "j" and np.ptp(draft.strokes[n][:, 1]) > X_HEIGHT:
            draft.strokes[n] = np.vstack([draft.strokes[n], draft.strokes[n][-1] - (3.5, 0)])
    corrected = proofread(draft.wave("fast", "joke").page()).corrected
    assert spelled(draft, corrected) == "a joke fast here"


def test_a_double_strike_is_one_mark():
    draft = Draft("a blue pen").strike("blue")
    draft.draw(draft.strokes[-1][::5] + np.array([0.2, 0.7])).above("blue", "red")
    result = proofread(draft.page())
    assert [(mark.kind, len(mark.strokes)) for mark in result.marks] == [("replace", 2)]
    assert spelled(draft, result.corrected) == "a red pen"


def test_a_deletion_on_the_line_above_is_no_replacement():
    draft = Draft("a very old pen", "a most new cap", pitch=16).strike("most").scratch("very")
    assert spelled(draft, proofread(draft.page()).corrected) == "a old pen\na new cap"


@pytest.mark.parametrize(
    ("draft", "text"),
    [
        (
            Draft("a fox ran").caret("a|fox").above("a|fox", "very old").scratch("very"),
            "a old fox ran",
        ),
        (
            Draft("nw we can go").move("nw", "can|go").caret("n|w").above("n|w", "o"),
            "we can now go",
        ),
        (Draft("a very brwn fox").strike("very").caret("br|wn").above("br|wn", "o"), "a brown fox"),
        (Draft("a very old pen").strike("very").scratch("very"), "a old pen"),
        (Draft("one two six ten").strike("two").strike("six"), "one ten"),
    ],
)
def test_marks_on_marks_are_resolved_on_the_paper(draft, text):
    assert spelled(draft, proofread(draft.page()).corrected) == text


def test_writing_that_follows_a_deletion_closes_up_too():
    draft = Draft("a very").scratch("very")
    draft.write("old pen", draft.find("very")[0].right + 6, draft.top)
    assert spelled(draft, proofread(draft.page()).corrected) == "a old pen"


def test_corrected_strokes_keep_their_identity_and_stand_in_reading_order():
    draft = Draft("a fox ran", "so far").caret("a|fox").above("a|fox", "red")
    page = draft.page()
    letters = dict(zip((stroke.id for stroke in page.strokes), draft.owners, strict=True))
    corrected = proofread(page).corrected.strokes
    in_order = dict.fromkeys(letters[stroke.id] for stroke in corrected)
    assert "".join(letter.text for letter in in_order) == "aredfoxransofar"
    assert {(s.id, s.start) for s in corrected} < {(s.id, s.start) for s in page.strokes}


def test_an_insertion_is_scaled_and_set_on_the_baseline():
    draft = Draft("a fox ran").caret("a|fox").above("a|fox", "nervous")
    result = proofread(draft.page())
    box = Box.around(s.points for s in result.corrected.strokes if s.id in result.marks[0].inserted)
    assert box.bottom == pytest.approx(draft.top, abs=0.6)
    assert box.height == pytest.approx(X_HEIGHT, rel=0.2)


def test_a_small_insertion_is_not_blown_up_to_a_capital():
    draft = Draft("a brwn fox").caret("br|wn").above("br|wn", "o", 7)
    result = proofread(draft.page(), read_text=TextReader().read)
    (new,) = (s.box for s in result.corrected.strokes if s.id in result.marks[0].inserted)
    assert new.height == pytest.approx(X_HEIGHT, rel=0.2)


def test_a_deletion_cuts_joined_up_writing_at_the_letter():
    points, starts = joined_up("unsound", (30, 20))
    doomed = Box.around([points[: starts[2] - 6]])
    draft = Draft("so").write("now", points[:, 0].max() + 6, 20).draw([(0, 0), (1, 1)])
    draft.strokes[-1] = points
    result = proofread(draft.scratch(doomed).page())
    (rest,) = (stroke for stroke in result.corrected.strokes if ":" in stroke.id)
    assert abs(len(points) - len(rest.points) - starts[2]) < 9


def test_a_new_exponent_takes_the_place_of_the_old():
    page = exponent().page()
    result = proofread(page)
    (mark,) = result.marks
    (old,) = (stroke.box for stroke in page.strokes if stroke.id in mark.target)
    (new,) = (stroke.box for stroke in result.corrected.strokes if stroke.id in mark.inserted)
    assert mark.kind == "replace"
    assert new == pytest.approx(old, abs=0.8)


def test_an_exponent_no_larger_than_a_dot_can_be_crossed_out():
    (tiny,) = write("3", (Draft("a pen").find("pen")[0].right + 0.2, 15.6), 0.9)
    left, top, right, bottom = Box.around([tiny])
    draft = Draft("a pen").draw(tiny)
    draft.draw([(left - 0.6, top - 0.5), (right + 0.6, bottom + 0.5)])
    page = draft.draw([(right + 0.6, top - 0.5), (left - 0.6, bottom + 0.5)]).page()
    assert [s.id for s in proofread(page).corrected.strokes] == [s.id for s in page.strokes[:-3]]


def test_a_fraction_bar_grows_with_its_numerator_and_the_denominator_stays():
    ink = write_formula(r"y=\frac{ac}{mn}+z", (10, 40))
    start = len(write_formula("y="))
    a, c = (Box.around([points]) for points in ink[start : start + 2])
    x = (a.right + c.left) / 2
    vee = np.array([(x - 1.7, a.top - 3.5), (x, a.top - 0.3), (x + 1.7, a.top - 3.5)])
    page = Page([Stroke(points) for points in [*ink, vee, *write("uwu", (x - 5, a.top - 5), 3.5)]])
    now = {stroke.id: stroke.box for stroke in proofread(page).corrected.strokes}
    last, bar, under, plus = (now[page.strokes[start + n].id] for n in (1, 2, 3, 5))
    assert last.left > c.left + 8
    assert last.right - 0.5 < bar.right < plus.left
    assert under == page.strokes[start + 3].box


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        (["a fox ran home"], "a nervous fox ran\nhome"),
        (["a fox ran home", "once more"], "a nervous fox ran\nhome once more"),
    ],
)
def test_a_line_that_overflows_the_paper_is_reflowed(lines, text):
    draft = Draft(*lines, pitch=18).caret("a|fox").above("a|fox", "nervous")
    width = draft.find("home")[0].right + 20
    corrected = proofread(replace(draft.page(), size=(width, 297))).corrected
    assert spelled(draft, corrected) == text
    assert max(stroke.box.right for stroke in corrected.strokes) < width
