"""The page being corrected. Lines are looked for only where a mark needs one."""

from collections.abc import Callable, Collection, Hashable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from inkd.ink import Box, Points, Stroke
from inkd.layout.baseline import Ruling
from inkd.layout.lines import Line, find_lines
from inkd.marks.flow import Flow
from inkd.marks.measures import measure
from inkd.marks.paper import Paper
from inkd.marks.pieces import Piece
from inkd.marks.row import ReadText, Row

Result = TypeVar("Result")

STRIP = 9.0
"""A line is looked for among the strokes within this many letter heights above and below."""


class Memory:
    """Results that depend only on strokes, kept from one reading of a page for the next."""

    def __init__(self) -> None:
        self._old: dict[Hashable, Any] = {}
        self._new: dict[Hashable, Any] = {}

    def turn(self, keep: bool) -> None:
        self._old, self._new = self._new if keep else {}, {}

    def recall(self, key: Hashable, work: Callable[[], Result]) -> Result:
        if key not in self._new:
            self._new[key] = self._old[key] if key in self._old else work()
        return cast(Result, self._new[key])


class Manuscript:
    def __init__(
        self,
        strokes: Sequence[Stroke],
        paper: Paper,
        set_aside: Collection[int],
        memory: Memory,
        read_text: ReadText | None,
    ) -> None:
        """`set_aside` are the strokes of marks and insertions, which are in no line."""
        self.strokes, self.paper, self.memory, self.read_text = strokes, paper, memory, read_text
        self.rows: dict[int, Row] = {}
        """By each of their strokes."""
        self.flows: list[Flow] = []
        self._writing = np.ones(len(strokes), dtype=bool)
        self._writing[list(set_aside)] = False
        self._unplaced = self._writing.copy()
        self.boxes = paper.boxes(np.arange(len(strokes)))

    def writing_near(self, box: Box, stop: int) -> list[int]:
        """The strokes before `stop` that touch the box and are no marks."""
        near = self.paper.touching(box, 0, stop)
        return cast(list[int], near[self._writing[near]].tolist())

    def row_at(self, point: Points, unit: float, stop: int) -> Row | None:
        """The line that runs through a point, or nearest to it."""
        x, y = point.tolist()
        near = self.writing_near(Box(x - 4 * unit, y - 3 * unit, x + 4 * unit, y + 3 * unit), stop)

        def remoteness(index: int) -> float:
            trace = self.paper.traces[index]
            sideways = max(trace.box.left - x, x - trace.box.right, 0.0)
            slight = unit if trace.box.height < 0.35 * unit else 0.0
            return float(sideways / 3 + abs(trace.points[:, 1].mean() - y) + slight)

        return self.row_of(min(near, key=remoteness), unit) if near else None

    def row_of(self, index: int, unit: float) -> Row:
        if index not in self.rows:
            level = self.boxes[:, 1] + self.boxes[:, 3]
            strip = self._unplaced & (np.abs(level - level[index]) < 2 * STRIP * unit)
            self._place(next(line for line in self._lines(strip) if index in line.indices))
        return self.rows[index]

    def place_all(self) -> None:
        for line in self._lines(self._unplaced):
            self._place(line)

    def add_row(self, indices: Sequence[int], ruling: Ruling) -> Row:
        strokes = {index: self.strokes[index].points for index in indices}
        measures, pieces = self.memory.recall(
            (tuple(indices), ruling), lambda: measure(strokes, self.paper.traces, ruling)
        )
        row = Row(measures, [copy(piece) for piece in pieces], self.read_text)
        self.rows |= dict.fromkeys(indices, row)
        self._writing[list(indices)], self._unplaced[list(indices)] = True, False
        return row

    def _place(self, line: Line) -> None:
        row = self.add_row(line.indices, Ruling(line.baseline, line.slope, line.x_height))
        self.flows.append(Flow(row.measures, list(row.pieces), line.indices[0], line.box.right))

    def _lines(self, chosen: np.typing.NDArray[np.bool_]) -> list[Line]:
        indices = np.flatnonzero(chosen).tolist()

        def find() -> list[Line]:
            lines = _with_strays(find_lines([self.strokes[index].points for index in indices]))
            return [replace(x, indices=tuple(indices[n] for n in x.indices)) for x in lines]

        return self.memory.recall(tuple(indices), find)

    def corrected(self, hidden: Collection[int]) -> list[Stroke]:
        """Each changed line stands, in its new order, where its first stroke stood."""
        starts: dict[int, list[Piece]] = {}
        for flow in self.flows:
            if flow.changed:
                starts.setdefault(flow.first, []).extend(flow.pieces)
        changed = {
            piece.index
            for row in set(self.rows.values())
            for piece in row.pieces
            if not piece.flow or piece.flow.changed
        }
        strokes: list[Stroke] = []
        for index, stroke in enumerate(self.strokes):
            strokes += map(self._stroke_of, starts.get(index, ()))
            if index not in changed and index not in hidden:
                strokes.append(stroke)
        return strokes

    def _stroke_of(self, piece: Piece) -> Stroke:
        source = self.strokes[piece.index]
        key = piece.index, piece.first, piece.stop, piece.scale, piece.shift, piece.stretch
        return self.memory.recall(("stroke", source.id, *key), lambda: piece.corrected(source))


def _with_strays(lines: list[Line]) -> list[Line]:
    """What stands inside a longer line, such as a limit or an exponent, has to move with it."""
    hosts: list[Line] = []
    for line in sorted(lines, key=lambda line: -line.box.width):
        for number, host in enumerate(hosts):
            x, y = line.box.centre
            level = y - host.slope * (x - host.box.left)
            if (
                line.box.width < host.box.width / 2
                and abs(x - host.box.centre[0]) < host.box.width / 2 + 2 * host.x_height
                and host.level_box.top < level < host.level_box.bottom
                and abs(level - host.baseline) < 3 * host.x_height
            ):
                hosts[number] = replace(host, indices=tuple(sorted(host.indices + line.indices)))
                break
        else:
            hosts.append(line)
    return hosts
