"""Gather lines into headings, paragraphs, lists and displays, in reading order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from statistics import median

from inkd.document.model import BlockKind
from inkd.ink import Box
from inkd.layout.columns import find_columns
from inkd.layout.order import reading_order, side_by_side
from inkd.reading.runs import ReadLine, ReadRow

PARAGRAPH_PITCH = 1.45
"""A step this many times the column's usual one, from baseline to baseline, ends a paragraph."""
WIDEST_PITCH = 7.0  # x-heights
INDENT = 2.5  # x-heights
SHORT_LINE = 0.65
"""A line that fills less of its column than this, or of the next line, was ended on purpose."""
FULL_STOP_LINE = 0.85
"""The same for a line that ends a sentence."""


@dataclass
class Group:
    kind: BlockKind
    lines: list[ReadLine]
    numbered: bool = False


def gather(rows: Sequence[ReadRow]) -> list[Group]:
    columns = [
        [line for at in column for line in rows[at].lines]
        for column in find_columns([row.place for row in rows])
    ]
    newspaper = [column for column in columns if _is_body_of_text(column)]
    units: list[list[Group]] = []
    for column in columns:
        groups = _groups_of(column)
        # Columns of prose are read one after the other. Anything else, such as a note in the
        # margin or a row of formulas, is read where it stands.
        if _is_body_of_text(column) and any(_are_peers(column, other) for other in newspaper):
            units.append(groups)
        else:
            units += [[group] for group in groups]
    boxes = [_box([line for group in unit for line in group.lines]) for unit in units]
    return _joined_lists([group for at in reading_order(boxes) for group in units[at]])


def _box(lines: Sequence[ReadLine]) -> Box:
    return reduce(Box.union, (line.place.level_box for line in lines))


def _is_body_of_text(column: Sequence[ReadLine]) -> bool:
    return sum(_start(line).kind in ("paragraph", "list") for line in column) >= 2


def _are_peers(column: Sequence[ReadLine], other: Sequence[ReadLine]) -> bool:
    one, two = _box(column), _box(other)
    alike = min(one.width, two.width) >= 0.5 * max(one.width, two.width)
    return other is not column and alike and side_by_side(one, two)


def _start(line: ReadLine) -> Group:
    """The block that a line would be on its own."""
    kinds = {run.kind for run in line.runs}
    if line.role in ("heading", "section"):
        return Group("heading", [line], numbered=line.role == "section")
    if line.role in ("display", "equation"):
        return Group("formula", [line], numbered=line.role == "equation")
    if line.marker is not None or line.role == "item":
        return Group("list", [line], numbered=bool(re.search(r"\w", line.marker or "")))
    if kinds - {"drawing"} == {"math"}:
        return Group("formula", [line])
    if kinds <= {"drawing", "unread"}:
        return Group("unread" if "unread" in kinds else "drawing", [line])
    return Group("paragraph", [line])


def _groups_of(column: Sequence[ReadLine]) -> list[Group]:
    starts = [_start(line) for line in column]
    prose = [group.kind in ("paragraph", "list") for group in starts]
    steps = [_step(above, below) for above, below in pairwise(column)]
    size = median(line.place.x_height for line in column)
    usual = [
        step for step, both in zip(steps, pairwise(prose), strict=True) if all(both) and step > size
    ]
    pitch = sorted(usual)[(len(usual) - 1) // 2] if usual else 0.0
    margins = _box(
        [line for line, is_prose in zip(column, prose, strict=True) if is_prose] or column
    )

    groups = starts[:1]
    for line, start, step in zip(column[1:], starts[1:], steps, strict=True):
        group = groups[-1]
        close = step <= min(PARAGRAPH_PITCH * pitch, WIDEST_PITCH * size)
        if line.framed != group.lines[-1].framed:
            goes_on = False
        elif start.kind != "paragraph" or not close:
            goes_on = start.kind == group.kind == "heading" and start.numbered and group.numbered
        elif group.kind == "list":
            item = next((x for x in reversed(group.lines) if x.marker is not None), line)
            goes_on = line.place.box.left > item.place.box.left + size
        else:
            goes_on = group.kind == "paragraph" and _runs_on(group.lines[-1], line, margins, size)
        if goes_on:
            group.lines.append(line)
        else:
            groups.append(start)
    return groups


def _step(above: ReadLine, below: ReadLine) -> float:
    one, two = above.place, below.place
    x = (max(one.box.left, two.box.left) + min(one.box.right, two.box.right)) / 2
    return two.baseline_at(x) - one.baseline_at(x)


def _runs_on(above: ReadLine, line: ReadLine, margins: Box, size: float) -> bool:
    if line.place.box.left > above.place.box.left + INDENT * size or line.runs[0].underlined:
        return False
    ending = "".join(token.text for token in above.runs[-1].tokens[-1:])
    beginning = "".join(token.text for token in line.runs[0].tokens[:1])
    if ending.endswith((".", "!", "?", ":")) and not beginning[:1].islower():
        return above.place.box.right - margins.left >= FULL_STOP_LINE * margins.width
    if line.runs[0].kind == "text" and beginning[:1].islower():
        return True
    return above.place.box.right - margins.left >= SHORT_LINE * margins.width


def _joined_lists(groups: Sequence[Group]) -> list[Group]:
    joined: list[Group] = []
    for group in groups:
        last = joined[-1] if joined else None
        if last and last.kind == group.kind == "list" and last.numbered == group.numbered:
            last.lines += group.lines
        else:
            joined.append(group)
    return joined
