from contextlib import ExitStack

import pytest

from benchmarks.rig import until
from inkd.demo.alphabet import write_formula
from inkd.formats import parse_pages
from inkd.web import limits
from support.web import Socket, stroke_message, tokens_of

LINE = [(10, 10), (20, 12.5)]


@pytest.fixture
def browser(served):
    served.ask("POST", "/api/pages/new")
    with Socket(served) as socket:
        yield socket


def ink_of(served, page):
    return served.get(f"/api/pages/{page}/ink")["strokes"]


def test_another_browser_sees_the_pen_the_ink_and_the_reading(served, browser):
    with Socket(served) as other:
        assert other.hello["page"] is None
        browser.send({"type": "pen", "pen": "a", "first": 0, "points": LINE})
        assert other.next("pen")["points"] == [[10, 10], [20, 12.5]]
        page = browser.write(ink := write_formula("1+2", (30, 40)))
        assert other.next("ink")["page"] == page
        other.send({"type": "watch", "page": page})
        assert len(other.next("reading")["written"]) == len(ink)
        browser.write(write_formula("7", (30, 80)), page)
        while len((reading := other.next("reading"))["written"]) == len(ink):
            pass
    assert tokens_of(reading)
    assert "pen" not in [message["type"] for message in browser.heard]


def test_time_and_pressure_reach_the_sync_folder(served, browser):
    message = stroke_message(LINE, offsets=[0, 250], pressure=[0.2, 0.9])
    browser.send(message)
    text = served.synced(browser.next("stored")["page"], ".original.xml")
    [stroke] = parse_pages(text.encode(), "synced").pages[0].strokes
    assert round(stroke.start.timestamp() * 1000) == message["start"]
    assert list(stroke.offsets) == pytest.approx([0, 0.25])
    assert list(stroke.pressure) == pytest.approx([0.2, 0.9])


def test_a_stroke_sent_again_is_stored_once_and_a_late_one_finds_its_page(served, browser):
    browser.send(first := stroke_message(LINE))
    page = browser.next("stored")["page"]
    served.ask("POST", "/api/pages/new")
    late = stroke_message(LINE, page)
    for message in (first, late, late):
        browser.send(message)
        assert browser.next("stored") == {"type": "stored", "key": message["key"], "page": page}
    assert [stroke["start"] for stroke in ink_of(served, page)] == [first["start"], late["start"]]
    assert browser.write([LINE]) != page


@pytest.mark.parametrize(
    "fault",
    [
        {"points": []},
        {"points": [[1e300, 0]]},
        {"pressure": [0.5]},
        {"start": 10**18},
        {"type": "x"},
    ],
    ids=str,
)
def test_a_bad_stroke_is_refused_by_its_key_and_the_link_lives_on(browser, fault):
    browser.send(message := stroke_message(LINE) | fault)
    assert browser.next("refused")["key"] == message["key"]
    browser.send('{"type": "pen", "points": [[NaN')
    assert browser.next("refused")["key"] is None
    assert browser.write([LINE])


def test_a_flood_is_cut_off_with_its_reason(browser):
    browser.flood({"type": "watch", "page": None}, 2 * limits.MESSAGES.burst)
    closed = browser.next("closed")
    assert closed["code"] == 1008
    assert "messages a second" in closed["reason"]


def test_a_stalled_viewer_is_cut_off_and_holds_nobody_up(served, browser):
    def viewers():
        return float(served.ask("GET", "/metrics").text.partition("\ninkd_viewers ")[2].split()[0])

    long_pen = {"type": "pen", "pen": "a", "first": 0, "points": [[123.456, 654.321]] * 5000}
    with Socket(served), Socket(served) as lively:
        until(lambda: viewers() == 3, "earlier viewers to be gone")
        for _ in range(limits.MESSAGES.burst):
            browser.send(long_pen)
            lively.next("pen")
            if viewers() == 2:
                break
        assert viewers() == 2
        page = browser.write([LINE])
        assert lively.next("ink")["page"] == page


def test_watching_more_pages_than_are_remembered_comes_to_rest(served, browser):
    pages = [served.upload(write_formula(f"{n}", (30, 40)), f"many-{n}")["id"] for n in range(7)]
    served.settle()
    with ExitStack() as stack:
        watchers = [stack.enter_context(Socket(served)) for _ in pages]
        for watcher, page in zip(watchers, pages, strict=True):
            watcher.send({"type": "watch", "page": page})
        assert [watcher.next("reading")["id"] for watcher in watchers] == pages
        served.settle()
        browser.send({"type": "ping"})
        browser.next("pong")
    assert [message["type"] for message in browser.heard].count("read") <= 5 * len(pages)
