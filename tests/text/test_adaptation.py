from itertools import groupby, product

import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.symbols.personal import PersonalModel
from inkd.text import TextReader
from inkd.text.adaptation import aligned
from inkd.text.alphabet import ALPHABET, BLANK, CLASS_OF


@pytest.mark.parametrize("text", ["a", "ab", "aab"])
def test_alignment_equals_the_sum_over_all_paths(text):
    classes = [BLANK, CLASS_OF["a"], CLASS_OF["b"]]
    probabilities = np.zeros((5, len(ALPHABET)))
    probabilities[:, classes] = np.random.default_rng(0).dirichlet([1, 1, 1], 5)
    truth = np.zeros_like(probabilities)
    for path in product(classes, repeat=5):
        if "".join(ALPHABET[c] for c, _ in groupby(path) if c != BLANK) == text:
            truth[range(5), path] += probabilities[range(5), path].prod()
    found, total = aligned(probabilities, text)
    assert total == pytest.approx(np.log(truth[0].sum()))
    assert found == pytest.approx(truth / truth[0].sum())


def test_fixed_words_carry_a_letter_over_to_other_words():
    """This writer's u looks like anybody else's v."""
    personal = PersonalModel()
    reader = TextReader(personal=personal, decoder="greedy")
    assert reader.read(write("hovse")).text != "house"
    for word in ("sound", "about", "count"):
        personal.learn(word, write(word.replace("u", "v")), "word")
    assert reader.read(write("hovse")).text == "house"
    assert reader.read(write("table")).text == "table"


@pytest.mark.parametrize("typed", ["symphony", "таблица", "a phrase much longer than the ink " * 3])
def test_a_change_of_mind_teaches_no_letters(typed):
    personal = PersonalModel()
    personal.learn(typed, write("table"), "word")
    assert TextReader(personal=personal, decoder="greedy").read(write("table")).text == "table"
