import gc
import subprocess
import weakref
from datetime import UTC, datetime, timedelta, timezone
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.errors import InkdError
from inkd.formats import inkml, stroke_xml, svg
from inkd.ink import Page, Stroke
from support.ink_files import parsed

NAMES = st.text(st.sampled_from("ab1:-<&\"' \n\téλ"), min_size=1, max_size=6)
ZONES = st.integers(-720, 840).map(lambda minutes: timezone(timedelta(minutes=minutes)))
MOMENTS = st.builds(datetime.fromtimestamp, st.floats(0, 4e9), ZONES)
SIDES = st.floats(1, 1e4)
PAGE = Page(
    [
        Stroke(
            [[1.5, 2], [3, 4.25]], datetime(2024, 3, 5, tzinfo=UTC), [0, 0.01], [0.5, 1], id="a"
        ),
        Stroke([[7, 8]], id="b"),
    ],
    id="p1",
    address="3.27.5.1",
    size=(210, 297),
)


@st.composite
def strokes(draw):
    count = draw(st.integers(1, 4))

    def column(low, high):
        return st.lists(st.floats(low, high), min_size=count, max_size=count)

    return Stroke(
        np.column_stack([draw(column(-1e9, 1e9)), draw(column(-300, 300))]),
        draw(st.none() | MOMENTS),
        draw(st.none() | column(0, 100)),
        draw(st.none() | column(0, 1)),
        id=draw(st.just("") | NAMES),
    )


PAGES = st.builds(
    Page,
    st.lists(strokes(), max_size=4),
    st.none() | NAMES,
    st.none() | NAMES,
    st.none() | st.tuples(SIDES, SIDES),
)


def everything(page):
    return [page.id, page.address, page.size] + [
        (
            s.id,
            s.shape_digest,
            s.start.isoformat(),
            s.start_made_up,
            *[None if v is None else v.tolist() for v in (s.points, s.offsets, s.pressure)],
        )
        for s in page.strokes
    ]


@pytest.mark.parametrize("writer", [stroke_xml, inkml])
@given(page=PAGES)
def test_a_round_trip_loses_nothing(writer, page):
    [again], warnings = parsed(writer.write(page))
    assert everything(again) == everything(page)
    assert not warnings


@given(page=PAGES)
def test_svg_reads_back_in_place_with_its_ids(page):
    [again] = parsed(svg.write(page)).pages
    assert (again.id, again.address, again.size) == (page.id, page.address, page.size)
    assert [stroke.id for stroke in again.strokes] == [stroke.id for stroke in page.strokes]
    for before, after in zip(page.strokes, again.strokes, strict=True):
        assert after.box == pytest.approx(before.box, abs=0.006)


def test_stroke_xml_is_spelled_as_released():
    assert stroke_xml.write(PAGE) == (
        """<?xml version="1.0" encoding="UTF-8"?>
<Strokes inkdVersion="1" page="p1" address="3.27.5.1" width="210.0" height="297.0">
  <XMLStroke id="a">
    <Length>2</Length>
    <X>1.5 3.0</X>
    <Y>2.0 4.25</Y>
    <TimeStamp>2024-03-05T00:00:00.000+00:00</TimeStamp>
    <Offsets>0.0 0.01</Offsets>
    <Pressure>0.5 1.0</Pressure>
  </XMLStroke>
  <XMLStroke id="b">
    <Length>1</Length>
    <X>7.0</X>
    <Y>8.0</Y>
    <TimeStamp madeUp="true">2024-03-05T00:00:01.000+00:00</TimeStamp>
  </XMLStroke>
</Strokes>
"""
    )


def test_inkml_holds_its_ink_and_times_in_standard_terms():
    [page] = parsed(inkml.write(PAGE).replace("inkd:version", "note")).pages
    stroke, written = page.strokes[0], PAGE.strokes[0]
    assert (stroke.shape_digest, stroke.start) == (written.shape_digest, written.start)
    assert (stroke.offsets.tolist(), stroke.pressure.tolist()) == ([0, 0.01], [0.5, 1])


@pytest.mark.parametrize("writer", [stroke_xml, inkml, svg])
def test_a_newer_version_is_refused(writer, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(getattr(writer, "writer", writer), "VERSION", 2)
        newer = writer.write(PAGE)
    with pytest.raises(InkdError, match="notes: written by a newer inkd"):
        parsed(newer)


@pytest.mark.parametrize("writer", [stroke_xml, inkml, svg])
def test_any_name_gives_well_formed_xml_and_no_stroke_is_kept_alive(writer):
    page = Page([Stroke([[0, 0]], id="\x00]]><")], id="\x1b</a>")
    assert len(ElementTree.fromstring(writer.write(page)))
    stroke = weakref.ref(page.strokes[0])
    del page
    gc.collect()
    assert stroke() is None


def test_a_renderer_shows_a_lone_dot(need):
    def rendered(page):
        command = [need("rsvg-convert"), "--width=400"]
        return subprocess.run(command, input=svg.write(page).encode(), capture_output=True).stdout

    assert rendered(Page([Stroke([[5, 5]])], size=(10, 10))) != rendered(Page(size=(10, 10)))
