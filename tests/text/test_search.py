import math

import numpy as np
import pytest

from inkd.text.alphabet import ALPHABET, BLANK, CLASS_OF
from inkd.text.language import Language, Prose
from inkd.text.lexicon import UNKNOWN, load_lexicon
from inkd.text.search import beam_search, greedy


def frames(*parts):
    """Plain text is certain; a dictionary is one doubtful letter."""
    rows = []
    for part in parts:
        for chances in [part] if isinstance(part, dict) else [{letter: 1} for letter in part]:
            rows += [np.zeros(len(ALPHABET)), np.eye(len(ALPHABET))[BLANK]]
            rows[-2][[CLASS_OF[letter] for letter in chances]] = list(chances.values())
    return np.array(rows)


def decoded(*parts, language="en", words=()):
    prose = Prose(Language(language, words))
    return beam_search(frames(*parts), prose, prose.start)[0].text


def test_greedy_merges_repeats_unless_a_blank_parts_them():
    classes = [CLASS_OF[c] if c != "_" else BLANK for c in "_aal_ll"]
    assert greedy(np.eye(len(ALPHABET))[classes])[:2] == ("all", (1, 3, 5))


def test_the_lexicon_settles_a_doubtful_letter():
    assert decoded("wat", {"c": 0.8, "e": 0.2}, "r") == "water"


def test_the_word_before_settles_a_doubtful_word():
    doubt = {"b": 0.5, "h": 0.5}
    assert decoded("will ", doubt, "e") == "will be"
    assert decoded("when ", doubt, "e") == "when he"


@pytest.mark.parametrize(
    "text", ["Szymborska", "x86-64", "50% of $3.20 & a_b #1 \\input", "'tis the boys' \"own\""]
)
def test_clear_writing_gets_through_whatever_it_says(text):
    assert decoded(text) == text


def test_an_unknown_word_beats_a_known_one_that_the_ink_speaks_against():
    words = load_lexicon("en").words
    assert "harrington" in words
    assert "harlington" not in words
    assert decoded("Mr Har", {"l": 0.999, "r": 0.001}, "ington") == "Mr Harlington"


@pytest.mark.parametrize(
    ("parts", "own"),
    [
        (("ink", {"d": 0.4, "s": 0.6}), "inkd"),
        (("H", {"2": 0.4, "O": 0.6}, {"O": 0.6, "D": 0.4}), "H2O"),
    ],
)
def test_own_words_win_a_close_call(parts, own):
    assert decoded(*parts) != own
    assert decoded(*parts, words=[own]) == own


def test_look_alikes_follow_their_neighbours():
    ring = {"o": 0.34, "O": 0.33, "0": 0.33}
    assert decoded("2", ring, "4 g", ring, "ld G", ring, "LD") == "204 gold GOLD"


def test_spanish_has_its_own_words():
    parts = "ha", {"c": 0.5, "v": 0.5}, "e"
    assert (decoded(*parts), decoded(*parts, language="es")) == ("have", "hace")


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_lexicon_is_a_distribution_after_any_word(language):
    lexicon = load_lexicon(language)
    assert lexicon.words == sorted(lexicon.words)
    for previous in (UNKNOWN, lexicon.words.index("a")):
        assert lexicon.probability(previous, 0, len(lexicon.words)) == pytest.approx(1)
    context = lexicon.spell(0, "t")[0]
    total = sum(math.exp(lexicon.spell(context, c)[1]) for c in " abcdefghijklmnopqrstuvwxyzáéíóú")
    assert total == pytest.approx(1, abs=0.05)
