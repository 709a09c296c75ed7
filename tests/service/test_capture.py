import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from inkd.demo.alphabet import write
from inkd.devices import DeviceSettings
from inkd.ink import Page, Stroke
from inkd.service.capture import Capture
from support.pages import MORNING, timed


@pytest.fixture
def capture(core):
    with ThreadPoolExecutor(1) as thread:
        yield lambda name="pen", **more: Capture(
            DeviceSettings(kind="neo", name=name, **more), core.library, thread
        )


def stored(core):
    journal = core.library.journal
    return {page.title: len(journal.contents(page.id).page.strokes) for page in journal.pages()}


def idle_after(core, seconds):
    core.library.settings = replace(core.library.settings, page_idle_seconds=seconds)


def test_an_idle_time_ends_the_page(core, capture):
    pen, (a, b, c) = capture(notebook="n"), timed(write("abc"))
    asyncio.run(pen.store([a]))
    asyncio.run(pen.store([b]))
    idle_after(core, 1e-9)
    asyncio.run(pen.store([c]))
    assert stored(core) == {"n/page-0001": 2, "n/page-0002": 1}


@pytest.mark.parametrize(("minutes", "pages"), [(5, 1), (45, 2), (-99_999, 1)])
def test_after_a_restart_the_idle_time_counts_from_the_last_stroke(core, capture, minutes, pages):
    a, b = timed(write("ab"), datetime.now(UTC) - timedelta(minutes=minutes))
    asyncio.run(capture().store([a]))
    asyncio.run(capture().store([b]))
    assert len(stored(core)) == pages


def test_a_stroke_that_a_lost_link_cut_short_gives_way_to_its_whole_copy(core, capture):
    pen, (a, b, c) = capture(), timed(write("abc"))
    asyncio.run(pen.store([a, Stroke(b.points[:9], b.start)], "3.27.5.1"))
    asyncio.run(pen.store([a, b, c], "3.27.5.1"))
    (page,) = core.library.journal.pages()
    strokes = core.library.journal.contents(page.id).page.strokes
    assert [one.shape_digest for one in strokes] == [one.shape_digest for one in (a, b, c)]


def test_devices_have_pages_and_writers_of_their_own(core, capture):
    for pen in (capture("left", writer="ada"), capture("right")):
        asyncio.run(pen.store(timed(write("a"))))
    pages = core.library.journal.pages()
    assert [(page.notebook[11:], page.writer) for page in pages] == [
        ("left", "ada"),
        ("right", "default"),
    ]


def test_going_back_to_an_old_sheet_continues_it(core, capture):
    pen, (a, b, c) = capture(), timed(write("abc"))
    for stroke, address in ((a, "3.27.603.7"), (b, "3.27.603.2"), (c, "3.27.603.7")):
        asyncio.run(pen.store([stroke], address))
    assert stored(core) == {"book-3.27.603/page-0007": 2, "book-3.27.603/page-0002": 1}


def test_a_stroke_that_is_sent_again_after_its_page_ended_is_not_doubled(core, capture):
    pen, strokes = capture(notebook="n"), timed(write("ab"))
    asyncio.run(pen.store(strokes))
    asyncio.run(pen.end_page())
    asyncio.run(pen.store(strokes))
    assert stored(core) == {"n/page-0001": 2}


def test_a_clock_that_wakes_in_the_past_does_not_sort_pages_before_older_ones(core, capture):
    core.library.journal.add_page("2999-01-01-pen", "device:pen", "ada", Page())
    pen = capture()
    asyncio.run(pen.end_page())
    asyncio.run(pen.store(timed(write("a"))))
    assert stored(core)["2999-01-01-pen/page-0002"] == 1


def test_the_eraser_removes_what_it_touches_until_that_is_undone(core, capture):
    pen = capture(notebook="n")
    asyncio.run(pen.store(timed(write("o   o", (10, 10)))))
    asyncio.run(pen.erase(Stroke(np.array([[11.0, 0], [11, 20]]), MORNING + timedelta(hours=1))))
    assert stored(core) == {"n/page-0001": 1}
    core.library.undo(core.library.find(None).id)
    assert stored(core) == {"n/page-0001": 2}
