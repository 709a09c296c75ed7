"""Elastic matching with chosen reference patterns (Dimitriadis and López Coronado, 1995).

The paper keeps one pattern a class and takes the nearest. Here a class has many, and the nearest
few vote, each with the number of training symbols that it stands for.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Points
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.native import Floats, Templates
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

VOTERS = 16
SHARPNESS = 4
NOISE = 0.02
"""The distance by which two copies of one shape differ anyway."""
GRID = np.array([120, 120, 1], np.float32)
"""Steps to the unit in which x, y and the pen's state are stored."""


def pack(outlines: Floats) -> NDArray[np.int8]:
    """Outlines as steps from point to point, channel by channel, which compress well."""
    steps = np.diff(np.rint(outlines * GRID), axis=1, prepend=0)
    return np.ascontiguousarray(steps.transpose(2, 0, 1), dtype=np.int8)


def unpack(steps: NDArray[np.int8]) -> Floats:
    outlines: Floats = steps.transpose(1, 2, 0).cumsum(axis=1, dtype=np.float32) / GRID
    return outlines


class DtwEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        model = model or load_arrays(shipped("dtw"))
        self._labels = model["names"][model["classes"]]
        self._support = model["support"]
        self._templates = Templates(shape.trace(unpack(model["outlines"])), shape.BAND)

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (ink := shape.normalised(strokes)):
            return []
        nearest, distances = self._templates.nearest(shape.trace(shape.outline(ink)), VOTERS)
        votes = self._support[nearest] / (distances + NOISE) ** SHARPNESS
        return tally(self._labels[nearest], votes)
