"""What is left alone, the states of a mark, and the cache."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.marks_draft import Draft
from inkd.demo.alphabet import write, write_formula
from inkd.ink import Box, Page, Stroke
from inkd.marks import Proofreader, proofread
from support.marking import spelled


def page_of(strokes):
    return Page([Stroke(points) for points in strokes])


def underlined():
    draft = Draft("a very good pen")
    box, y = draft.find("very good")
    return draft.draw([(box.left, y + 1.2), (box.right, y + 1.4)]).strokes


def dotted_and_crossed_late():
    strokes = write("a little kitten sits")
    return sorted(strokes, key=lambda points: np.ptp(points[:, 1]) < 1)


def circled_with_a_note():
    draft = Draft("a very old pen").loop("pen")
    box, y = draft.find("pen")
    return draft.draw([(box.right + 2, y - 2), (box.right + 30, y - 14)]).strokes


def circled_and_underlined():
    draft = Draft("so we go").loop("go")
    box, y = draft.find("so we go")
    return draft.draw([(box.right + 1, y + 7.5), (box.left, y + 7.2)]).strokes


def bent_arrow():
    draft = Draft("a note book").cup("note|book")
    x, y = draft.strokes[-1][-1]
    return draft.draw([(x - 1, y + 1.4), (x, y), (x + 1, y + 1.4)]).strokes


def block_arrow():
    draft = Draft("the proof")
    draft.draw([(14, 26), (26, 29), (33, 38)]).draw([(13, 29), (23, 32), (28, 39)])
    return draft.draw([(24, 38), (33, 44), (37, 35)]).draw([(24, 38), (37, 35)]).strokes


@pytest.mark.parametrize(
    "strokes",
    [
        write("Five vexed wizards jump, AXE 0x47!"),
        write_formula(r"x^2-\frac{v-1}{\sqrt{x+u}}=7"),
        Draft("an open gap", "v u n v w z", pitch=12).strokes,
        Draft("a very old pen").loop("very").strokes,
        underlined(),
        dotted_and_crossed_late(),
        circled_with_a_note(),
        circled_and_underlined(),
        bent_arrow(),
        block_arrow(),
    ],
)
def test_ink_that_is_no_mark_leaves_the_very_same_page(strokes):
    page = page_of(strokes)
    assert proofread(page).corrected is page


def test_a_mark_names_its_strokes_and_its_target():
    page = Draft("so we go").strike("we").page()
    ids = [stroke.id for stroke in page.strokes]
    (mark,) = proofread(page).marks
    assert (mark.id, mark.strokes, mark.target) == (ids[-1], (ids[-1],), tuple(ids[2:4]))
    assert 0.5 < mark.confidence <= 1


def test_an_undone_mark_changes_nothing():
    page = Draft("a fox ran").caret("a|fox").above("a|fox", "red").page()
    result = proofread(page, {proofread(page).marks[0].id})
    assert result.corrected is page
    assert [mark.state for mark in result.marks] == ["undone"]


def test_scratching_out_a_mark_undoes_it():
    draft = Draft("a note book").cup("note|book")
    box = Box.around(draft.strokes[-1:])
    result = proofread(draft.scratch(box._replace(top=box.top + 0.8)).page())
    assert [mark.state for mark in result.marks] == ["undone", "applied"]
    assert spelled(draft, result.corrected) == "a note book"


def test_an_insertion_waits_for_its_ink_and_holds_nothing_up():
    draft = Draft("a fox ran home", "so very far").caret("fox|ran").strike("very")
    result = proofread(draft.page())
    assert [mark.state for mark in result.marks] == ["waiting", "applied"]
    assert spelled(draft, result.corrected) == "a fox ran home\nso far"
    draft.above("fox|ran", "once")
    assert spelled(draft, proofread(draft.page()).corrected) == "a fox once ran home\nso far"


def test_a_mark_that_makes_no_sense_is_flagged_and_changes_nothing():
    page = Draft("now we can go").move("now", "can|go").page()
    loop, line = page.strokes[-2:]
    astray = line.moved_to(np.linspace(line.points[0], line.points[0] + (20, 40), 30))
    page = replace(page, strokes=[*page.strokes[:-1], astray])
    result = proofread(page)
    assert result.corrected is page
    assert [(mark.id, mark.state) for mark in result.marks] == [(loop.id, "doubtful")]


def same(one, other):
    def view(result):
        return result.marks, [(s.id, s.points.tobytes()) for s in result.corrected.strokes]

    return view(one) == view(other)


BUSY = (
    Draft("a very brwn fox", "ran far home")
    .strike("very")
    .caret("br|wn")
    .above("br|wn", "o")
    .wave("far", "home")
    .page()
)


def test_stroke_by_stroke_equals_all_at_once():
    reader = Proofreader()
    for count in range(len(BUSY.strokes) + 1):
        part = replace(BUSY, strokes=BUSY.strokes[:count])
        assert same(reader.proofread(part), proofread(part))


@given(st.sets(st.integers(0, len(BUSY.strokes) - 1), max_size=6))
def test_what_was_read_before_never_shows(left_out):
    reader = Proofreader()
    reader.proofread(Page([s for n, s in enumerate(BUSY.strokes) if n not in left_out]))
    assert same(reader.proofread(BUSY), proofread(BUSY))


@given(
    st.lists(
        st.lists(st.tuples(st.integers(0, 70), st.integers(8, 30)), min_size=1, max_size=9),
        max_size=6,
    )
)
def test_scribbles_lose_no_ink_that_no_mark_accounts_for(scribbles):
    page = page_of(
        [*Draft("a very old pen").strokes, *(np.array(s, dtype=float) for s in scribbles)]
    )
    result = proofread(page)
    kept = {stroke.id.partition(":")[0] for stroke in result.corrected.strokes}
    named = {name for mark in result.marks for name in (*mark.strokes, *mark.target)}
    assert kept | named == {stroke.id for stroke in page.strokes}


@pytest.mark.parametrize(
    "strokes",
    [
        [],
        [np.zeros((1, 2))],
        [np.zeros((3, 2))] * 50,
        [np.array([[0.0, 0], [3, 4], [1, 5]])] * 2000,
        [np.array([[0, 0], [1e-7, 1e-7]]), np.array([[-1e9, -1e9], [1e9, 1e9]])] * 2,
    ],
)
def test_degenerate_ink_is_left_alone(strokes):
    page = page_of(strokes)
    assert proofread(page).corrected is page
