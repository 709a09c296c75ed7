"""Stroke XML, Xournal, UNIPEN, whiteboard XML and iink JSON."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from inkd.errors import InkdError
from support.ink_files import (
    IINK,
    STROKE_XML,
    UNIPEN,
    WHITEBOARD,
    XOURNAL,
    gzipped,
    parsed,
    points_of,
    strokes_of,
    zipped,
)

STAMP = "2024-03-05T10:20:30.250+01:00"


def test_stroke_xml_at_any_depth_with_a_missing_time():
    first, second = strokes_of(STROKE_XML)
    assert first.points.tolist() == [[1.5, 4], [2.25, 5.5], [3, 6]]
    assert (first.start, first.start_made_up) == (datetime.fromisoformat(STAMP), False)
    assert second.start > first.start
    assert second.start_made_up


@pytest.mark.parametrize(
    "spelling",
    [
        "2024-03-05T10:20:30.250+1:00",
        "2024-03-05T02:20:30.25-7",
        "2024-03-05 14:50:30,250 +0530",
        "2024-03-05T09:20:30.2500000Z",
        " 2024/3/5 9:20:30.250 UTC\n",
        "2024-03-05T10:20:30.250 GMT+1",
    ],
)
def test_odd_time_zones(spelling):
    file = parsed(STROKE_XML.replace(STAMP, spelling))
    assert file.pages[0].strokes[0].start == datetime.fromisoformat(STAMP)
    assert not file.warnings


@pytest.mark.parametrize(
    ("spelling", "warning", "made_up"),
    [
        ("2024-03-05T10:20:30", "no time zone", False),
        ("05/03/2024 10:20", "ISO 8601", True),
        ("9999-12-31T23:59:59.999Z", "ISO 8601", True),
    ],
)
def test_doubtful_times_are_reported(spelling, warning, made_up):
    file = parsed(STROKE_XML.replace(STAMP, spelling))
    assert warning in file.warnings[0]
    assert file.pages[0].strokes[0].start_made_up == made_up


def test_a_lost_value_does_not_skew_the_stroke():
    zigzag = "<X>0 4 0 4 0 4</X><Y>0 4 0 2 4 0 4</Y>"
    file = parsed(f"<Strokes><XMLStroke>{zigzag}</XMLStroke></Strokes>")
    assert file.pages[0].strokes[0].points[:, 0].tolist() == [0, 4, 0, 2, 4, 0, 4]
    assert file.warnings == ["notes: stroke 1 has 6 X and 7 Y values"]


def test_an_export_of_several_pages():
    page = "<Page><Strokes><XMLStroke><X>1</X><Y>2</Y></XMLStroke></Strokes></Page>"
    assert len(parsed(f"<Pages>{page * 3}</Pages>").pages) == 3


@pytest.mark.parametrize("pack", [str.encode, gzipped, zipped])
def test_xournal_pages_layers_and_tools(pack):
    pages, warnings = parsed(pack(XOURNAL))
    assert [len(page.strokes) for page in pages] == [2, 0, 1]
    assert pages[0].size == (25.4, 50.8)
    pressed, dot = pages[0].strokes
    assert pressed.points.tolist() == [[0, 0], [25.4, 12.7], [12.7, 25.4]]
    assert (pressed.pressure.tolist(), dot.pressure) == ([0.5, 0.25, 0.25], None)
    assert warnings == ["notes: left out typed text"]


def test_unipen_grows_upward_and_leaves_out_hovering():
    upright, bar = strokes_of(UNIPEN)
    assert (upright.points.tolist(), bar.points.tolist()) == ([[1, 0], [1, 10]], [[2, 5], [4, 5]])
    assert (upright.offsets.tolist(), upright.pressure.tolist()) == ([0, 0.02], [0.5, 1])
    assert bar.start - upright.start == timedelta(seconds=0.5)


def test_unipen_from_qt_grows_downward():
    header = ".VERSION 1.0\n.COORD X Y T\n.SEGMENT CHARACTER\n"
    assert points_of(header + ".PEN_DOWN\n1 9 0\n1 2 5\n.PEN_UP\n") == [[[1, 9], [1, 2]]]


@pytest.mark.parametrize(("ends", "warned"), [((9, 0), False), ((0, 9), True)])
def test_unipen_uprights_are_drawn_from_the_top_whichever_way_y_grows(ends, warned):
    uprights = "".join(f".PEN_DOWN\n{x} {ends[0]}\n{x} {ends[1]}\n" for x in range(5))
    file = parsed(".COORD X Y\n" + uprights)
    assert file.pages[0].strokes[0].points[:, 1].tolist() == [0, 9]
    assert bool(file.warnings) == warned


def test_unipen_boxes_are_pages_and_a_rate_gives_times():
    box = ".START_BOX\n.PEN_DOWN 1 1\n2 1\n.PEN_UP\n"
    pages = parsed(".COORD X Y\n.POINTS_PER_SECOND 200\n" + box * 2).pages
    assert [page.strokes[0].offsets.tolist() for page in pages] == [[0, 0.005]] * 2


def test_unipen_whose_header_is_in_another_file():
    file = parsed(".INCLUDE header.doc\n.PEN_DOWN\n1 0 77\n2 0 78\n")
    assert file.pages[0].strokes[0].points.tolist() == [[1, 0], [2, 0]]
    assert ".INCLUDE" in file.warnings[0]


def test_whiteboard():
    first, second = strokes_of(WHITEBOARD)
    assert (first.points.tolist(), first.offsets.tolist()) == ([[10, 20], [11, 25]], [0, 0.02])
    assert second.start - first.start == timedelta(seconds=1.5)
    assert points_of(WHITEBOARD.replace("top_left", "bottom_left"))[1] == [[30, -20]]


def test_iink_pointers_and_columns():
    first, second = strokes_of(IINK)
    assert (first.points.tolist(), second.points.tolist()) == ([[1, 2], [3, 4]], [[5, 7], [6, 8]])
    assert (first.start, first.start_made_up) == (datetime.fromtimestamp(1.7e9, UTC), False)
    assert (first.offsets.tolist(), first.pressure.tolist()) == ([0, 0.016], [0.5, 0.75])


def test_jiix_strokes_count_once_and_in_order_of_writing():
    late = {"type": "stroke", "timestamp": "2024-03-05 10:00:09.5", "X": [1], "Y": [2], "T": [0]}
    early = {**late, "timestamp": "2024-03-05 10:00:01", "X": [3]}
    export = {"words": [{"items": [late]}, {"items": [early]}], "chars": [{"items": [late]}]}
    assert points_of(json.dumps(export)) == [[[3, 2]], [[1, 2]]]


def test_iink_columns_of_unequal_length_are_refused():
    with pytest.raises(InkdError, match="2 x and 1 y"):
        parsed('[{"x": [1, 2], "y": [1]}]')
