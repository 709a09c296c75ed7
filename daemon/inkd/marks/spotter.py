"""Tell marks from writing, one stroke at a time, by what was on the paper before it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke
from inkd.marks.features import Candidate, candidate
from inkd.marks.networks import classify
from inkd.marks.paper import Paper
from inkd.marks.rereading import Rereader
from inkd.marks.shape import DELETING, Shape

FAINTEST = 0.03
"""Below this probability a stroke is writing, whatever follows it."""
UNSURE = (-0.5, 7.0)
"""Between these log-odds, the readers are asked too."""
PAUSES = ((3600.0, 2.0), (4.0, 0.7))
"""Seconds since the stroke before, and the log-odds that so long a pause adds for a mark."""
SAME_EFFECT = (DELETING, (Shape.STEP, Shape.UPRIGHT), (Shape.LOOP, Shape.LASSO))


@dataclass(frozen=True, slots=True)
class Sighting:
    """What may be a mark."""

    ink: Candidate
    shape: Shape
    odds: float
    """Log-odds that it is one."""


def probability(odds: float) -> float:
    return 0.5 + math.tanh(odds / 2) / 2


class Spotter:
    """Judges each stroke once, for as long as the strokes before it stay the same."""

    def __init__(self, rereader: Rereader | None = None) -> None:
        self._rereader = rereader or Rereader()
        self.paper = Paper()
        self.sightings: dict[int, Sighting] = {}
        """By the position of their last stroke, in that order."""
        self._strokes: list[Stroke] = []

    def follow(self, strokes: Sequence[Stroke]) -> int:
        """Catch up with a page, and give the number of strokes that were known."""
        known = 0
        for old, new in zip(self._strokes, strokes, strict=False):
            if old is not new and (old.shape_digest, old.start) != (new.shape_digest, new.start):
                break
            known += 1
        self._strokes = list(strokes[:known])
        self.paper.truncate(known)
        self.sightings = {last: seen for last, seen in self.sightings.items() if last < known}
        for index in range(known, len(strokes)):
            self.paper.add(strokes[index].points)
            if ink := candidate(self.paper, index):
                shape, odds = verdict(classify(self.paper, ink))
                odds += _pause_odds(strokes[ink.first - 1], strokes[ink.first])
                if UNSURE[0] < odds < UNSURE[1]:
                    odds += self._rereader.odds(strokes, self.paper, ink, shape)
                if probability(odds) > FAINTEST:
                    self.sightings[index] = Sighting(ink, shape, odds)
        self._strokes = list(strokes)
        return known


def verdict(shares: NDArray[np.float64]) -> tuple[Shape, float]:
    """The likeliest mark, with the log-odds of its effect."""
    shape = Shape(1 + int(shares[1:].argmax()))
    alike = next((group for group in SAME_EFFECT if shape in group), (shape,))
    share = min(max(float(shares[list(alike)].sum()), 1e-6), 1 - 1e-6)
    return shape, math.log(share / (1 - share))


def _pause_odds(before: Stroke, stroke: Stroke) -> float:
    if before.start_made_up or stroke.start_made_up or not (before.start and stroke.start):
        return 0.0
    pause = (stroke.start - before.start).total_seconds()
    if before.offsets is not None:
        pause -= float(before.offsets[-1])
    return next((odds for seconds, odds in PAUSES if pause > seconds), 0.0)
