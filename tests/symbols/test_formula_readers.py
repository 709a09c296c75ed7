"""The papers' formula readers, `markov` and `grammar`."""

import subprocess
import sys

import numpy as np
import pytest

from benchmarks.scoring import exact_rate
from inkd.demo.alphabet import write, write_formula
from inkd.errors import InkdError
from inkd.math import to_latex
from inkd.math.classic import READERS, ClassicReader, load_reader
from inkd.math.classic.brackets import paired
from inkd.math.classic.statistics import shipped_statistics
from inkd.math.reader import MOST_STROKES
from inkd.symbols import load_engine
from inkd.tokens import Alternative
from support.pages import save, timed
from training.corpora import records
from training.symbols.__main__ import TRAINERS

both = pytest.mark.parametrize("name", list(READERS))


@both
@pytest.mark.parametrize("latex", ["2+3=5", "a^2-b^2", r"\frac{a+b}{2}", r"\sqrt{3}", "(a_n+7)"])
def test_reads_lines_scripts_fractions_and_roots(name, latex):
    ink = write_formula(latex)
    formula = load_reader(name).read(ink)
    assert to_latex(formula) == latex
    assert sorted(n for token in formula.tokens for n in token.strokes) == list(range(len(ink)))


@both
@pytest.mark.parametrize("engine", list(TRAINERS))
def test_either_reader_takes_any_classifier(name, engine, inkd, tmp_path):
    file = save(tmp_path / "sum.xml", timed(write_formula("2+3", (20, 20))))
    assert inkd("convert", file, "--as", "math", "--engine", f"{name}:{engine}").out == "2+3\n"


@both
def test_context_settles_a_look_alike_and_keeps_the_rival(name):
    class Hesitant:
        def classify(self, strokes):
            votes = load_engine("dtw").classify(strokes)
            return [Alternative("1", 0.6), Alternative(")", 0.4)] if votes[0].text == ")" else votes

    reader = ClassicReader(READERS[name], Hesitant(), shipped_statistics())
    formula = reader.read(write_formula("(a+b)"))
    assert to_latex(formula) == "(a+b)"
    assert "1" in [other.text for other in formula.tokens[-1].alternatives]


def test_brackets_are_paired_within_a_row_only():
    labels, beliefs = [["(", "c"], ["1", ")"]], np.array([[0.9, 0.1], [0.7, 0.3]])
    assert paired(labels, beliefs, [[0, 1]])[1].argmax(axis=1).tolist() == [0, 1]
    assert paired(labels, beliefs, [[0], [1]])[1].argmax(axis=1).tolist() == [1, 0]


@both
@pytest.mark.parametrize(
    "ink",
    [
        [np.ones((1, 2))],
        [np.ones((2, 2))] * 40,
        [np.array([[np.nan, 0], [1, np.inf], [2, 2]]), *write("2")],
        [np.array([[-1e308, 0], [1e308, 1e308]]), np.empty((0, 2)), *write("2")],
        [np.array([[-n, n], [n, n]], float) for n in range(1, 40)],
    ],
)
def test_odd_ink_gets_an_answer(name, ink):
    formula = load_reader(name).read(ink)
    assert to_latex(formula)
    assert all(0 <= token.confidence <= 1 for token in formula.tokens)


def test_no_ink_too_much_ink_and_unknown_names():
    assert not load_reader("markov").read([]).tokens
    with pytest.raises(InkdError, match="at most"):
        load_reader("markov").read([np.eye(2)] * (MOST_STROKES + 1))
    with pytest.raises(InkdError, match="markov, grammar"):
        load_reader("marcov")


def test_markov_beats_the_published_rate_of_seshat(corpora):
    reader, formulas = load_reader("markov"), records(corpora, "math-dev", every=16)
    assert (
        exact_rate((one["latex"], to_latex(reader.read(one["strokes"]))) for one in formulas) > 37
    )


def test_no_neural_network_is_loaded(tmp_path):
    file = save(tmp_path / "sum.xml", timed(write_formula("2+3", (20, 20))))
    script = "import sys; sys.modules['onnxruntime'] = None; from inkd.cli.app import main; main()"
    for name in ("grammar", "hmm"):  # a classifier's name stands for `markov` with it
        command = [sys.executable, "-c", script, "convert", file, "--as", "math", "--engine", name]
        assert subprocess.check_output(command, text=True) == "2+3\n"
