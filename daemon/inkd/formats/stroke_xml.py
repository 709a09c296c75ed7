"""Stroke XML: the Anoto export that Shrestha (2009) reads, and our own additions to it."""

from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import FormatError, check_version
from inkd.formats.common.numbers import Values, count_words, parse_numbers, positive
from inkd.formats.common.times import format_time, parse_time, zoned
from inkd.formats.common.writing import (
    XML_DECLARATION,
    attributes,
    once_a_stroke,
    page_facts,
    spelled,
)
from inkd.ink import Page, Stroke

VERSION = 1
_LONGEST_MENDED = 300
"""Points. Finding the place of a lost value takes time by the square of this."""


def write(page: Page) -> str:
    facts = attributes({"inkdVersion": str(VERSION), **page_facts(page)})
    strokes = map(_stroke_element, page.strokes)
    return "".join([XML_DECLARATION, f"<Strokes{facts}>\n", *strokes, "</Strokes>\n"])


@once_a_stroke
def _stroke_element(stroke: Stroke) -> str:
    assert stroke.start, "a page gives every stroke a time"
    made_up = ' madeUp="true"' if stroke.start_made_up else ""
    lines = [
        f"  <XMLStroke{attributes({'id': stroke.id})}>",
        f"    <Length>{len(stroke.points)}</Length>",
        f"    <X>{spelled(stroke.points[:, 0])}</X>",
        f"    <Y>{spelled(stroke.points[:, 1])}</Y>",
        f"    <TimeStamp{made_up}>{format_time(stroke.start)}</TimeStamp>",
    ]
    for tag, values in (("Offsets", stroke.offsets), ("Pressure", stroke.pressure)):
        if values is not None:
            lines.append(f"    <{tag}>{spelled(values)}</{tag}>")
    return "\n".join([*lines, "  </XMLStroke>\n"])


def recognises(root: Element) -> bool:
    return root.tag == "Strokes" or next(root.iter("XMLStroke"), None) is not None


def read(root: Element, ink: Collector) -> None:
    if ours := "inkdVersion" in root.attrib:
        check_version(root.attrib["inkdVersion"], VERSION)
        ink.may_be_blank = True
        size = positive(root.get("width")), positive(root.get("height"))
        ink.new_page(size, root.get("page"), root.get("address"))
    ink.expect(len(list(root.iter("XMLStroke"))), count_words(x.text for x in root.iter("X")))
    current = None
    for number, (page, stroke) in enumerate(_strokes_by_page(root, root), 1):
        if page is not current and not ours:
            ink.new_page()
        current = page
        try:
            _read_stroke(stroke, number, ours, ink)
        except FormatError as fault:
            raise FormatError(f"stroke {number}: {fault}") from None


def _strokes_by_page(element: Element, page: Element) -> Iterator[tuple[Element, Element]]:
    """Exports wrap their strokes in various ways, and some in an element for each page."""
    if element.tag == "XMLStroke":
        yield page, element
        return
    if element.tag.lower().endswith("page"):
        page = element
    for child in element:
        yield from _strokes_by_page(child, page)


def _read_stroke(stroke: Element, number: int, ours: bool, ink: Collector) -> None:
    x, y = parse_numbers(stroke.findtext("X")), parse_numbers(stroke.findtext("Y"))
    stated = positive(stroke.findtext("Length"))
    if len(x) != len(y):
        ink.warn(f"stroke {number} has {len(x)} X and {len(y)} Y values")
        x, y = _matched(x, y)
    elif stated and stated != len(x):
        ink.warn(f"stroke {number} has {len(x)} points, but its Length says {stated:g}")
    ink.add(
        np.column_stack([x, y]),
        start=_start(stroke.findtext("TimeStamp", ""), ink),
        made_up=any(stamp.get("madeUp") == "true" for stamp in stroke.iter("TimeStamp")),
        offsets=parse_numbers(stroke.findtext("Offsets")) if ours else None,
        pressure=parse_numbers(stroke.findtext("Pressure")) if ours else None,
        stroke_id=stroke.get("id", "") if ours else "",
    )


def _start(text: str, ink: Collector) -> datetime | None:
    start = parse_time(text)
    if start is None and text.strip():
        ink.warn("a TimeStamp is not a date in ISO 8601 (year first), so a time was made up")
    elif start and start.tzinfo is None:
        ink.warn("a TimeStamp has no time zone, and was taken as UTC")
    return zoned(start)


def _matched(x: Values, y: Values) -> tuple[Values, Values]:
    """Lists of equal length. One lost value would otherwise skew all the points after it."""
    count = min(len(x), len(y))
    if abs(len(x) - len(y)) > 1 or not 2 <= count <= _LONGEST_MENDED:
        return x[:count], y[:count]
    return (_with_lost_value(x, y), y) if len(x) < len(y) else (x, _with_lost_value(y, x))


def _with_lost_value(short: Values, whole: Values) -> Values:
    """Interpolate one value, at the place that makes the path shortest."""
    index = np.arange(len(whole))
    place = index[:, None]
    trials = np.interp(index - (index > place) - 0.5 * (index == place), index[:-1], short)
    lengths = np.hypot(np.diff(trials), np.diff(whole)).sum(axis=1)
    best: Values = trials[np.argmin(lengths)]
    return best
