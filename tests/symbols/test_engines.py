"""The engines that need no neural network, and the table of all engines."""

import subprocess
import sys
from pkgutil import resolve_name

import numpy as np
import pytest

from benchmarks.engines import FLOORS
from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.ink.geometry import resample
from inkd.symbols import ENGINES, load_engine, shape
from inkd.symbols.arrays import load_arrays, save_arrays
from support.pages import save, timed
from training.symbols.__main__ import TRAINERS
from training.symbols.samples import Sample, isolated_symbols

each = pytest.mark.parametrize("name", list(TRAINERS))


def label(engine, ink):
    return next((vote.text for vote in engine.classify(ink)), None)


@pytest.fixture(scope="module")
def unseen(corpora):
    return list(isolated_symbols(corpora, "math-dev", every=12))


@each
def test_reads_a_hand_that_it_never_saw(name):
    assert [label(load_engine(name), write(symbol)) for symbol in "238+=()AB"] == list("238+=()AB")


@each
def test_the_command_chooses_the_engine(name, inkd, tmp_path):
    file = save(tmp_path / "three.xml", timed(write("3", (20, 20))))
    assert inkd("convert", file, "--as", "symbol", "--engine", name).out == "3\n"


@each
def test_units_place_and_sampling_rate_do_not_matter(name):
    ink = write("4")
    first = load_engine(name).classify(ink)
    other = load_engine(name).classify([resample(stroke, 500) * 900 - 1e5 for stroke in ink])
    assert other[0].text == first[0].text
    assert other[0].confidence == pytest.approx(first[0].confidence, abs=0.1)
    assert sum(guess.confidence for guess in other) == pytest.approx(1)


@each
@pytest.mark.parametrize(
    "ink",
    [
        [np.ones((1, 2))],
        [np.ones((2, 2))] * 10_000,
        [np.array([[np.nan, 0], [1, np.inf], [2, 2]])],
        [np.array([[-1e308, 0], [1e308, 1e308]]), np.empty((0, 2))],
    ],
)
def test_odd_ink_gets_an_answer(name, ink):
    votes = load_engine(name).classify(ink)
    assert 0 < votes[0].confidence <= 1 if votes else name == "art"
    assert load_engine(name).classify([]) == []


@each
def test_accuracy_on_unseen_writers(unseen, name):
    right = [label(load_engine(name), one.strokes) == one.label for one in unseen]
    assert 100 * np.mean(right) >= FLOORS[name]


@each
def test_training_on_ones_own_symbols(tmp_path, name):
    if name == "primitives":
        pytest.importorskip("sklearn")
    random = np.random.default_rng(0)

    def shaky(symbol):
        return [stroke @ (np.eye(2) + random.normal(0, 0.06, (2, 2))) for stroke in write(symbol)]

    samples = [Sample(symbol, shaky(symbol), None) for symbol in "QWZ?" * 12]
    save_arrays(tmp_path / "own.npz", TRAINERS[name](samples + samples[:3]))
    trained = resolve_name(ENGINES[name])(load_arrays(tmp_path / "own.npz"))
    assert [label(trained, shaky(symbol)) for symbol in "QWZ?"] == list("QWZ?")


def test_an_outline_marks_the_move_between_strokes():
    bars = shape.normalised([np.array([[0.0, 0], [1, 0]]), np.array([[2.0, 0], [3, 0]])])
    x, _, lifted = shape.outline(bars).T
    assert lifted.tolist() == (np.abs(x) < 1 / 6).tolist()


def test_an_unknown_engine_is_told_the_known_ones():
    with pytest.raises(InkdError, match="dtw, artmap"):
        load_engine("dwt")


def test_engines_are_loaded_only_on_demand_and_these_need_no_network():
    script = """
import sys, numpy, inkd.symbols as symbols
assert "inkd.symbols.dtw" not in sys.modules
for name in set(symbols.ENGINES) - {"network"}:
    symbols.load_engine(name).classify([numpy.eye(2)])
assert "onnxruntime" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
