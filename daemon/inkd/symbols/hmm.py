"""Hidden Markov models of the pen's direction (Sakamoto and others, 1998).

Each way of writing a symbol has a left-to-right model without skips, which must reach its last
state. It emits one of 16 directions, or a pen-up code. Added to the paper: a lifted pen's rough
direction, a second stream for where in the symbol's box the pen is, and each model's frequency.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Points
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.chain import Chain, Codes
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

Chances: TypeAlias = NDArray[np.float64]

DIRECTIONS, LIFTED_DIRECTIONS, CELLS = 16, 8, 5
STEPS_IN_LOG = 4
"""Emissions are stored as bytes: so many steps to a factor of e."""
EVIDENCE = 0.2
"""The power to which a likelihood is raised, since the steps are far from independent."""
VOTERS = 24


def observed(chain: Chain) -> tuple[Codes, Codes]:
    """The code of each step's motion, and of its place."""
    lifted = DIRECTIONS + chain.directions(LIFTED_DIRECTIONS)
    motions = np.where(chain.lifted, lifted, chain.directions(DIRECTIONS))
    return motions, chain.cells(CELLS) @ (CELLS, 1)


def forward(emitted: Chances, stays: Chances) -> Chances:
    """[step, state, model]: the chance of the steps so far, and of being in that state.

    A chain is short enough for doubles, so the paper's scaling is not needed.
    """
    alphas, moves = np.zeros_like(emitted), 1 - stays[:-1]
    alphas[0, 0] = emitted[0, 0]
    for step in range(1, len(emitted)):
        np.multiply(alphas[step - 1], stays, out=alphas[step])
        alphas[step, 1:] += alphas[step - 1, :-1] * moves
        alphas[step] *= emitted[step]
    return alphas


class HmmEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        model = model or load_arrays(shipped("hmm"))
        self._labels, self._support = model["names"][model["classes"]], model["support"]
        self._stays = model["stays"].astype(np.float64)
        self._motions, self._places = (
            np.exp(model[stream] / -STEPS_IN_LOG) for stream in ("motions", "places")
        )

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (ink := shape.normalised(strokes)):
            return []
        motions, places = observed(Chain.of(shape.outline(ink)))
        emitted = self._motions[motions]
        emitted *= self._places[places]
        votes = self._support * forward(emitted, self._stays)[-1, -1] ** EVIDENCE
        best = np.argsort(-votes)[:VOTERS]
        return tally(self._labels[best], votes[best])
