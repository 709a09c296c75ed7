"""Files as people have them, files that are broken, and files that are too much."""

import gzip
import re

import pytest

from inkd.errors import InkdError
from inkd.formats import IncompleteFileError, read_pages
from inkd.formats.common import limits
from support.ink_files import (
    IINK,
    STROKE_XML,
    TEXTS,
    UNIPEN,
    XOURNAL,
    gzipped,
    parsed,
    points_of,
    strokes_of,
    zipped,
)

SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode("mac-roman"),
    "padded": lambda text: f"\n  {text}\n\0\0".encode(),
    "prefixed": lambda text: re.sub(r"<(/?)(?=\w)", r"<\1other:", text).encode(),
    "gzip": gzipped,
}


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("name", TEXTS)
def test_how_a_file_was_saved_changes_nothing(name, saved):
    assert points_of(SAVED_AS[saved](TEXTS[name])) == points_of(TEXTS[name])


@pytest.mark.parametrize("name", ["stroke_xml", "xournal", "whiteboard"])
def test_decimal_commas(name):
    commas = re.sub(r'(?<!version="1)(?<=\d)\.(?=\d)', ",", TEXTS[name])
    assert commas != TEXTS[name]
    assert points_of(commas) == points_of(TEXTS[name])


@pytest.mark.parametrize(
    "data",
    [
        *(text.encode() for text in TEXTS.values() if text is not UNIPEN),
        STROKE_XML.encode("utf-16"),
        IINK.encode("utf-8-sig"),
        gzipped(XOURNAL),
        zipped(XOURNAL),
    ],
    ids=lambda data: repr(data[:12]),
)
def test_a_file_cut_anywhere_is_incomplete(data):
    for size in range(len(data)):
        with pytest.raises(IncompleteFileError, match="notes: incomplete file"):
            parsed(data[:size])


def test_unipen_cut_within_a_point_is_incomplete():
    with pytest.raises(IncompleteFileError):
        parsed(UNIPEN[:-6])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Dear diary", "not an ink file"),
        (b"\x89PNG\r\n\x1a\n\xff\xfe", "not an ink file"),
        ("<html/>", "root 'html' is not ink"),
        ('{"name": "x"}', "no pen strokes"),
        ("<ink/>", "no pen strokes"),
        ("<ink><trace>1 2</ink>", "broken XML at line 1: mismatched tag"),
        ("[1,,2]", "broken JSON"),
        (STROKE_XML.replace("2.25", "two"), "stroke 1: 'two' is not a number"),
        (zipped("text", "word/document.xml"), "no content.xml"),
        (gzipped(XOURNAL)[:-8] + bytes(8), "gzip data is damaged"),
        ('<!DOCTYPE ink [<!ENTITY a "aaaa">]><ink>&a;</ink>', "entities"),
        ('<!DOCTYPE ink [<!ENTITY a SYSTEM "other.xml">]><ink>&a;</ink>', "entities"),
        ("<ink>" + "<traceGroup>" * 5000, "levels of nesting"),
        ("[" * 5000, "levels of nesting"),
        ('<svg><g id="a"><use href="#a"/></g></svg>', "levels of nesting"),
        ('<ink><context id="a" contextRef="#a"/></ink>', "levels of nesting"),
        ('<ink><brush id="a" brushRef="#a"/><trace brushRef="#a">1 2</trace></ink>', "nesting"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_the_message_names_file_and_cause(data, cause):
    with pytest.raises(InkdError, match=f"^notes: .*{cause}") as raised:
        parsed(data)
    assert not isinstance(raised.value, IncompleteFileError)


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InkdError, match=r"gone\.xml: No such file"):
        read_pages(tmp_path / "gone.xml")
    with pytest.raises(InkdError, match="Is a directory"):
        read_pages(tmp_path)


def test_a_gzip_bomb_is_stopped():
    bomb = gzip.compress(b" " * limits.MEGABYTE) * 2000
    with pytest.raises(InkdError, match="bytes once unpacked"):
        parsed(bomb)


def test_an_endless_tag_is_refused_unparsed():
    with pytest.raises(InkdError, match="bytes in one XML tag"):
        parsed(b'<svg><path d="' + b" " * limits.TAG_BYTES.most + b'"/></svg>')


def test_references_that_multiply_are_stopped():
    uses = "".join(f'<g id="n{n + 1}">' + f'<use href="#n{n}"/>' * 9 + "</g>" for n in range(9))
    with pytest.raises(InkdError, match="over the limit"):
        parsed(f'<svg><path id="n0" d="M0 0h1" stroke="red"/>{uses}</svg>')
    views = "".join(
        f'<traceGroup id="n{n + 1}">' + f'<traceView traceDataRef="n{n}"/>' * 9 + "</traceGroup>"
        for n in range(9)
    )
    with pytest.raises(InkdError, match="over the limit"):
        parsed(f'<ink><definitions><trace id="n0">1 1</trace></definitions>{views}</ink>')


@pytest.mark.parametrize("limit", ["FILE_BYTES", "STROKES", "POINTS", "STROKE_POINTS"])
@pytest.mark.parametrize("name", TEXTS)
def test_every_reader_obeys_the_limits(name, limit, monkeypatch):
    lowered = getattr(limits, limit)._replace(most=1)
    monkeypatch.setattr(limits, limit, lowered)
    with pytest.raises(InkdError, match=f"over the limit of 1 {lowered.what}"):
        parsed(TEXTS[name])


@pytest.mark.parametrize("bad", ["NaN", "-inf", "1e999", "1e30", "-nan(ind)", "1.#INF"])
def test_a_point_that_is_nowhere_is_left_out(bad):
    file = parsed(STROKE_XML.replace("2.25", bad))
    assert file.pages[0].strokes[0].points.tolist() == [[1.5, 4], [3, 6]]
    assert "left out points" in file.warnings[0]


def test_ten_thousand_strokes_on_one_spot_stay_distinct():
    strokes = strokes_of("<ink>" + "<trace>1 1</trace>" * 10_000 + "</ink>")
    assert len({stroke.id for stroke in strokes}) == 10_000
