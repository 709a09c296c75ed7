"""Xournal (.xoj) and Xournal++ (.xopp): pages of layers of strokes, in points of 1/72 inch."""

from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import FormatError
from inkd.formats.common.numbers import (
    MILLIMETRES,
    Values,
    count_words,
    in_millimetres,
    parse_numbers,
    positive,
)

_POINT = MILLIMETRES["pt"]
_NOT_WRITING = ("highlighter", "eraser")
_NOT_INK = {"text": "typed text", "image": "a picture", "teximage": "a typeset formula"}


def recognises(root: Element) -> bool:
    return root.tag in ("xournal", "MrWriter")


def read(root: Element, ink: Collector) -> None:
    pages = root.findall("page")
    limits.PAGES.check(len(pages))
    texts = [stroke.text for stroke in root.iter("stroke")]
    ink.expect(len(texts), count_words(texts) // 2)
    for number, page in enumerate(pages, 1):
        # A blank page is kept, so that the others keep their numbers.
        ink.new_page((_side(page.get("width")), _side(page.get("height"))))
        for element in page.iter():
            if element.tag in _NOT_INK:
                ink.warn(f"left out {_NOT_INK[element.tag]}")
            elif element.tag == "stroke" and element.get("tool") not in _NOT_WRITING:
                try:
                    _read_stroke(element, ink)
                except FormatError as fault:
                    raise FormatError(f"page {number}: {fault}") from None


def _side(text: str | None) -> float | None:
    points = positive(text)
    return round(points * _POINT, 3) if points else None


def _read_stroke(stroke: Element, ink: Collector) -> None:
    values = parse_numbers(stroke.text)
    if len(values) % 2:
        ink.warn("left out a stroke's last x, which has no y")
    points = values[: len(values) // 2 * 2].reshape(-1, 2)
    ink.add(in_millimetres(points, _POINT), pressure=_pressure(stroke, len(points)))


def _pressure(stroke: Element, count: int) -> Values | None:
    """`width` holds the pen's own width, and then perhaps the width of each segment."""
    try:
        widths = parse_numbers(f"{stroke.get('width', '')} {stroke.get('pressures', '')}")
    except FormatError:
        return None  # Early files name their widths: "thin", "medium".
    if len(widths) < max(count, 2) or not widths[0] > 0:
        return None
    segment = np.minimum(np.arange(1, count + 1), len(widths) - 1)
    pressure: Values = np.round(np.nan_to_num(widths[segment] / widths[0], posinf=0, neginf=0), 6)
    return pressure
