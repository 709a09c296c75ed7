"""Cut a line into stretches of prose and of mathematics."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.layout.neighbours import Floats
from inkd.layout.roles import RULED_OUT, Role

SWITCH_COST, CRAMPED_COST, TOUCHING_COST = 1.0, 7.0, 14.0
"""In log odds: any change of kind, and what it costs more within a word."""
CLEAR_GAP, LETTER_GAP = 0.9, 0.4  # x-heights
SUREST_STROKE = 8.0


class Stretch(NamedTuple):
    indices: list[int]
    """In writing order."""
    odds: float
    """The mean log odds of its strokes being mathematics."""


class Row(NamedTuple):
    """Strokes from left to right, and the blank after each: negative where they overlap."""

    indices: list[int]
    gaps: Points


def along_the_line(ink: Sequence[Points], indices: Sequence[int]) -> Row:
    own = [ink[index] for index in indices]
    starts, x = list(accumulate(map(len, own[:-1]), initial=0)), np.concatenate(own)[:, 0]
    left, right = np.minimum.reduceat(x, starts), np.maximum.reduceat(x, starts)
    order = np.argsort(left + right, kind="stable")
    before = np.maximum.accumulate(right[order])
    after = np.minimum.accumulate(left[order][::-1])[::-1]
    gaps = np.concatenate([after[1:] - before[:-1], [np.inf]])
    return Row([indices[at] for at in order.tolist()], gaps)


def math_odds(roles: Floats) -> Floats:
    odds: Floats = roles[:, Role.MATH] - np.logaddexp(roles[:, Role.TEXT], roles[:, Role.MARKER])
    declared = np.abs(odds) > -RULED_OUT / 2
    return np.where(declared, odds, np.clip(odds, -SUREST_STROKE, SUREST_STROKE))


def find_stretches(row: Row, odds: Floats, x_height: float) -> list[Stretch]:
    """The likeliest labelling, by Viterbi's algorithm. `odds` is for every stroke of the page."""
    costs = SWITCH_COST + CRAMPED_COST * np.clip(1 - row.gaps / (CLEAR_GAP * x_height), 0, 1)
    costs += TOUCHING_COST * np.clip(1 - row.gaps / (LETTER_GAP * x_height), 0, 1)
    # With two kinds it is enough to carry how far the best path ending in mathematics leads.
    leads, lead = [], 0.0
    for evidence, cost in zip(odds[row.indices].tolist(), costs.tolist(), strict=True):
        leads.append(lead + evidence)
        lead = min(max(leads[-1], -cost), cost)
    kinds = [leads[-1] > 0]
    for lead, cost in zip(leads[-2::-1], costs[-2::-1].tolist(), strict=True):
        kinds.append(lead > 0 if abs(lead) > cost else kinds[-1])
    stretches = []
    for _, pairs in groupby(zip(reversed(kinds), row.indices, strict=True), lambda pair: pair[0]):
        indices = sorted(index for _, index in pairs)
        stretches.append(Stretch(indices, float(odds[indices].mean())))
    return stretches
