"""The readers' second opinion, with readers that answer as they are told."""

import pytest

from benchmarks.marks_draft import Draft
from inkd.marks.features import candidate
from inkd.marks.paper import Paper
from inkd.marks.rereading import FINISHES_A_SYMBOL, READS_WELL, SPOILS, Rereader
from inkd.marks.shape import Shape
from inkd.math import Formula
from inkd.text import TextLine
from inkd.tokens import Token


def opinion(draft, text, math, shape=Shape.STRIKE):
    """`text` and `math` are the confidences with the last stroke. Without it they are 0.8."""
    strokes, paper = draft.page().strokes, Paper()
    for stroke in strokes:
        paper.add(stroke.points)

    def reader(result, confidence):
        def read(ink):
            if ink[-1] is not strokes[-1].points:
                return result(confidence=0.8)
            last_two = Token("x", (len(ink) - 2, len(ink) - 1), confidence)
            return result((last_two,), confidence=confidence)

        return read

    rereader = Rereader(reader(TextLine, text), reader(Formula, math))
    return rereader.odds(strokes, paper, candidate(paper, len(strokes) - 1), shape)


@pytest.mark.parametrize(
    ("line", "text", "math", "odds"),
    [
        ("we go", 0.95, 0.2, READS_WELL),
        ("we go", 0.2, 0.95, FINISHES_A_SYMBOL),
        ("we go on and on", 0.2, 0.95, READS_WELL),
        ("we go", 0.2, 0.2, SPOILS),
        ("we go on and on", 0.7, 0.7, 0),
    ],
)
def test_a_bar_that_reads_well_is_writing(line, text, math, odds):
    assert opinion(Draft(line).strike("o"), text, math) == odds


@pytest.mark.parametrize(("line", "odds"), [("overthe moon", SPOILS), ("overt", FINISHES_A_SYMBOL)])
def test_an_upright_is_excused_only_as_the_last_stroke_of_a_symbol(line, odds):
    assert opinion(Draft(line).upright("over|t"), 0.2, 0.95, Shape.UPRIGHT) == odds


def test_a_long_line_is_no_part_of_a_letter():
    assert opinion(Draft("a very old pen").strike("very old"), 0.99, 0.99) == 0
