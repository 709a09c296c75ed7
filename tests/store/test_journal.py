import sqlite3
from contextlib import closing
from datetime import timedelta, timezone

import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.ink import Page, Stroke
from inkd.reading.fixes import TokenFix
from inkd.store.database import DamagedError
from inkd.store.entries import Erased, Undone
from inkd.store.journal import Journal
from inkd.store.merging import appended
from support.pages import MORNING, timed


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.sqlite"


def add(journal, strokes, page=None, **options):
    page = page or journal.add_page("notes", "device:pen", "ada", Page()).id
    journal.add_strokes(page, appended(journal.contents(page).ranked, strokes, **options))
    return page


def ids(journal, page):
    return [stroke.id for stroke in journal.contents(page).page.strokes]


def test_every_point_time_and_pressure_comes_back_exactly(path):
    chance = np.random.default_rng(0)
    start = MORNING.astimezone(timezone(timedelta(hours=5, minutes=45)))
    stroke = Stroke(chance.random((9, 2)), start, chance.random(9), chance.random(9))
    with closing(Journal(path)) as journal:
        page = add(journal, [stroke])
    (kept,) = Journal(path).contents(page).page.strokes
    assert (kept.id, kept.start.isoformat()) == (stroke.id, start.isoformat())
    for name in ("points", "offsets", "pressure"):
        assert np.array_equal(getattr(kept, name), getattr(stroke, name))


def test_a_clock_that_jumps_reorders_nothing(path):
    jumps = [timedelta(), timedelta(days=-20_000), timedelta(days=900), timedelta(seconds=1)]
    strokes = [Stroke(ink, MORNING + jump) for ink, jump in zip(write("abcd"), jumps, strict=True)]
    journal, page = Journal(path), None
    for stroke in strokes:
        page = add(journal, [stroke], page)
    assert ids(journal, page) == [stroke.id for stroke in strokes]


def test_ink_from_a_pens_memory_takes_its_place_by_time(path):
    early, middle, late = timed(write("abc"))
    journal = Journal(path)
    page = add(journal, [early, late])
    add(journal, [middle, early], page, stored_before=MORNING + timedelta(hours=1))
    assert ids(journal, page) == [early.id, middle.id, late.id]


def test_a_dot_made_twice_is_two_strokes_and_one_sent_twice_is_one(path):
    first, second = timed([np.ones((1, 2))] * 2)
    journal = Journal(path)
    page = add(journal, [first, first])
    assert journal.holds("device:pen", first)
    assert not journal.holds("device:pen", second)
    assert not journal.holds("device:other", first)
    add(journal, [second], page)
    assert len(set(ids(journal, page))) == 2


def test_fixes_and_erasures_can_be_undone(path):
    journal, strokes = Journal(path), timed(write("ab"))
    page = add(journal, strokes)
    fix = TokenFix((strokes[0].id,), "'); DROP TABLE entries; --")
    numbers = [journal.add_note(page, note) for note in (fix, Erased((strokes[1].id,)))]
    assert (journal.contents(page).fixes, ids(journal, page)) == ([fix], [strokes[0].id])
    for number in numbers:
        journal.add_note(page, Undone(number))
    assert (journal.contents(page).fixes, len(ids(journal, page))) == ([], 2)


def test_later_pages_follow_a_renamed_notebook(path):
    journal = Journal(path)
    journal.rename(add(journal, timed(write("a"))), "algebra", "page-0001")
    assert journal.info(add(journal, timed(write("b")))).title == "algebra/page-0002"


def test_a_newer_journal_is_refused_untouched(path):
    Journal(path).close()
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    with pytest.raises(InkdError, match=r"journal\.sqlite has format version 99"):
        Journal(path)
    assert path.read_bytes() == before


def test_a_file_that_is_no_database_is_set_aside(path):
    for junk in (b"first" * 999, b"second" * 999):
        path.write_bytes(junk)
        with closing(Journal(path)) as journal:
            assert (journal.pages(), journal.set_aside.read_bytes()) == ([], junk)
    assert len(list(path.parent.glob("journal-damaged*.sqlite"))) == 2


@pytest.mark.parametrize("damage", ["a hole", "cut short"])
def test_what_damage_spared_is_saved(path, damage):
    with closing(Journal(path)) as journal:
        pages = [add(journal, timed(write("abcdeghmno", (0, 9 * n)))) for n in range(30)]
    data = bytearray(path.read_bytes())
    middle = len(data) // 2 // 4096 * 4096
    data[middle : middle + 20_480 if damage == "a hole" else None] = bytes(20_480)
    path.write_bytes(data)

    journal = Journal(path)
    for page in pages:
        try:
            journal.contents(page)
        except DamagedError:
            break
    assert journal.set_aside.read_bytes() == data
    assert len(ids(journal, pages[0])) == 10
    assert len(ids(journal, pages[-1])) == (10 if damage == "a hole" else 0)
    assert len(ids(journal, add(journal, timed(write("a"))))) == 1
