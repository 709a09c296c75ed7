"""The default symbol engine: the part of the formula network that looks at one symbol alone."""

from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.ink.geometry import Points, resample
from inkd.symbols.arrays import load_arrays, shipped
from inkd.tokens import Alternative

Array: TypeAlias = NDArray[np.float32]

POINTS = 32
MOST_ALTERNATIVES = 10
MOST_STROKES = 64  # of one symbol; the rest could only blacken its picture
SMALLEST_UNIT = 1e-4  # of the whole ink's side, so that ink made of dots stays finite
RAREST, FREQUENCY_POWER = 2e-4, 0.4  # training showed rare labels far more often than they are used


@cache
def labels() -> tuple[str, ...]:
    """The networks' classes as LaTeX, in the order of their outputs."""
    metadata = models.session("math-symbols.onnx").get_modelmeta().custom_metadata_map
    return tuple(metadata["labels"].split())


@cache
def frequencies() -> Array:
    """Each label's share of all symbols in ordinary formulas."""
    counted = load_arrays(shipped("personal"))
    shares = dict(zip(counted["names"], counted["frequencies"], strict=True))
    return np.array([shares.get(label, 0) for label in labels()], np.float32)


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


def guesses(chances: Array, *, alone: bool) -> list[Alternative]:
    """The likeliest labels. With no formula to judge by, the commoner look-alike is preferred."""
    if alone:
        chances = chances * (frequencies() + RAREST) ** FREQUENCY_POWER
        chances /= chances.sum()
    best = np.argsort(-chances)[:MOST_ALTERNATIVES]
    return [Alternative(labels()[n], float(chances[n])) for n in best]


class NetworkEngine:
    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (inked := list(legible(strokes[:MOST_STROKES]).values())):
            return []
        _, scores = look(prepared(inked)[None], np.ones((1, 1, len(inked)), np.float32))
        return guesses(np.exp(scores[0, 0]), alone=True)
