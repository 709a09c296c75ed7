"""MyScript iink JSON: strokes as lists of pointers or as columns, and the strokes of JIIX."""

import json
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import CutShortError, FormatError, quoted
from inkd.formats.common.numbers import MILLIMETRES, Values, in_millimetres, parse_number, positive
from inkd.formats.common.times import parse_time, zoned

_Object: TypeAlias = dict[str, Any]
_POINT_LISTS = ("pointers", "x", "X")


def read(text: bytes, ink: Collector) -> None:
    document = _parse_json(text)
    found = list(_stroke_objects(document, 1))
    ink.expect(len(found), 0)
    header = document if isinstance(document, dict) else {}
    pixel = _pixel_size(header, "x"), _pixel_size(header, "y")
    listed = set()
    for stroke in found:
        if str(stroke.get("pointerType")).lower() == "eraser":
            continue
        if not isinstance(stroke.get("X"), list):
            _read_captured(stroke, pixel, ink)
        # JIIX lists a stroke under its word, and again under its character.
        elif (
            identity := repr([stroke.get(k) for k in ("id", "timestamp", "X", "Y")])
        ) not in listed:
            listed.add(identity)
            _read_exported(stroke, ink)
    if listed:
        ink.sort_by_time()


def _parse_json(text: bytes) -> object:
    limits.ELEMENTS.check(text.count(b"{") + text.count(b"["))
    limits.VALUES.check(text.count(b","))
    try:
        return json.loads(text.decode(), parse_int=float)
    except RecursionError:
        limits.NESTING.check(limits.NESTING.most + 1)
        raise
    except json.JSONDecodeError as error:
        goes_on = any(error.doc.find(sign, error.pos) >= 0 for sign in ",]}")
        if error.msg.startswith("Unterminated") or not (goes_on or error.msg == "Extra data"):
            raise CutShortError(f"its JSON breaks off at line {error.lineno}") from None
        raise FormatError(f"broken JSON at line {error.lineno}: {error.msg}") from None


def _stroke_objects(node: object, depth: int) -> Iterator[_Object]:
    """Requests, exports and saved models all nest their strokes differently."""
    limits.NESTING.check(depth)
    if isinstance(node, dict):
        if any(isinstance(node.get(key), list) for key in _POINT_LISTS):
            yield node
            return
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            if isinstance(child, dict | list):
                yield from _stroke_objects(child, depth + 1)


def _pixel_size(header: _Object, axis: str) -> float:
    dots_per_inch = positive(str(header.get(f"{axis}DPI")))
    return MILLIMETRES["in"] / dots_per_inch if dots_per_inch else MILLIMETRES["px"]


def _read_captured(stroke: _Object, pixel: tuple[float, float], ink: Collector) -> None:
    """Pixels, and milliseconds since 1970 (`t`) or since the stroke was begun (`dt`)."""
    columns = stroke
    if isinstance(pointers := stroke.get("pointers"), list):
        if not all(isinstance(pointer, dict) for pointer in pointers):
            raise FormatError("a stroke's pointers are not objects of x and y")
        columns = {key: [p.get(key) for p in pointers] for key in ("x", "y", "t", "dt", "p")}
    clock = _column(columns, "t")
    if clock is None and (clock := _column(columns, "dt")) is not None:
        clock += positive(str(stroke.get("creationTime"))) or 0
    points = in_millimetres(_points(columns, "x", "y"), pixel)
    ink.add_clocked(points, None if clock is None else clock / 1000, _column(columns, "p"))


def _read_exported(stroke: _Object, ink: Collector) -> None:
    """Millimetres, and milliseconds since the stroke's timestamp."""
    offsets = _column(stroke, "T")
    ink.add(
        _points(stroke, "X", "Y"),
        start=zoned(parse_time(str(stroke.get("timestamp")))),
        offsets=None if offsets is None else offsets / 1000,
        pressure=_column(stroke, "F"),
    )


def _points(columns: _Object, across: str, down: str) -> Values:
    x, y = (np.empty(0) if c is None else c for c in (_column(columns, k) for k in (across, down)))
    if len(x) != len(y):
        raise FormatError(f"a stroke has {len(x)} {across} and {len(y)} {down} values")
    return np.column_stack([x, y])


def _column(columns: _Object, key: str) -> Values | None:
    values = columns.get(key)
    if not isinstance(values, list) or all(value is None for value in values):
        return None
    limits.STROKE_POINTS.check(len(values))
    return np.array([value if type(value) is float else _number(value) for value in values])


def _number(value: object) -> float:
    if value is None:  # JavaScript writes NaN so.
        return np.nan
    if isinstance(value, str):
        return parse_number(value)
    raise FormatError(f"{quoted(json.dumps(value))} is not a number")
