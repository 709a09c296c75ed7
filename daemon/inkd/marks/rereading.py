"""A second opinion on a doubtful stroke: does the ink around it read better with it, or without?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from inkd.ink import Points, Stroke
from inkd.marks.features import Candidate
from inkd.marks.paper import Paper
from inkd.marks.row import ReadText
from inkd.marks.shape import Shape
from inkd.math import Formula
from inkd.text import TextLine
from inkd.tokens import Token

ReadMath: TypeAlias = Callable[[Sequence[Points]], Formula]

MOST_STROKES = 14
WIDEST_LETTER = 4.0
"""In units of the nearby letters. A wider stroke is no part of one."""
MOST_BARRED = 3
"""No t-bar runs across more letters. A struck word may still read well."""
# What a reading adds to the log-odds of a mark.
FINISHES_A_SYMBOL = -6.0
READS_WELL = -2.0
SPOILS = 1.5


@dataclass(frozen=True)
class Comparison:
    ratio: float
    """Of the reader's confidence with the stroke to that without it."""
    token: Token | None
    """What the stroke was read as part of."""

    def reads_well(self, least: float) -> bool:
        return self.ratio > 0.85 and self.token is not None and self.token.confidence > least


@dataclass(frozen=True)
class Rereader:
    read_text: ReadText | None = None
    read_math: ReadMath | None = None

    def odds(self, strokes: Sequence[Stroke], paper: Paper, ink: Candidate, shape: Shape) -> float:
        near = _beside(paper, ink)
        if not near or ink.trace.box.width > WIDEST_LETTER * ink.unit:
            return 0.0
        indices = [*near, *range(ink.first, ink.last + 1)]
        points = [strokes[index].points for index in indices]
        if self._letters_under(points[: len(near)], ink) > MOST_BARRED:
            return 0.0
        text = _compare(self.read_text, points, len(near))
        math = _compare(self.read_math, points, len(near))
        simple = shape not in (Shape.SCRIBBLE, Shape.CROSS)
        if simple and math.token and math.reads_well(0.6):
            own = sorted(indices[number] for number in math.token.strokes)
            if own[0] < ink.first and own[-1] - own[0] < len(own):
                return FINISHES_A_SYMBOL
        if shape in (Shape.STEP, Shape.UPRIGHT):
            # It hides no letter, and reads well as a bar in any formula.
            return SPOILS * (text.ratio < 0.7)
        if simple and math.reads_well(0.8):
            return READS_WELL
        if text.reads_well(0.9) and not (shape == Shape.SCRIBBLE and ink.trace.runs > 4):
            return READS_WELL
        return SPOILS * (text.ratio < 0.7 and math.ratio < 0.8)

    def _letters_under(self, older: list[Points], ink: Candidate) -> int:
        letters = self.read_text(older).letters if self.read_text else ()
        left, _, right, _ = ink.trace.box
        return sum(left < (letter.left + letter.right) / 2 < right for letter in letters)


def _beside(paper: Paper, ink: Candidate) -> list[int]:
    left, top, right, bottom = ink.trace.box
    lefts, tops, rights, bottoms = paper.boxes(ink.neighbours).T
    across = (rights > left - 2 * ink.unit) & (lefts < right + 2 * ink.unit)
    level = (bottoms > top - ink.unit) & (tops < bottom + ink.unit)
    return [int(index) for index in ink.neighbours[across & level][-MOST_STROKES:]]


def _compare(
    read: Callable[[Sequence[Points]], TextLine | Formula] | None, ink: list[Points], older: int
) -> Comparison:
    if not read:
        return Comparison(1.0, None)
    before, after = read(ink[:older]), read(ink)
    token = next((token for token in after.tokens if len(ink) - 1 in token.strokes), None)
    return Comparison(after.confidence / max(before.confidence, 0.01), token)
