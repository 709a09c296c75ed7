import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.symbols.enrolment import TEXT_LINES, cut_row, estimate_gaps
from support.enrolment import spaced, text_lines


def test_a_row_is_cut_into_its_symbols_even_with_a_late_dot():
    ink = spaced("i = 4 k")
    ink.append(ink.pop(1))
    symbols = cut_row(ink, ["i", "=", "4", "k"])
    assert [len(strokes) for strokes in symbols] == [len(write(symbol)) for symbol in "i=4k"]
    assert symbols[0][-1] is ink[-1]


@pytest.mark.parametrize("written", ["a", "a b c d", "a b c d e f", "1 2 3 4 5"])
def test_a_row_that_is_short_long_or_another_is_refused(written):
    with pytest.raises(InkdError, match="this "):
        cut_row(spaced(written), list("abcde"))


def test_gaps_follow_the_writer_and_not_the_size():
    usual = estimate_gaps(text_lines(), TEXT_LINES)
    larger = estimate_gaps([[s * 7 for s in line] for line in text_lines()], TEXT_LINES)
    airy = estimate_gaps(text_lines(blank=16, pitch=28), TEXT_LINES)
    assert (larger.symbol, larger.word, larger.line) == pytest.approx(
        (usual.symbol, usual.word, usual.line)
    )
    assert usual.symbol < usual.word < airy.word
    assert (airy.symbol, airy.line) == pytest.approx((usual.symbol, 2 * usual.line), rel=0.05)


def test_text_without_words_or_lines_is_refused():
    with pytest.raises(InkdError, match="not 4 words"):
        estimate_gaps([[np.eye(2)]] * 3, TEXT_LINES)
    with pytest.raises(InkdError, match="beneath"):
        estimate_gaps(text_lines(pitch=0), TEXT_LINES)
