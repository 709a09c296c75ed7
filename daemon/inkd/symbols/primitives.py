"""Lines and arcs, sorted by a decision tree (Belaïd and Haton, 1984).

A stroke is thinned to the points where it turns, and cut into zones that turn one way only. Each
zone is a line or an arc. Several tolerances give several such descriptions, and each goes down the
tree. Its tests ask about primitives, and about ends and crossings, which part the look-alikes.
Unlike the paper's, the tests and their limits are chosen by how much they tell.
"""

from cmath import phase
from collections.abc import Sequence
from itertools import pairwise
from math import radians
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import path_length, resample
from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, load_arrays, shipped
from inkd.symbols.native import Floats
from inkd.symbols.trees import Trees
from inkd.symbols.voting import tally
from inkd.tokens import Alternative

TOLERANCES = ((radians(25), radians(85)), (radians(17), radians(65)), (radians(35), radians(110)))
"""The least turn at which a point is kept, and the least that is a corner."""
SHORTEST = 1 / 20
"""Of the whole drawing. A shorter piece is the tablet's noise, or a hook at a stroke's end."""
POINTS = 48
MOST_STROKES = 6
FLATTEST_ARC = radians(40)
ABSENT = -9.0
"""Stands for each attribute of a primitive or crossing that is not there."""


class Primitive(NamedTuple):
    start: complex
    end: complex
    length: float
    turn: float
    """Clockwise, in radians: 0 for a line, and the more closed an arc the larger."""
    after_lift: bool

    @property
    def attributes(self) -> list[float]:
        chord = self.end - self.start
        heading = chord / (abs(chord) or 1)
        places = (self.start.real, self.start.imag, self.end.real, self.end.imag)
        return [self.turn, self.length, heading.real, heading.imag, self.after_lift, *places]


def thinned(points: list[complex], least_turn: float, shortest: float) -> list[complex]:
    """The ends of a stroke, and the points where it has turned away from its last direction."""
    kept, reference = points[:1], points[1] - points[0]
    for here, ahead in pairwise(points[1:]):
        turned = abs(phase((ahead - here) * reference.conjugate())) > least_turn
        if turned and abs(here - kept[-1]) > shortest:
            kept.append(here)
        if turned:
            reference = ahead - here
    if len(kept) > 1 and abs(points[-1] - kept[-1]) < shortest:
        kept.pop()
    return [*kept, points[-1]]


def primitives_of(points: list[complex], corner: float) -> list[Primitive]:
    """A thinned stroke, cut at its corners and wherever it begins to turn the other way."""
    found: list[Primitive] = []
    start, length, turned = points[0], abs(points[1] - points[0]), 0.0

    def close(end: complex) -> None:
        turn = turned if abs(turned) > FLATTEST_ARC else 0.0
        found.append(Primitive(start, end, length, turn, not found))

    for before, here, ahead in zip(points, points[1:], points[2:], strict=False):
        turn = phase((ahead - here) * (here - before).conjugate())
        if abs(turn) > corner or (turn * turned < 0 and abs(turned) > FLATTEST_ARC):
            close(here)
            start, length, turned = here, 0.0, 0.0
        else:
            turned += turn
        length += abs(ahead - here)
    close(points[-1])
    return found


def crossings(strokes: list[list[complex]]) -> list[float]:
    """How often the ink crosses itself, and where it first does."""
    starts = np.array([point for stroke in strokes for point in stroke[:-1]])
    steps = np.array([point for stroke in strokes for point in stroke[1:]]) - starts
    askew = (steps[:, None] * steps.conj()).imag
    askew[np.abs(askew) < 1e-9] = np.nan  # steps along a ruled line do not cross
    along = ((starts - starts[:, None]) * steps.conj()).imag / askew
    # With its start but not its end, so that a crossing between two steps counts once.
    within = (along > -1e-6) & (along < 1 - 1e-6)
    first, second = np.nonzero(np.triu(within & within.T))
    if not len(first):
        return [0, ABSENT, ABSENT]
    place = starts[first[0]] + along[first[0], second[0]] * steps[first[0]]
    return [len(first), place.real, place.imag]


def descriptions(ink: Sequence[Points]) -> Floats:
    """What the tree may ask about normalised ink: a row for each tolerance."""
    ink = ink[:MOST_STROKES]
    lengths = [path_length(stroke) for stroke in ink]
    whole = sum(lengths) or 1.0
    even = [resample(s, 2 + int(POINTS * n / whole)) for s, n in zip(ink, lengths, strict=True)]
    strokes: list[list[complex]] = [(stroke @ (1, 1j)).tolist() for stroke in even]
    frame = np.ptp(np.concatenate(even), axis=0)
    first = strokes[0]
    overall = [len(ink), whole, *frame, abs(first[-1] - first[0]), first[-1].real, first[-1].imag]
    overall += crossings(strokes)
    rows = []
    for least_turn, corner in TOLERANCES:
        kept = (thinned(stroke, least_turn, SHORTEST * min(whole, 2)) for stroke in strokes)
        parts = [part for stroke in kept for part in primitives_of(stroke, corner)]
        turns = [part.turn for part in parts]
        row = [*overall, len(parts), turns.count(0), sum(turns), min(turns), max(turns)]
        row += max(parts, key=lambda part: part.length).attributes
        for place in (0, 1, 2, -2, -1):
            present = -len(parts) <= place < len(parts)
            row += parts[place].attributes if present else [ABSENT] * len(parts[0].attributes)
        rows.append(row)
    return np.array(rows, np.float32)


class PrimitivesEngine:
    def __init__(self, model: Arrays | None = None) -> None:
        self._model = model or load_arrays(shipped("primitives"))
        self._tree = Trees.of(self._model)

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        if not (ink := shape.normalised(strokes)):
            return []
        leaves = self._tree.leaves(descriptions(ink))[:, 0]
        classes, shares = self._model["classes"][leaves], self._model["shares"][leaves]
        return tally(self._model["names"][classes[shares > 0]], shares[shares > 0])
