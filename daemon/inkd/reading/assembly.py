"""Number the lines and tokens that were read, and name their ink by stroke id."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import count
from math import prod
from statistics import median
from typing import TypeAlias
from xml.sax.saxutils import escape

import numpy as np

from inkd import tokens
from inkd.document import model
from inkd.document.plain import MATHML, inside_math
from inkd.ink import Box, Points, Stroke
from inkd.math import to_latex, to_mathml
from inkd.reading.blocks import Group
from inkd.reading.runs import ReadLine, ReadRow, Run

DOUBTFUL_BELOW = {"math": 0.7, "text": 0.6, "citation": 0.6}
PRINTED_X_HEIGHT_MM = 2.0
OUTLINE_TOLERANCE = 0.003
"""How far a picture's path may stray from the stroke, as a share of the stroke's size."""

Spans: TypeAlias = Mapping[tuple[int, int], tuple[Run, model.Span]]
"""By a run's `id` and the number of its first token. Holding the run keeps its `id` its own."""


class Assembler:
    """Good for one document. A run that has not changed gets its `earlier` span back."""

    def __init__(
        self,
        messages_of: Callable[[Run], Iterable[tokens.Message]],
        scale: float,
        earlier: Spans,
    ) -> None:
        self.spans: dict[tuple[int, int], tuple[Run, model.Span]] = {}
        self.messages: list[model.Message] = []
        self.faults: list[str] = []
        self._messages_of, self._scale, self._earlier = messages_of, scale, earlier
        self._next_token, self._line_numbers = 1, count(1)

    def block(self, group: Group) -> model.Block:
        lines = tuple(map(self._line, group.lines))
        return model.Block(group.kind, lines, group.numbered, group.framed)

    def _line(self, line: ReadLine) -> model.Line:
        number = next(self._line_numbers)
        for run in (part for whole in line.runs for part in whole.parts):
            remarks = list(self._messages_of(run))
            if run.reason:
                everything = tuple(range(len(run.strokes)))
                text = f"This ink is kept unread: {run.reason}"
                remarks.append(tokens.Message("unread", "warning", text, everything))
            if run.fault:
                self.faults.append(f"line {number}: {run.reason}")
            self.messages += [
                model.Message(
                    remark.rule,
                    remark.severity,
                    remark.text,
                    _ids(run.strokes[index] for index in remark.strokes),
                    number,
                )
                for remark in remarks
            ]
        spans = tuple(map(self._span, line.runs))
        return model.Line(number, spans, _ids(line.strokes), _rounded(line.place.box), line.marker)

    def _span(self, run: Run) -> model.Span:
        if run.kind in ("drawing", "unread"):
            paths = tuple(map(_outline, run.strokes))
            box = _rounded(Box.around(run.ink))
            return model.Ink(_ids(run.strokes), box, paths, self._scale, run.reason)
        key = id(run), self._next_token
        self.spans[key] = self._earlier.get(key) or (run, _written(run, self._next_token))
        self._next_token += sum(len(part.tokens) for part in run.parts)
        return self.spans[key][1]


def print_scale(rows: Sequence[ReadRow]) -> float:
    """Pictures keep their size relative to the writing, whatever the source's units."""
    sizes = [row.place.x_height for row in rows if any(x.tokens for x in row.lines[0].runs)]
    return float(f"{PRINTED_X_HEIGHT_MM / median(sizes):.2g}") if sizes else 1.0


def _written(run: Run, first: int) -> model.Span:
    """`first` is the number of its first token."""
    if run.cells:
        return _array(run, first)
    numbered = _numbered(run, first)
    if run.kind == "text":
        return model.Prose(numbered, run.underlined, run.boxed)
    if run.kind == "citation":
        return model.Citation(numbered)
    latex, mathml = _typeset(run)
    return model.Math(numbered, latex, mathml, _share(run.confidence), run.underlined, run.boxed)


def _array(run: Run, first: int) -> model.Math:
    numbered: list[model.Token] = []
    latex_rows, mathml_rows = [], []
    for row in run.cells:
        latex_cells, mathml_cells = [], []
        for cell in row:
            latex, mathml = _typeset(cell)
            latex_cells.append(f"{{{latex}}}" if latex.startswith(("[", "*")) else latex)
            mathml_cells.append(f"<mtd>{_renumbered(inside_math(mathml), len(numbered))}</mtd>")
            numbered += _numbered(cell, first + len(numbered))
        latex_rows.append(" & ".join(latex_cells))
        mathml_rows.append(f"<mtr>{''.join(mathml_cells)}</mtr>")
    columns, body = "c" * max(map(len, run.cells)), r" \\ ".join(latex_rows)
    return model.Math(
        tuple(numbered),
        rf"\begin{{array}}{{{columns}}} {body} \end{{array}}",
        f'<math xmlns="{MATHML}"><mtable>{"".join(mathml_rows)}</mtable></math>',
        _share(prod(cell.confidence for cell in run.parts)),
        run.underlined,
        run.boxed,
    )


def _numbered(run: Run, first: int) -> tuple[model.Token, ...]:
    return tuple(
        model.Token(
            first + position,
            token.text,
            _ids(run.strokes_of(token)),
            _share(token.confidence),
            bool(token.confidence < DOUBTFUL_BELOW[run.kind]),
            tuple(tokens.Alternative(a.text, _share(a.confidence)) for a in token.alternatives),
            position in run.fixed,
        )
        for position, token in enumerate(run.tokens)
    )


def _typeset(run: Run) -> tuple[str, str]:
    if run.formula:
        return to_latex(run.formula), to_mathml(run.formula)
    label = run.tokens[0].text
    return label, f'<math xmlns="{MATHML}"><mtext data-token="0">{escape(label)}</mtext></math>'


def _renumbered(mathml: str, first: int) -> str:
    return re.sub(r'(?<=data-token=")\d+', lambda found: str(int(found[0]) + first), mathml)


def _ids(strokes: Iterable[Stroke]) -> tuple[str, ...]:
    return tuple([stroke.id for stroke in strokes])


def _share(probability: float) -> float:
    return round(float(probability), 4)


def _rounded(box: Box) -> Box:
    return Box(*(round(side, 3) for side in box))


@lru_cache(maxsize=4096)
def _outline(stroke: Stroke) -> model.Polyline:
    tolerance = OUTLINE_TOLERANCE * max(stroke.box.width, stroke.box.height)
    corners = stroke.points[_corners(stroke.points, tolerance)]
    return tuple((x, y) for x, y in corners.round(3).tolist())


def _corners(points: Points, tolerance: float) -> Sequence[int]:
    """The points that Ramer, Douglas and Peucker's simplification keeps."""
    kept, pending = {0, len(points) - 1}, [(0, len(points) - 1)]
    while pending:
        first, last = pending.pop()
        if last - first < 2:
            continue
        chord, between = points[last] - points[first], points[first + 1 : last] - points[first]
        along = np.clip(between @ chord / (chord @ chord or 1.0), 0, 1)
        strays = np.hypot(*(between - along[:, None] * chord).T)
        if strays.max() > tolerance:
            farthest = first + 1 + int(strays.argmax())
            kept.add(farthest)
            pending += [(first, farthest), (farthest, last)]
    return sorted(kept)
