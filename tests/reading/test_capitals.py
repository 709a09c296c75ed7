import pytest

from inkd.ink import Box
from inkd.layout.lines import Line
from inkd.reading import ReadingSettings
from inkd.reading.capitals import with_capitals
from inkd.reading.readers import Readers
from inkd.reading.runs import ReadLine, Run
from inkd.tokens import Alternative, Token

PLACE = Line((0,), Box(0, 0, 1, 1), 1.0, 0.0, 1.0)


def line(*tokens, kind="text", marker=None):
    return ReadLine(PLACE, (), (Run(kind, (), tokens),), marker)


def word(text, confidence=0.6):
    """Its other spelling is the runner-up."""
    twin = Alternative(text[0].swapcase() + text[1:], 1 - confidence)
    return Token(text, (0,), confidence, (twin,))


def first_word(before, after):
    return with_capitals([before, after], Readers(ReadingSettings(), None))[1].runs[0].tokens[0]


@pytest.mark.parametrize(
    ("last", "first", "expected"),
    [
        ("done.", word("some"), "Some"),
        ("done?", word("some"), "Some"),
        ("the", word("Cost"), "cost"),
        ("done.", word("some", 0.99), "some"),
        ("the", word("Cost", 0.99), "Cost"),
        ("e.g.", word("some"), "some"),
        ("of", word("Spain"), "Spain"),
        ("triangles", word("Some"), "Some"),
    ],
)
def test_a_doubtful_capital_follows_the_line_before(last, first, expected):
    assert first_word(line(word(last)), line(first)).text == expected


def test_the_other_spelling_stays_on_offer():
    token = first_word(line(word("done.")), line(word("some")))
    (other,) = token.alternatives
    assert other.text == "some"
    assert token.confidence + other.confidence == pytest.approx(1)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (line(word("done.")), line(word("cos"), kind="math")),
        (line(word("the"), kind="math"), line(word("Cost"))),
        (line(word("the")), line(word("Cost"), marker="•")),
        (line(), line(word("Cost"))),
    ],
    ids=["a formula", "after a formula", "an item", "after no words"],
)
def test_only_running_prose_is_touched(before, after):
    assert first_word(before, after) == after.runs[0].tokens[0]
