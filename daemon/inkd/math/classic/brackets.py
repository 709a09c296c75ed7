"""Brackets come in pairs, which settles many look-alikes (Belaïd and Haton, 1984)."""

from collections.abc import Iterable, Sequence

import numpy as np

from inkd.math.classic.statistics import Values
from inkd.math.classic.symbols import preferring
from inkd.math.signs import CLOSING

UNPAIRED = 4.0
"""The cost of a bracket with no partner, against the log-probabilities of labels."""
BEAM = 8

_BRACKETS = {*CLOSING, *CLOSING.values()}


def paired(
    labels: Sequence[Sequence[str]], beliefs: Values, rows: Iterable[Sequence[int]]
) -> tuple[float, Values]:
    """What it costs to pair the brackets of each row, and the beliefs with that done."""
    total, beliefs = 0.0, beliefs.copy()
    costs = np.log(beliefs.max(axis=1, keepdims=True) / (beliefs + 1e-12)).tolist()
    for row in rows:
        # The cheapest choice of candidates for each stack of brackets that are still awaited.
        ways: dict[tuple[str, ...], tuple[float, tuple[int, ...]]] = {(): (0.0, ())}
        for symbol in row:
            grown = sorted(
                (spent + cost + extra, stack, (*chosen, candidate))
                for candidate, cost in enumerate(costs[symbol])
                if cost < 2 * UNPAIRED
                for awaited, (spent, chosen) in ways.items()
                for extra, stack in _after(awaited, labels[symbol][candidate])
            )
            ways = {}
            for spent, stack, chosen in grown:
                if len(ways) < BEAM:
                    ways.setdefault(stack, (spent, chosen))
        spent, chosen = min((way[0] + UNPAIRED * len(left), way[1]) for left, way in ways.items())
        total += spent
        for symbol, candidate in zip(row, chosen, strict=True):
            beliefs[symbol] = preferring(beliefs[symbol], candidate)
    return total, beliefs


def _after(awaited: tuple[str, ...], label: str) -> list[tuple[float, tuple[str, ...]]]:
    if label not in _BRACKETS:
        return [(0.0, awaited)]
    ways = [(UNPAIRED, awaited)]
    if awaited[-1:] == (label,):
        ways.append((0.0, awaited[:-1]))
    if label in CLOSING:
        ways.append((0.0, (*awaited, CLOSING[label])))
    return ways
