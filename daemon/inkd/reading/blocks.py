"""Gather lines into headings, paragraphs, lists and displays, in reading order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
    framed: bool = False


def gather(rows: Sequence[ReadRow]) -> list[Group]:
    """What a frame holds is read in one piece."""
    units = _units([row for row in rows if row.frame is None])
    for frame in dict.fromkeys(row.frame for row in rows if row.frame):
        inside = _in_order(_units([row for row in rows if row.frame == frame]))
        units.append([replace(group, framed=True) for group in inside])
    return _in_order(units)


def _in_order(units: Sequence[Sequence[Group]]) -> list[Group]:
    boxes = [_box([line for group in unit for line in group.lines]) for unit in units]
    joined: list[Group] = []
    for group in (group for at in reading_order(boxes) for group in units[at]):
        if joined and _continues(joined[-1], group):
            joined[-1].lines += group.lines
        else:
            joined.append(group)
    return joined


def _units(rows: Sequence[ReadRow]) -> list[list[Group]]:
    """Runs of blocks that nothing may come between."""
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
    return units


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
        if start.kind != "paragraph" or not close:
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
    if _begins_small(line):
        return True
    filled = FULL_STOP_LINE if _ends_sentence(above) else SHORT_LINE
    return above.place.box.right - margins.left >= filled * margins.width


def _ends_sentence(line: ReadLine) -> bool:
    return line.runs[-1].text.endswith((".", "!", "?", ":"))


def _begins_small(line: ReadLine) -> bool:
    return line.runs[0].kind == "text" and line.runs[0].text[:1].islower()


def _continues(group: Group, following: Group) -> bool:
    """Items make one list, and a sentence goes on past a hanging indent or a fork of its column."""
    if (group.kind, group.framed) != (following.kind, following.framed):
        return False
    if group.kind != "paragraph":
        return group.kind == "list" and group.numbered == following.numbered
    above, line = group.lines[-1], following.lines[0]
    one, two = above.place.box, line.place.box
    size = max(above.place.x_height, line.place.x_height)
    under = two.left < one.centre[0] and one.left < two.right
    full = one.right > two.right - (1 - FULL_STOP_LINE) * two.width
    unfinished = not _ends_sentence(above) and (_begins_small(line) or line.runs[0].kind == "math")
    close = size < _step(above, line) < WIDEST_PITCH * size
    return under and full and unfinished and close and not line.runs[0].underlined
