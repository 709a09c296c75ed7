"""The steps that the papers describe, each against a case that can be worked out by hand."""

from itertools import product
from math import pi, radians

import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.ink.geometry import resample
from inkd.symbols import art, hmm, load_engine, primitives, shape
from inkd.symbols.chain import Chain
from inkd.symbols.fsm import CELLS, DIRECTIONS, FsmEngine
from support.formulas import line
from support.pages import save, timed
from training.symbols.dtw import _choose
from training.symbols.hmm import _occupancy

RIGHT, DOWN = 0, 2
SCRIBBLES = np.random.default_rng(0).random((20, 5, 6, 2))


def test_the_reference_pattern_is_the_one_with_most_neighbours():
    places = np.array([0, 1, 2, 3, 9], np.float32)
    distances = np.abs(places[:, None] - places)
    assert _choose(distances, 4)[0] == 1
    assert 4 in _choose(distances, 4)


def test_chain_codes_follow_the_pen():
    chain = Chain.of(shape.outline(shape.normalised([line(0, 0, 0, 12, 11, 12)])))
    assert chain.directions(8).tolist() == [DOWN] * 12 + [RIGHT] * 11
    assert chain.cells(2)[[0, -1]].tolist() == [[0, 0], [1, 1]]


def test_a_lifted_pen_has_codes_of_its_own():
    motions, _ = hmm.observed(Chain.of(shape.outline(shape.normalised(write("=")))))
    lifted = motions >= hmm.DIRECTIONS
    assert np.count_nonzero(np.diff(lifted)) == 2
    assert not lifted[0]


def test_forward_and_backward_passes_equal_the_sum_over_all_paths():
    random = np.random.default_rng(0)
    emitted, stays = random.random((6, 3, 1)), random.random((3, 1))
    truth = np.zeros_like(emitted)
    for moves in product((0, 1), repeat=5):
        if (states := np.cumsum([0, *moves]))[-1] == 2:
            stayed = stays[states[:-1], 0]
            chance = np.where(moves, 1 - stayed, stayed).prod() * emitted[range(6), states].prod()
            truth[range(6), states] += chance
    assert hmm.forward(emitted, stays)[-1, -1] == pytest.approx(truth[0].sum())
    assert _occupancy(emitted, stays) == pytest.approx(truth / truth[0].sum())


def test_a_machine_written_by_hand_wants_its_states_in_order():
    directions = np.zeros((DIRECTIONS, 2, 2), bool)
    directions[[DOWN, RIGHT], [0, 1], 0] = directions[[RIGHT, DOWN], [0, 1], 1] = True
    anywhere = np.stack([np.zeros((2, 2, 2)), np.full((2, 2, 2), CELLS - 1)])
    header = {"names": np.array(["L", "7"]), "classes": np.arange(2), "support": np.ones(2)}
    states = {"directions": directions, "regions": anywhere, "pen_states": np.ones((2, 2, 2), bool)}
    engine = FsmEngine(header | states)
    assert engine.classify([line(0, 0, 0, 1, 1, 1)])[0].text == "L"
    assert engine.classify([line(0, 0, 1, 0, 1, 1)])[0].text == "7"


def test_store_keeps_order_as_recency_and_holds_a_repeat():
    first, second = np.eye(4, dtype=np.float32)[:2]
    for sequence, latest in (([first, second], 1), ([second, first], 0)):
        pattern = art.stored(np.array(sequence))
        assert pattern.cells[0] // art.REPEATS == latest
        assert pattern.activities[0] > pattern.activities[1] > 0.1
    assert sorted(art.stored(np.array([first, first])).cells[:2]) == [0, 1]


def test_art_is_uncertain_of_many_scribbles():
    assert sum(not load_engine("art").classify(list(ink)) for ink in SCRIBBLES) >= 6


def test_ruled_lines_cross_once_even_at_a_point_of_both():
    assert primitives.crossings([[-2, -1, 0, 1, 2], [-2j, -1j, 0, 1j, 2j]]) == [1, 0, 0]
    assert primitives.crossings([[0.1 * n * (1 + 3j) for n in range(30)]])[0] == 0


def test_the_command_says_when_art_is_uncertain(inkd, tmp_path):
    ink = next(list(5 * ink) for ink in SCRIBBLES if not load_engine("art").classify(list(ink)))
    file = save(tmp_path / "scribble.xml", timed(ink))
    done = inkd("convert", file, "--as", "symbol", "--engine", "art")
    assert not done.out.strip()
    assert "knows no symbol like it" in done.err


def parts(points):
    kept = primitives.thinned((points @ (1, 1j)).tolist(), radians(25), 0.05)
    return primitives.primitives_of(kept, radians(85))


def test_corners_cut_lines_and_an_inflection_cuts_arcs():
    zed = resample(line(0, 0, 1, 0, 0, 1, 1, 1), 48)
    assert [part.turn for part in parts(zed)] == [0, 0, 0]
    turn = np.linspace(0, pi, 24)
    upper = np.c_[-np.sin(turn), -np.cos(turn) - 1]
    one, other = parts(np.concatenate([upper, -upper[-2::-1]]))
    assert one.turn < -pi / 2 < pi / 2 < other.turn
