"""The default symbol engine: the part of the formula network that looks at one symbol alone."""

from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.ink.geometry import Points, resample
from inkd.tokens import Alternative

Array: TypeAlias = NDArray[np.float32]

POINTS = 32
MOST_ALTERNATIVES = 10
MOST_STROKES = 64  # of one symbol; the rest could only blacken its picture
SMALLEST_UNIT = 1e-4  # of the whole ink's side, so that ink made of dots stays finite


@cache
def labels() -> tuple[str, ...]:
    """The networks' classes as LaTeX, in the order of their outputs."""
    metadata = models.session("math-symbols.onnx").get_modelmeta().custom_metadata_map
    return tuple(metadata["labels"].split())


def legible(strokes: Sequence[Points]) -> dict[int, Points]:
    """The finite points of each stroke that has any, by index, scaled into the unit square."""
    finite = {n: stroke[np.isfinite(stroke).all(axis=1)] / 4 for n, stroke in enumerate(strokes)}
    if not (inked := {n: stroke for n, stroke in finite.items() if len(stroke)}):
        return {}
    points = np.concatenate(list(inked.values()))
    corner, side = points.min(axis=0), np.ptp(points, axis=0).max() or 1.0
    return {n: (stroke - corner) / side for n, stroke in inked.items()}


def in_stroke_units(ink: Array) -> Array:
    """Resampled strokes, scaled so that a usual one has a diagonal of 1."""
    diagonals = np.hypot(*np.ptp(ink, axis=1).T)
    unit = max(np.median(diagonals), diagonals.mean() / 2, SMALLEST_UNIT)
    return np.asarray((ink - ink[0, 0]) / unit, np.float32)


def prepared(strokes: Sequence[Points]) -> Array:
    """Legible strokes as the networks take them: (strokes, POINTS, 2)."""
    return in_stroke_units(np.array([resample(stroke, POINTS) for stroke in strokes], np.float32))


def look(ink: Array, member: Array) -> tuple[Array, Array]:
    """A vector and label log-probabilities for each group of strokes, from its own ink alone."""
    looks, scores = models.session("math-symbols.onnx").run(None, {"ink": ink, "member": member})
    return looks, scores


class NetworkEngine:
    @property
    def labels(self) -> tuple[str, ...]:
        return labels()

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if (seen := self._look(strokes)) is None:
            return []
        chances = np.exp(seen[1])
        best = np.argsort(-chances)[:MOST_ALTERNATIVES]
        return [Alternative(labels()[n], float(chances[n])) for n in best]

    def embed(self, strokes: Sequence[Points]) -> Array:
        """A vector of length 1, close for symbols that look alike. It changes with the weights."""
        vector = (self._look(strokes) or self._look([np.zeros((1, 2))]) or [])[0]
        return np.asarray(vector / np.linalg.norm(vector), np.float32)

    def _look(self, strokes: Sequence[Points]) -> tuple[Array, Array] | None:
        if not (inked := list(legible(strokes[:MOST_STROKES]).values())):
            return None
        looks, scores = look(prepared(inked)[None], np.ones((1, 1, len(inked)), np.float32))
        return looks[0, 0], scores[0, 0]
