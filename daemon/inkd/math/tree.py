"""Find the best trees over the symbols, by beam search."""

from typing import NamedTuple

import numpy as np

from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation
from inkd.symbols.network import Array

BEAM, BRANCHES = 6, 3
REACH = 9.0  # a choice that is worse than the best by more is not followed
_RELATIONS = list(Relation)


class Tree(NamedTuple):
    score: float
    links: list[Link]


def best_trees(scores: Array) -> list[Tree]:
    """Trees with one root, no cycle and at most one child in each place, best first.

    `scores` has a row for each symbol, and a column for each parent and relation, then the root.
    """
    count, root = len(scores), scores.shape[1] - 1
    ranked = np.argsort(-scores, axis=1, kind="stable")
    top = np.take_along_axis(scores, ranked[:, :2], axis=1)
    beam: list[tuple[float, dict[int, int]]] = [(0.0, {})]
    for child in np.argsort(top[:, 1] - top[:, 0]).tolist():  # the surest choose first
        grown = []
        for score, chosen in beam:
            taken, found = set(chosen.values()), list[float]()
            for choice in map(int, ranked[child]):
                gain = float(scores[child, choice])
                if found and (len(found) == BRANCHES or gain < found[0] - REACH):
                    break
                if choice not in taken and not _descends(choice, child, chosen):
                    found.append(gain)
                    grown.append((score + gain, chosen | {child: choice}))
        grown.sort(key=lambda state: -state[0])
        beam = [state for state in grown[:BEAM] if state[0] > grown[0][0] - REACH]

    def link(choice: int) -> Link:
        parent, relation = divmod(choice, len(_RELATIONS))
        return NO_PARENT if choice == root else parent, _RELATIONS[relation]

    return [Tree(score, [link(chosen[n]) for n in range(count)]) for score, chosen in beam]


def _descends(choice: int | None, ancestor: int, chosen: dict[int, int]) -> bool:
    while choice is not None and (symbol := choice // len(_RELATIONS)) != ancestor:
        choice = chosen.get(symbol)
    return choice is not None
