"""Number the lines and tokens that were read, and name their ink by stroke id."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import count
from xml.sax.saxutils import escape

import numpy as np

from inkd import tokens
from inkd.document import model
from inkd.document.plain import MATHML
from inkd.ink import Box, Points, Stroke
from inkd.math import to_latex, to_mathml
from inkd.reading.blocks import Group
from inkd.reading.runs import ReadLine, Run

DOUBTFUL_BELOW = {"math": 0.7, "text": 0.6, "citation": 0.6}
OUTLINE_TOLERANCE = 0.003
"""How far a picture's path may stray from the stroke, as a share of the stroke's size."""


class Assembler:
    """Good for one document."""

    def __init__(self, messages_of: Callable[[Run], Iterable[tokens.Message]]) -> None:
        self.messages: list[model.Message] = []
        self.faults: list[str] = []
        self._messages_of = messages_of
        self._token_numbers, self._line_numbers = count(1), count(1)

    def block(self, group: Group) -> model.Block:
        return model.Block(group.kind, tuple(map(self._line, group.lines)), group.numbered)

    def _line(self, line: ReadLine) -> model.Line:
        number = next(self._line_numbers)
        for run in line.runs:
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
            return model.Ink(_ids(run.strokes), _rounded(Box.around(run.ink)), paths, run.reason)
        numbered = tuple(self._token(run, position) for position in range(len(run.tokens)))
        if run.kind == "text":
            return model.Prose(numbered, run.underlined)
        if run.kind == "citation":
            return model.Citation(numbered)
        confidence = _share(run.confidence)
        if run.formula:
            return model.Math(numbered, to_latex(run.formula), to_mathml(run.formula), confidence)
        label = numbered[0].text
        mathml = f'<math xmlns="{MATHML}"><mtext data-token="0">{escape(label)}</mtext></math>'
        return model.Math(numbered, label, mathml, confidence)

    def _token(self, run: Run, position: int) -> model.Token:
        token = run.tokens[position]
        return model.Token(
            next(self._token_numbers),
            token.text,
            _ids(run.strokes_of(token)),
            _share(token.confidence),
            bool(token.confidence < DOUBTFUL_BELOW[run.kind]),
            tuple(tokens.Alternative(a.text, _share(a.confidence)) for a in token.alternatives),
            position in run.fixed,
        )


def _ids(strokes: Iterable[Stroke]) -> tuple[str, ...]:
    return tuple(stroke.id for stroke in strokes)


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
