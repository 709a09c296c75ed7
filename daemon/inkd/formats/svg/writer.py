"""A picture of a page at its true size, in which each path carries its stroke's id."""

import math
from typing import NamedTuple

import numpy as np

from inkd.formats.common.writing import (
    XML_DECLARATION,
    attributes,
    once_a_stroke,
    page_facts,
    spelled,
)
from inkd.ink import Box, Page, Stroke

VERSION = 1

_INK_COLOUR = "#1a2340"
_BLANK = Box(0, 0, 210, 297)
# Pen and margin follow the size of the writing, since not every source states its units.
_STROKE_SIZES_A_PEN = 13
_PENS_A_MARGIN = 12
_PENS_ACROSS_AT_MOST = 1500
_PEN_FOR_DOTS = 0.4


class _Drawn(NamedTuple):
    path: str
    box: Box


def write(page: Page) -> str:
    drawn = [_drawn(stroke) for stroke in page.strokes]
    view, pen = _view_and_pen(page, [stroke.box for stroke in drawn])
    left, top, width, height = (f"{v:.10g}" for v in (view.left, view.top, view.width, view.height))
    facts = {"inkd-version": str(VERSION), **page_facts(page)}
    return "".join(
        [
            XML_DECLARATION,
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm"',
            f' viewBox="{left} {top} {width} {height}"',
            attributes({f"data-{name}": text for name, text in facts.items()}),
            f'>\n<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>\n',
            f'<g fill="none" stroke="{_INK_COLOUR}" stroke-width="{pen:.2g}"',
            ' stroke-linecap="round" stroke-linejoin="round">\n',
            *(stroke.path for stroke in drawn),
            "</g>\n</svg>\n",
        ]
    )


def _view_and_pen(page: Page, boxes: list[Box]) -> tuple[Box, float]:
    sheet = Box(0, 0, *page.size) if page.size else None
    if not boxes:
        return sheet or _BLANK, _PEN_FOR_DOTS
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    ink = Box(min(lefts), min(tops), max(rights), max(bottoms))
    sizes = sorted(max(box.width, box.height) for box in boxes)
    pen = max(
        sizes[len(sizes) * 2 // 3] / _STROKE_SIZES_A_PEN,
        max(ink.width, ink.height) / _PENS_ACROSS_AT_MOST,
    )
    if sheet:  # Then the units are true, and a few large shapes should not get a broad pen.
        pen = min(pen, max(_PEN_FOR_DOTS, max(sheet.width, sheet.height) / 500))
    pen = float(f"{pen:.2g}") or _PEN_FOR_DOTS
    margin = pen if sheet else pen * _PENS_A_MARGIN
    view = Box(ink.left - margin, ink.top - margin, ink.right + margin, ink.bottom + margin)
    return (view.union(sheet) if sheet else view), pen


@once_a_stroke
def _drawn(stroke: Stroke) -> _Drawn:
    box = stroke.box
    size = max(box.width, box.height)
    decimals = min(6, max(2, 2 - math.floor(math.log10(size)))) if size else 6
    points = spelled(np.round(stroke.points, decimals))
    # Pairs after a moveto are lines. A lone point shows only as a line of no length.
    path = f"M{points}z" if len(stroke.points) == 1 else "M" + points.replace(",", "L", 1)
    return _Drawn(f'<path{attributes({"data-stroke": stroke.id})} d="{path}"/>\n', box)
