"""How likely a formula is, whatever its ink: a 4-gram model that follows the tree.

A symbol's history skips the inside of the scripts before it, so that in x^{n+1} + y the plus
follows "x with an exponent", and not the 1.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from inkd import models
from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation

# Words are bytes: first the marks of structure, then the labels. A phrase is its words in one
# integer. In a Step, a mark is negative, and any other number is the index of a symbol.
START, END = -1, -2
OPENS = {relation: -2 - relation for relation in list(Relation)[1:]}
CLOSED = {relation: -9 - relation for relation in OPENS}
FIRST_LABEL = 17
HISTORY = 3
_PARTS = (Relation.ABOVE, Relation.BELOW, Relation.INSIDE, Relation.SUB, Relation.SUP)


class Step(NamedTuple):
    word: int
    history: tuple[int, ...]
    row: Sequence[int] = ()  # at an END, the symbols of the row that it ends


def steps(links: Sequence[Link]) -> Iterator[Step]:
    """A tree as the words that the model predicts, in reading order."""
    child = {link: symbol for symbol, link in enumerate(links)}

    def row(symbol: int | None, history: tuple[int, ...]) -> Iterator[Step]:
        members, lines = [], []
        while symbol is not None:
            yield Step(symbol, history)
            members.append(symbol)
            history = (*history[1:], symbol)
            for relation in _PARTS:
                if (symbol, relation) in child:
                    yield Step(OPENS[relation], history)
                    yield from row(child[symbol, relation], (START, symbol, OPENS[relation]))
                    history = (*history[1:], CLOSED[relation])
            lines += [child.get((symbol, kind)) for kind in (Relation.ROW, Relation.CELL)]
            symbol = child.get((symbol, Relation.RIGHT))
        yield Step(END, history, members)
        for head in lines:
            if head is not None:
                yield from row(head, (START, START, OPENS[links[head][1]]))

    return row(child[NO_PARENT, Relation.RIGHT], (START,) * HISTORY)


def phrase(step: Step, words: Sequence[int]) -> int:
    """The step's history and word, given each symbol's word."""
    packed = 0
    for slot in (*step.history, step.word):
        packed = packed << 8 | (words[slot] if slot >= 0 else -slot)
    return packed


class Language:
    def __init__(self) -> None:
        with np.load(models.path("math-language.npz")) as file:
            labels = enumerate(file["labels"].tolist(), FIRST_LABEL)
            self._chances, self._backoffs = (
                (np.cumsum(file[f"{name}_gaps"], dtype=np.uint32).data, file[name].data)
                for name in ("chances", "backoffs")
            )
            self._unit = float(file["unit"])
        self.words = {text: word for word, text in labels if _find(self._chances, word)}
        self.log_chance = lru_cache(maxsize=20_000)(self._log_chance)

    def _log_chance(self, packed: int) -> float:
        """Of a phrase's last word, after the others."""
        cost = 0
        for length in range(HISTORY + 1, 0, -1):
            packed &= (1 << 8 * length) - 1
            if (found := _find(self._chances, packed)) is not None:
                return -self._unit * (cost + found)
            cost += _find(self._backoffs, packed >> 8) or 0
        return -self._unit * (cost + 255)


def _find(table: tuple[memoryview, memoryview], key: int) -> int | None:
    keys, values = table
    place = bisect_left(keys, key)
    return values[place] if place < len(keys) and keys[place] == key else None


@cache
def language() -> Language:
    return Language()
