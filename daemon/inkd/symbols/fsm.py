"""Finite state machines on chain and region codes (Öksüz, Güdükbay and Çetin, 2007).

A state accepts a few of the eight directions within a rectangle of the symbol's box. A machine
counts an error for each step that its state does not accept, and must reach its last state. Unlike
the paper's, the machines are learnt, know when the pen is lifted, weigh an error by how far off it
is, and change state wherever that makes the fewest errors.
"""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.chain import Chain
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

DIRECTIONS, CELLS = 8, 6
TURN_ERROR, REGION_ERROR, LIFT_ERROR = 8, 6, 8
"""For each eighth of a turn, for each cell, and for the wrong state of the pen."""
WORST_TURN = 2
LAXITY_ERROR = 3
"""What a step pays for each factor of e in the number of inputs that its state accepts."""
UNREACHED = 10_000
ERRORS_IN_LOG = 16
"""So many errors make a machine less likely by a factor of e."""
VOTERS = 24


class FsmEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        model = model or load_arrays(shipped("fsm"))
        self._labels, self._support = model["names"][model["classes"]], model["support"]
        # Each table gives the error of an input in every [state, machine].
        accepted, (low, high) = model["directions"], model["regions"].astype(np.int16)
        codes = np.arange(DIRECTIONS)
        turns = np.abs((codes[:, None] - codes + DIRECTIONS // 2) % DIRECTIONS - DIRECTIONS // 2)
        turns = np.where(accepted, turns[..., None, None], WORST_TURN).min(axis=1)
        laxity = np.log(accepted.sum(axis=0) * np.sqrt((high - low + 1).prod(axis=0)))
        errors = TURN_ERROR * np.minimum(turns, WORST_TURN) + np.rint(LAXITY_ERROR * laxity)
        self._of_direction = errors.astype(np.int16)
        cells = np.arange(CELLS, dtype=np.int16)[:, None, None, None]
        outside = np.maximum(np.maximum(low - cells, cells - high), 0)
        self._of_column, self._of_row = REGION_ERROR * outside.swapaxes(0, 1)
        self._of_lift = (LIFT_ERROR * ~model["pen_states"]).astype(np.int16)

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (ink := shape.normalised(strokes)):
            return []
        chain = Chain.of(shape.outline(ink))
        columns, rows = chain.cells(CELLS).T
        steps = self._of_direction[chain.directions(DIRECTIONS)]
        steps += self._of_column[columns]
        steps += self._of_row[rows]
        steps += self._of_lift[chain.lifted.astype(np.intp)]
        errors = steps[0]
        errors[1:] = UNREACHED
        for step in steps[1:]:
            errors[1:] = np.minimum(errors[1:], errors[:-1])
            errors += step
        votes = self._support * np.exp((errors[-1].min() - errors[-1]) / ERRORS_IN_LOG)
        best = np.argsort(-votes)[:VOTERS]
        return tally(self._labels[best], votes[best])
