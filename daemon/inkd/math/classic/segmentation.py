"""Cut a sequence of strokes into symbols by dynamic programming (Sakamoto and others, 1998).

Pen lifts are the nodes and symbols the arcs, and the best cuts are found from the end backwards.
An arc's score joins the engine's opinion of its ink with the odds, from position, of each lift.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.math.classic.statistics import LONGEST_SYMBOL, Statistics
from inkd.math.classic.strokes import around, boxes_of, join_features
from inkd.math.classic.symbols import Symbol, symbol_of
from inkd.symbols import SymbolEngine

FIT_WEIGHT = 1.0
SYMBOL_COST = 0.5
HOPELESS = 7.0
"""The engine is not asked about an arc that goes against the odds of its lifts by more."""
KEPT = 4
REACH = 4.0
"""A segmentation that is worse than the best by more is dropped."""


class Segmentation(NamedTuple):
    score: float
    symbols: tuple[Symbol, ...]


def segmentations(
    ink: Sequence[Points], engine: SymbolEngine, statistics: Statistics
) -> list[Segmentation]:
    """The few best ways to cut the ink, best first."""
    odds = np.concatenate([[0], statistics.joined(join_features(ink))[:, 0], [0]])
    against_cut, against_join = np.maximum(odds, 0).tolist(), np.maximum(-odds, 0).tolist()
    boxes, end = boxes_of(ink), len(ink)
    best = {end: [Segmentation(0.0, ())]}
    for first in reversed(range(end)):
        found: list[Segmentation] = []
        for after in range(first + 1, min(first + LONGEST_SYMBOL, end) + 1):
            cost = sum(against_join[first + 1 : after]) + against_cut[after]
            if found and cost + against_cut[first] > HOPELESS:
                continue
            votes = engine.classify(ink[first:after])
            strokes = tuple(range(first, after))
            symbol = symbol_of(strokes, around(boxes[first:after]), votes, statistics)
            gain = FIT_WEIGHT * symbol.fit - SYMBOL_COST - cost
            found += [Segmentation(gain + s, (symbol, *rest)) for s, rest in best[after]]
        found.sort(key=lambda one: -one.score)
        best[first] = [one for one in found[:KEPT] if one.score > found[0].score - REACH]
    return best[0]
