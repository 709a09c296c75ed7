"""Read a page on which prose, formulas and drawings are mixed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from inkd.ink import Box, Stroke
from inkd.layout.corners import find_enclosures
from inkd.layout.drawings import Drawing, contains
from inkd.layout.features import Shapes
from inkd.layout.lines import Line, line_of
from inkd.layout.order import reading_order
from inkd.layout.regions import Layout, Region, lay_out
from inkd.layout.roles import Role
from inkd.layout.stretches import along_the_line, find_stretches, math_odds
from inkd.reading.adornment import (
    BULLET,
    adorned,
    find_marker,
    is_heading,
    leading_marker,
    ringed_marker,
)
from inkd.reading.fixes import Fix, KindFix
from inkd.reading.judging import is_formula, is_nonsense, is_wordless
from inkd.reading.readers import Readers
from inkd.reading.runs import ReadLine, ReadRow, Run
from inkd.reading.scopes import Scope, Scopes
from inkd.reading.sentence import read_stretches
from inkd.reading.settings import ReadingSettings
from inkd.reading.storeys import unstacked
from inkd.reading.tags import find_tags

SMALL_DRAWING = 10  # strokes
LEAST_DOUBT = -7.0
"""The log probability of mathematics below which a drawing is not tried as a formula."""
ROLES = {"text": Role.TEXT, "math": Role.MATH, "drawing": Role.DRAWING}


def read_mixed(
    strokes: Sequence[Stroke], fixes: Sequence[Fix], readers: Readers, settings: ReadingSettings
) -> list[ReadRow]:
    shapes = Shapes([stroke.points for stroke in strokes])
    enclosures = find_enclosures(shapes) if settings.gestures else []
    scopes = [
        Scope("display" if e.displayed else "math", e.contents, e.corners) for e in enclosures
    ]

    declared = {index: Role.MATH for scope in scopes for index in scope.contents}
    position = {stroke.id: index for index, stroke in enumerate(strokes)}
    for fix in fixes:
        if isinstance(fix, KindFix):
            declared |= {
                position[name]: ROLES[fix.kind] for name in fix.strokes if name in position
            }
    corners = {index for scope in scopes for index in scope.signs}
    layout = lay_out(shapes, declared, [scope.contents for scope in scopes], corners)

    odds, regions = math_odds(layout.roles), []
    for region in layout.regions:
        free = declared.keys().isdisjoint(region.writing)
        regions += unstacked(region, strokes, shapes, odds, readers) if free else [region]
    regions = [regions[at] for at in reading_order([x.place.level_box for x in regions])]
    if settings.tags:
        lines = [region.writing for region in regions if region.writing]
        scopes += find_tags(shapes, lines, odds, readers)
    reader = _RegionReader(strokes, layout, Scopes(scopes), readers)
    return [row for region in regions if (row := reader.read(region)).lines]


class _RegionReader:
    """Good for one pass over a page, in reading order."""

    def __init__(
        self, strokes: Sequence[Stroke], layout: Layout, scopes: Scopes, readers: Readers
    ) -> None:
        self._strokes, self._ink = strokes, [stroke.points for stroke in strokes]
        self._roles, self._odds = layout.roles, math_odds(layout.roles)
        self._scopes, self._readers = scopes, readers
        self._positions = {stroke.id: index for index, stroke in enumerate(strokes)}
        self._begun: set[Scope | Drawing] = set()

    def read(self, region: Region) -> ReadRow:
        """One row of ink gives several lines where tags or corners cut it."""
        writing = [index for index in region.writing if index not in self._scopes.signs]
        parts: list[tuple[Scope | None, list[int]]] = [(None, writing)] if writing else []
        if any(index in self._scopes.blocks for index in writing):
            ordered = along_the_line(self._ink, writing).indices
            parts = [
                (scope, sorted(part)) for scope, part in groupby(ordered, self._scopes.blocks.get)
            ]
        lines = [line for scope, part in parts if (line := self._line(region, part, scope)).runs]

        sketches = [Run("drawing", self._pick(indices)) for indices in region.sketches]
        if sketches and not lines:
            sketches = [self._unless_formula(region.sketches[0], sketches[0])]
            lines = [ReadLine(region.place, (), ())]
        if lines:
            others = region.indices[len(region.writing) :]
            if region.frame and region.frame not in self._begun:
                self._begun.add(region.frame)
                others += region.frame.indices
            runs = sorted([*lines[-1].runs, *sketches], key=_middle) if sketches else lines[-1].runs
            strokes = lines[-1].strokes + self._pick(others)
            lines[-1] = replace(lines[-1], strokes=strokes, runs=tuple(runs))
        return ReadRow(region.place, lines, region.frame.box if region.frame else None)

    def _unless_formula(self, indices: list[int], drawing: Run) -> Run:
        doubt = self._roles[indices, Role.MATH].mean()
        if 1 < len(indices) <= SMALL_DRAWING and doubt > LEAST_DOUBT:
            run = self._readers.math(drawing.strokes)
            return run if is_formula(run) else drawing
        return drawing

    def _line(self, region: Region, indices: list[int], block: Scope | None) -> ReadLine:
        place = region.place if indices == region.writing else line_of(self._ink, indices)
        row, marker = along_the_line(self._ink, indices), None
        may_be_item = block is None or block.kind == "item"
        ordered = row.indices
        boxes = [frame.box for frame in region.boxes]

        def box_of(index: int) -> Box | None:
            return next((box for box in boxes if contains(box, self._ink[index])), None)

        if may_be_item and ordered[0] not in self._scopes.spans:
            if ring := box_of(ordered[0]):
                count = len(list(takewhile(lambda index: box_of(index) == ring, ordered)))
                ringed = self._pick(sorted(ordered[:count]))
                marker = ringed_marker(ringed, self._readers) if ordered[count:] else None
            else:
                marker, count = find_marker(
                    self._strokes, row, self._roles, place.x_height, self._readers
                )
            ordered = ordered[count:] if marker else ordered

        runs = [
            run
            for span, part in groupby(ordered, self._scopes.spans.get)
            for _, piece in groupby(part, lambda index: box_of(index) if boxes else None)
            for run in self._runs(sorted(piece), span or block, place)
        ]
        if runs and may_be_item and marker is None:
            marker, runs = leading_marker(runs)
        if block and block.kind == "item" and block not in self._begun:
            self._begun.add(block)
            marker = marker or BULLET

        line = ReadLine(place, self._pick(indices + self._scopes.signs_of(indices)), (), marker)
        rules = [self._strokes[index].box for index in region.underlines]
        if (
            block is None
            and runs
            and is_heading(runs, rules, Box.around(self._ink[i] for i in ordered))
        ):
            # A heading keeps its number, which is part of its name.
            runs = self._runs(indices, None, place) if marker not in (None, BULLET) else runs
            return replace(line, runs=tuple(runs), marker=None, role="heading")
        runs = adorned(runs, rules, boxes)
        return replace(line, runs=tuple(runs), role=block.kind if block else None)

    def _runs(self, indices: list[int], scope: Scope | None, place: Line) -> list[Run]:
        match scope.kind if scope else None:
            case "math" | "display" | "equation":
                return [self._readers.math(self._pick(indices))]
            case "citation":
                run = self._readers.text(self._pick(indices))
                return [replace(run, kind="citation") if run.tokens else run]
            case "array" if scope:
                return list(self._array(scope))
        odds, size = self._odds, place.x_height

        def read() -> list[Run]:
            stretches = find_stretches(along_the_line(self._ink, indices), odds, size)
            return read_stretches(self._strokes, stretches, odds, size, self._readers)

        runs = self._readers.line(self._pick(indices), (odds[indices].tobytes(), size), read)
        whole = len(runs) == 1 and len(indices) == len(place.indices) < len(self._strokes)
        if whole and not scope and is_wordless(runs[0], float(odds[indices].mean()), self._readers):
            runs = [self._readers.math(runs[0].strokes)]
        if scope is None:
            for end in {0, len(runs) - 1}:
                runs[end] = self._unless_nonsense(runs[end], whole)
        return runs

    def _unless_nonsense(self, run: Run, alone: bool) -> Run:
        drawn = self._roles[[self._positions[stroke.id] for stroke in run.strokes], Role.DRAWING]
        return Run("drawing", run.strokes) if is_nonsense(run, float(drawn.mean()), alone) else run

    def _array(self, scope: Scope) -> Iterator[Run]:
        """All of an array stands in the line in which it begins."""
        if scope not in self._begun:
            self._begun.add(scope)
            cells = [[self._readers.math(self._pick(cell)) for cell in row] for row in scope.cells]
            unread = [cell for row in cells for cell in row if cell.reason]
            whole = Run("math", self._pick(scope.contents), cells=tuple(map(tuple, cells)))
            yield replace(unread[0], strokes=whole.strokes) if unread else whole

    def _pick(self, indices: Iterable[int]) -> tuple[Stroke, ...]:
        return tuple(self._strokes[index] for index in indices)


def _middle(run: Run) -> float:
    return Box.around(run.ink).centre[0]
