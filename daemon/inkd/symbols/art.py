"""ART2 on components, STORE, then ARTMAP (Dimitriadis and López Coronado, 1995).

ART2 sorts each stroke into a category. STORE turns the sequence of categories into one pattern, and
an analogue ARTMAP names that pattern, or is uncertain if none of its nodes resonates. Both networks
run in the algebraic form ART 2-A, without quenching, as in the paper's best setting.

Added to the paper: a component also tells where it lies in the symbol, its best few categories all
enter STORE, and the nodes that resonate vote with the number of symbols that they have learnt.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Points
from inkd.ink.geometry import path_length, resample
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.native import Floats
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

SAMPLES = 25
MOST_COMPONENTS = 6
DOT = 0.12
"""A component that is shorter than this share of the symbol has ever less of a direction."""
PLACE_WEIGHT = 1.0
ACTIVE = 3
"""So many of ART2's categories stay active for a component."""
CONTRAST = 60
STORE_INPUT = 1.05
"""STORE's parameter A. Above 1, later items are the more active."""
REPEATS = 2
"""STORE's cells for each category, so that it can hold an item that comes again."""
MOST_CELLS = 9
UNCERTAIN_BELOW = 0.65
"""ARTMAP's vigilance in prediction."""
SHARPNESS, SUPPORT_POWER = 10, 0.6
VOTERS = 24


class Pattern(NamedTuple):
    """STORE's most active cells, and their activities as a vector of length 1."""

    cells: NDArray[np.intp]
    activities: Floats


def unit(vectors: Floats) -> Floats:
    scaled: Floats = vectors / np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True))
    return scaled


def components(ink: Sequence[Points]) -> Floats:
    """ART2's input for each stroke of normalised ink: an on and an off cell for each signal.

    The angle enters as its cosine and sine, which do not jump where it wraps around.
    """
    strokes = ink[:MOST_COMPONENTS]
    points = np.array([resample(stroke, SAMPLES + 1) for stroke in strokes])
    lengths = np.array([max(path_length(stroke), DOT) for stroke in strokes])
    headings = np.diff(points, axis=1) * (SAMPLES / lengths[:, None, None])
    signals = np.hstack([headings, 2 * PLACE_WEIGHT * points[:, 1::2]]).reshape(len(points), -1)
    return unit(np.hstack([1 + signals, 1 - signals], dtype=np.float32).clip(0))


def stored(matches: Floats) -> Pattern:
    """STORE's equilibrium after a symbol's components, given each one's match to each category."""
    memory: dict[int, float] = {}
    sightings, total = Counter[int](), 0.0
    for match in matches:
        winners = np.argsort(-match)[:ACTIVE]
        inputs = STORE_INPUT * unit(np.exp(CONTRAST * (match[winners] - match[winners[0]])))
        for category, activity in zip(winners.tolist(), inputs.tolist(), strict=True):
            cell = REPEATS * category + min(sightings[category], REPEATS - 1)
            memory[cell] = memory.get(cell, 0) + activity
            sightings[category] += 1
        # The shunting equation divides old and new alike, so the earlier order is kept.
        total = (STORE_INPUT + total) ** 0.5
        memory = {cell: activity / total for cell, activity in memory.items()}
    cells = sorted(memory, key=lambda cell: -memory[cell])[:MOST_CELLS]
    return Pattern(np.array(cells), unit(np.array([memory[cell] for cell in cells], np.float32)))


def resonance(pattern: Pattern, cells: NDArray[np.intp], weights: Floats, size: int) -> Floats:
    """The match of each ARTMAP node, whose few weights are the column of `cells` and `weights`."""
    field = np.zeros(size, np.float32)
    field[pattern.cells] = pattern.activities
    matches: Floats = np.einsum("cn,cn->n", field.take(cells), weights)
    return matches


class ArtEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        model = model or load_arrays(shipped("art"))
        self._categories = unit(model["categories"].astype(np.float32))
        self._cells = model["cells"].astype(np.intp)
        self._weights = np.ascontiguousarray(unit(model["weights"].astype(np.float32).T).T)
        self._labels, self._support = model["names"][model["classes"]], model["support"]

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        """No label at all is the answer "uncertain"."""
        if not (ink := shape.normalised(strokes)):
            return []
        pattern = stored(components(ink) @ self._categories.T)
        matches = resonance(pattern, self._cells, self._weights, REPEATS * len(self._categories))
        resonant = np.flatnonzero(matches >= UNCERTAIN_BELOW)
        votes = self._support[resonant] ** SUPPORT_POWER * matches[resonant] ** SHARPNESS
        best = np.argsort(-votes)[:VOTERS]
        return tally(self._labels[resonant[best]], votes[best])
