"""The symbols of a formula, each with the few labels that it may have."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from inkd.math.classic.statistics import Habits, Numbers, Values, log_density, log_shares
from inkd.math.classic.strokes import log_sizes
from inkd.math.formula import Link
from inkd.tokens import Alternative

CANDIDATES = 5
SIZE_WEIGHT = 0.6
COUNT_WEIGHT = 0.4
SHAPE_WEIGHT = 0.8
UNNAMED = 0.01
"""The chance that the engine did not name the right label at all."""
LOOK_ALIKE = 0.03
"""The share of a vote that goes to the labels which differ from it only in size or place."""
LOWEST = 0.6
"""In units. A flatter symbol counts as this high when the axis of its line is estimated."""

_FAMILIES = r"x X \times; 1 | , \prime /; ) , 1; c C (; o 0; s S 5; p P; v V; y Y; 9 q g; z 2; t +"
_LOOK_ALIKES = [family.split() for family in _FAMILIES.split(";")]


class Symbol(NamedTuple):
    strokes: tuple[int, ...]
    box: Values
    labels: list[str]
    scores: Values
    """The log-probability of each label, from this symbol's ink alone."""
    fit: float
    """How much this ink looks like a symbol at all."""


def symbol_of(
    strokes: tuple[int, ...], box: Values, votes: Sequence[Alternative], habits: Habits
) -> Symbol:
    """Engines discard size, so their votes are weighed by it, and by the number of strokes."""
    chances = dict(zip(habits.names, (UNNAMED * habits.shares[:-1]).tolist(), strict=True))
    for vote in votes[: 2 * CANDIDATES]:
        chances[vote.text] = chances.get(vote.text, 0) + vote.confidence + 1e-9
        for family in (family for family in _LOOK_ALIKES if vote.text in family):
            for label in chances.keys() & family:
                chances[label] += LOOK_ALIKE * vote.confidence
    labels = list(chances)
    rows = np.minimum(np.arange(len(labels)), len(habits.names))
    sized = log_density(log_sizes(box) - habits.sizes, habits.size_spreads).sum(axis=1)
    counted = habits.stroke_counts[:, len(strokes) - 1]
    usual = SIZE_WEIGHT * (sized - sized[-1]) + COUNT_WEIGHT * (counted - counted[-1])
    scores = SHAPE_WEIGHT * np.log(list(chances.values())) + usual[rows]
    best = np.argsort(-scores, kind="stable")[:CANDIDATES]
    return Symbol(
        strokes, box, [labels[n] for n in best], log_shares(scores[best]), float(scores[best[0]])
    )


class Symbols(NamedTuple):
    """Symbols as arrays, in writing order. The candidates run along the second axis."""

    boxes: Values
    labels: list[list[str]]
    rows: Numbers
    """Each candidate's row in the tables of `Habits`."""
    scores: Values
    axes: Values
    """The height at which the axis of its line would run."""
    scales: Values
    """The log of its size over the usual one for that label."""

    @classmethod
    def of(cls, symbols: Sequence[Symbol], habits: Habits) -> Self:
        boxes = np.array([symbol.box for symbol in symbols])
        labels = [symbol.labels for symbol in symbols]
        rows = np.array([[habits.number.get(label, -1) for label in own] for own in labels])
        top, bottom = boxes[:, 1:2], boxes[:, 3:]
        axes = (top + bottom) / 2 + habits.axes[rows] * np.maximum(bottom - top, LOWEST)
        trust = habits.size_spreads[rows] ** -2
        excess = log_sizes(boxes)[:, None] - habits.sizes[rows]
        scales = (excess * trust).sum(axis=2) / trust.sum(axis=2)
        return cls(boxes, labels, rows, np.array([s.scores for s in symbols]), axes, scales)


class Structure(NamedTuple):
    """What an analysis makes of the symbols."""

    score: float
    """Comparable between segmentations of the same ink."""
    links: list[Link]
    beliefs: Values
    """The probability of each candidate label in its context."""


def preferring(beliefs: Values, candidate: int) -> Values:
    """One symbol's beliefs, with a candidate put first by a margin so small that it is queried."""
    raised = beliefs.copy()
    if candidate != beliefs.argmax():
        raised[candidate] = 1.2 * beliefs.max()
    shares: Values = raised / raised.sum()
    return shares
