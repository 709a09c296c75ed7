import numpy as np

from inkd.demo.alphabet import write
from inkd.symbols.gaps import Gaps
from inkd.symbols.personal import PersonalModel
from inkd.text import TextReader
from inkd.text.alphabet import SPACE
from inkd.text.network import run_network
from inkd.text.personal import with_spacing


def test_a_taught_letter_counts_inside_words_at_once():
    """This writer's r looks like anybody else's z."""
    personal = PersonalModel()
    reader, ink = TextReader(personal=personal), write("a fuzzy cat")
    assert reader.read(ink).text == "a fuzzy cat"
    for size in (3.5, 4, 4.5):
        personal.learn("r", write("z", size=size))
    assert reader.read(ink).text == "a furry cat"


def test_lessons_for_mathematics_leave_prose_alone():
    personal = PersonalModel()
    for label, shape in (
        (r"\times", "x"),
        (r"\circ", "o"),
        (r"\alpha", "a"),
        ("C", "c"),
        ("0", "o"),
    ):
        personal.learn(label, write(shape))
    assert TextReader(personal=personal).read(write("a box of cocoa")).text == "a box of cocoa"


def test_a_fixed_word_joins_the_lexicon():
    personal = PersonalModel()
    reader = TextReader(personal=personal)
    assert reader.read(write("ask Noel")).text == "ask Noel"
    personal.learn("Noël", write("Noel"), "word")
    assert reader.read(write("ask Noel")).text == "ask Noël"


def test_calibrated_gaps_lean_on_the_spaces():
    frames = run_network(write("any one"))

    def doubt_of_space(word_gap):
        leaned = with_spacing(frames, Gaps(symbol=0.2, word=word_gap, line=3))
        assert np.allclose(leaned.probabilities.sum(axis=1), 1, atol=1e-4)
        return 1 - leaned.probabilities[:, SPACE].max()

    assert doubt_of_space(0.6) < 1 - frames.probabilities[:, SPACE].max() < doubt_of_space(5.0)
