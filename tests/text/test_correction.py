import itertools
import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.ink import Box
from inkd.symbols import load_engine
from inkd.text import Decoder, TextReader
from inkd.text.correction import Corrector, Statistics
from inkd.text.symbolwise import as_characters
from inkd.tokens import Alternative

ENGLISH = Statistics.of_text("the other brother held the hand then they went there with them " * 9)
GREEK = "Ο λόγος του κόσμου είναι ο νόμος. Ο νόμος και ο λόγος. " * 9


def word(*parts):
    """Plain text is certain; a dictionary is one doubtful letter."""
    places = [[part] if isinstance(part, dict) else [{c: 1.0} for c in part] for part in parts]
    return [[Alternative(*guess) for guess in place.items()] for place in itertools.chain(*places)]


def test_trigrams_find_fault_but_change_nothing():
    detector = Corrector(ENGLISH, "trigram")
    assert detector.correct(word("t", {"b": 0.6, "h": 0.4}, "e")) == ("tbe", True)
    assert detector.correct(word("then")) == ("then", False)


@pytest.mark.parametrize("method", ["mva", "nmva", "dictionary"])
def test_a_wrong_letter_is_mended_and_case_and_signs_stay(method):
    written = word("(T", {"b": 0.6, "h": 0.4}, "e),")
    assert Corrector(ENGLISH, method).correct(written) == ("(The),", False)


def test_nmva_spares_the_right_word_that_mva_spoils():
    statistics = Statistics.of_text("the " * 200 + "toe")
    written = word("t", {"o": 0.7, "h": 0.3}, "e")
    assert Corrector(statistics, "mva").correct(written).text == "the"
    assert Corrector(statistics, "nmva").correct(written).text == "toe"


def test_ravivs_factor_weighs_context_against_the_classifier():
    written = word("t", {"b": 0.9, "h": 0.1}, "e")
    results = [Corrector(ENGLISH, "mva", raviv_factor=f).correct(written).text for f in (0.05, 1)]
    assert results == ["tbe", "the"]


def test_only_five_candidates_are_considered():
    doubt = dict.fromkeys("bdlnwh", 0.16)
    assert Corrector(ENGLISH, "dictionary").correct(word("t", doubt, "e")).suspect


def test_the_dictionary_mends_what_trigrams_let_pass():
    written = word({"t": 0.9, "b": 0.1}, "rother")
    statistics = Statistics.of_text("brother trot")
    assert Corrector(statistics, "nmva").correct(written).text == "trother"
    assert Corrector(statistics, "dictionary").correct(written).text == "brother"
    assert Corrector(statistics, "dictionary", ["Trother"]).correct(written).text == "trother"


def test_a_digit_among_letters_is_mended_but_a_number_is_left():
    corrector, ring = Corrector(ENGLISH, "nmva"), {"0": 0.7, "o": 0.3}
    assert corrector.correct(word("br", ring, "ther")).text == "brother"
    assert corrector.correct(word("2", ring, ring)).text == "200"


_PLACE = st.dictionaries(st.sampled_from("theronb"), st.floats(-8, 0), min_size=1, max_size=3)


@given(st.lists(_PLACE, min_size=1, max_size=5))
def test_viterbi_finds_what_trying_every_word_finds(lattice):
    def score(letters):
        seen = sum(place[letter] for place, letter in zip(lattice, letters, strict=True))
        return seen + sum(ENGLISH.transition(*pair) for pair in itertools.pairwise(f" {letters} "))

    best = max(score("".join(letters)) for letters in itertools.product(*lattice))
    assert math.isclose(score(Corrector(ENGLISH, "mva", raviv_factor=1).viterbi(lattice)), best)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_greek_from_a_file_behind_an_engine_that_speaks_latex(tmp_path, encoding):
    (tmp_path / "greek.txt").write_text(GREEK, encoding=encoding)
    corrector = Corrector(Statistics.of_file(tmp_path / "greek.txt"), "dictionary")
    votes = word(
        {r"\lambda": 1}, "o", {"y": 0.6, r"\sum": 0.3, r"\gamma": 0.1}, "o", {r"\sigma": 1}
    )
    assert corrector.correct([as_characters(place) for place in votes]) == ("λόγος", False)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "cannot read"), (b"12 34", "no words"), (b"caf\xe9", "UTF-8")]
)
def test_a_bad_statistics_file_is_named(tmp_path, content, cause):
    if content:
        (tmp_path / "corpus.txt").write_bytes(content)
    with pytest.raises(InkdError, match=f"corpus.txt.*{cause}"):
        TextReader(decoder="nmva", statistics=tmp_path / "corpus.txt")


@pytest.mark.parametrize("decoder", get_args(Decoder))
def test_every_decoder_reads_behind_the_line_network(decoder):
    assert TextReader(decoder=decoder).read(write("the other hand")).text == "the other hand"


class MistakesHForB:
    """A real engine, but for one habit."""

    def classify(self, strokes):
        votes = load_engine("dtw").classify(strokes)
        return [Alternative("b", 0.6), Alternative("h", 0.4)] if votes[0].text == "h" else votes


@pytest.mark.parametrize(
    ("decoder", "text"),
    [
        ("greedy", "tbe bead"),
        ("nmva", "the bead"),
        ("dictionary", "the bead"),
        ("default", "the head"),
    ],
)
def test_decoders_work_behind_a_symbol_engine(decoder, text):
    ink = write("the head")
    line = TextReader(decoder=decoder, engine=MistakesHForB()).read(ink)
    assert line.text == text
    assert [stroke for token in line.tokens for stroke in token.strokes] == list(range(len(ink)))


def test_a_letter_whose_halves_only_touch_stays_one_character():
    ink = write("make a book")
    stem, arms = np.array([[0.0, -7], [0, 0]]), np.array([[2.4, -4], [0.1, -2], [2.6, 0]])
    corner = np.array([Box.around(ink).right + 4, 0])
    line = TextReader(decoder="greedy", engine=load_engine("dtw")).read(
        [*ink, stem + corner, arms + corner]
    )
    assert line.tokens[-1].text.lower() == "k"


def test_the_dictionary_restores_an_accent_unless_the_bare_word_exists_too():
    corrector = Corrector(Statistics.of_text("también él el " * 20 + "tambien él"), "dictionary")
    assert [corrector.correct(word(text)).text for text in ("Tambien", "el")] == ["También", "el"]
