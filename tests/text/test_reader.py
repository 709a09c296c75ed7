import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.scoring import text_error_rate
from benchmarks.text import HARDSHIPS, hardened, in_lines
from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.ink import Box
from inkd.ink.geometry import resample
from inkd.text import TextLine, TextReader
from training.corpora import records

SENTENCE = "The quick brown fox is writing a little note."


@pytest.fixture(scope="module")
def reader():
    return TextReader()


@pytest.mark.parametrize(
    "text",
    [
        SENTENCE,
        "We meet on 23 May, in room 174",
        "A MOVE TO STOP THEM",
        "Thanks to Belaid and Haton",
        "Is it true (or not)?",
    ],
)
def test_reads_prose_capitals_digits_and_names(reader, text):
    assert reader.read(write(text)).text == text


@pytest.mark.parametrize("hardship", HARDSHIPS)
def test_holds_under_hardship(reader, hardship):
    assert reader.read(hardened(write(SENTENCE), HARDSHIPS[hardship])).text == SENTENCE


@pytest.mark.parametrize("scale", [1e-4, 3000.0])
def test_units_position_and_sampling_rate_do_not_matter(reader, scale):
    ink = [resample(stroke, 5 * len(stroke)) * scale - 7e4 * scale for stroke in write(SENTENCE)]
    assert reader.read(ink).text == SENTENCE


def test_words_know_their_strokes_even_when_one_is_written_last(reader):
    first, late, last = write("this", (0, 0)), write("line", (22, 0)), write("works", (44, 0))
    line = reader.read(first + last + late)
    assert line.text == "this line works"
    ends = np.cumsum([len(first), len(last), len(late)])
    expected = [range(ends[0]), range(ends[1], ends[2]), range(ends[0], ends[1])]
    assert [token.strokes for token in line.tokens] == [tuple(run) for run in expected]


def test_letters_lie_on_their_ink(reader):
    ink = write("hand made", (30, 50))
    line = reader.read(ink)
    assert [(letter.text, letter.token) for letter in line.letters] == [
        *((letter, 0) for letter in "hand"),
        *((letter, 1) for letter in "made"),
    ]
    assert sorted(s for letter in line.letters for s in letter.strokes) == list(range(len(ink)))
    for letter in line.letters:
        box = Box.around(ink[index] for index in letter.strokes)
        assert (letter.left, letter.right) == pytest.approx((box.left, box.right), abs=1.0)


def test_a_word_in_one_stroke_is_cut_into_letters(reader):
    line = reader.read([np.concatenate(write("season"))])
    assert len(line.letters) > 3
    assert all(letter.strokes == (0,) for letter in line.letters)
    centres = [letter.left + letter.right for letter in line.letters]
    assert centres == sorted(centres)


def test_alternatives_are_other_readings_best_first(reader):
    blurred = [resample(stroke, 5) for stroke in write("some other words here")]
    tokens = reader.read(blurred).tokens
    assert any(token.alternatives for token in tokens)
    for token in tokens:
        chances = [other.confidence for other in token.alternatives]
        assert chances == sorted(chances, reverse=True)
        assert token.confidence + sum(chances) <= 1 + 1e-9
        assert token.text not in [other.text for other in token.alternatives]


def test_prose_is_more_confident_than_a_scribble(reader):
    random = np.random.default_rng(0)
    scribble = [random.normal(0, 2, (12, 2)) + np.array([4 * x, 0]) for x in range(12)]
    assert reader.read(write(SENTENCE)).confidence > 0.7
    assert reader.read(scribble).confidence < 0.45


def test_an_own_word_gets_back_its_foreign_letter():
    assert TextReader(words=["Gödel"]).read(write("as Godel said.")).text == "as Gödel said."


def _marked(text, letter, mark):
    """The text with a mark over its letter number `letter`."""
    over = Box.around(write(text[: letter + 1])).right - 1.7
    return [*write(text), np.array(mark) + np.array([over, -5.8])]


def test_spanish_reads_a_tilde_and_an_accent():
    spanish = TextReader("es")
    tilde = [(-1.7, 0.2), (-0.8, -0.4), (0, 0), (0.8, 0.3), (1.7, -0.3)]
    assert spanish.read(_marked("una cana larga", 6, tilde)).text == "una caña larga"
    assert (
        spanish.read(_marked("ella esta bien", 8, [(1, -1.2), (-0.4, 0.6)])).text
        == "ella está bien"
    )
    assert spanish.read(write("esta casa")).text == "esta casa"


def test_no_ink_is_an_empty_line(reader):
    assert reader.read([]) == TextLine()


@pytest.mark.parametrize(
    "ink",
    [
        [np.array([[0.0, np.nan]])],
        [np.array([[0.0, 0.0], [1e300, 1.0]])],
        [np.zeros((0, 2))],
        [np.zeros((1, 2))] * 10_000,
    ],
)
def test_impossible_ink_is_refused(reader, ink):
    with pytest.raises(InkdError):
        reader.read(ink)


def _assert_accounts_for(line, ink):
    assert {stroke for token in line.tokens for stroke in token.strokes} == set(range(len(ink)))
    assert all(token.text and token.strokes for token in line.tokens)
    assert all(0 <= part.confidence <= 1 for part in (line, *line.tokens))


@pytest.mark.parametrize("decoder", ["default", "greedy"])
@pytest.mark.parametrize(
    "ink",
    [
        [np.zeros((1, 2))],
        [np.ones((3, 2))] * 300,
        [np.array([[0.0, 0.0], [9.0, 0.0]])],
        [np.array([[0.0, 0.0], [1e-300, 1e-300]])],
        [np.array([[0.0, 0.0], [0.0, 1e-6]]), np.array([[1e9, -1e9]])],
    ],
)
def test_degenerate_ink_is_accounted_for(decoder, ink):
    _assert_accounts_for(TextReader(decoder=decoder).read(ink), ink)


_STROKE = arrays(float, st.tuples(st.integers(1, 6), st.just(2)), elements=st.floats(-50, 50))


@given(st.lists(_STROKE, min_size=1, max_size=6))
def test_any_ink_is_accounted_for(reader, ink):
    _assert_accounts_for(reader.read(ink), ink)


@pytest.mark.parametrize("choice", [{"language": "fr"}, {"decoder": "best"}])
def test_unknown_choices_name_the_known_ones(choice):
    with pytest.raises(InkdError, match="choose from"):
        TextReader(**choice)


def test_real_sentences_of_unseen_writers(reader, corpora):
    samples = map(in_lines, records(corpora, "sentences-dev", every=8))
    pairs = [(text, " ".join(reader.read(ink).text for ink in lines)) for text, lines in samples]
    assert text_error_rate(pairs) < 1.8
