"""Fuzzy ARTMAP (Carpenter and others, 1992) on linear discriminants of a symbol's features.

The best few categories vote with the number of symbols that each has learnt, as in ARTMAP-IC
(Carpenter and Markuzon, 1998).
"""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Points
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.native import Floats, FuzzyArtmap
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

CHOICE = 1.0
VOTERS = 16
SHARPNESS = 400
SUPPORT_POWER = 0.5
GRID = 128
"""Inputs, and hence weights, are multiples of 1 / GRID: a byte each, and exact in any sum."""


def project(features: Floats, model: Arrays) -> Floats:
    """Features as the network's inputs."""
    spread = (features - model["mean"]) @ model["axes"] + 0.5
    inputs: Floats = np.rint(spread.clip(0, 1) * GRID) / GRID
    return inputs


class ArtmapEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        self._model = model or load_arrays(shipped("artmap"))
        low, extent = self._model["boxes"] / GRID
        self._network = FuzzyArtmap(low.shape[1], choice=CHOICE)
        self._network.restore(np.hstack([low, 1 - low - extent]), self._model["classes"])

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (ink := shape.normalised(strokes)):
            return []
        inputs = project(shape.features(ink)[None], self._model)
        (chosen,), (values,) = self._network.choose(inputs, VOTERS)
        support = self._model["support"][chosen] ** SUPPORT_POWER
        labels = self._model["names"][self._network.labels[chosen]]
        return tally(labels, support * np.exp(SHARPNESS * (values - values[0])))
