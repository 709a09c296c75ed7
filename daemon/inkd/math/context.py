"""Settle look-alikes by context: choose labels for a tree, by beam search."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from inkd.math.formula import Link
from inkd.math.language import END, language, phrase, steps
from inkd.math.signs import CLOSING, role_of
from inkd.symbols.network import Array
from inkd.tokens import Alternative

BEAM, REACH = 10, 7.0
# Weights, in nats beside the network's own log-probabilities.
LANGUAGE = 0.35
FREQUENCY = 0.6  # the network already knows how common a label is, so this much is taken back
PER_WORD = 0.8  # offsets the language's cost of a word, lest fewer symbols always win
UNBALANCED = 2.5  # a bracket or a bar without a partner
TWIN, TWIN_FROM = 3.0, 0.5  # two letters that look the same, yet are read differently
SEEN = 1.0  # a symbol that is used elsewhere on the page
# For symbols that the language does not know, such as taught ones. Any other passes for a letter.
_STAND_INS = {"function": r"\log", "binary": "+", "relation": r"\leq", "large": r"\sum"}


class Labelling(NamedTuple):
    score: float
    texts: tuple[str, ...]  # by symbol


class Context:
    """One grouping's symbols: what each may be, and how alike they look."""

    def __init__(
        self, options: Sequence[Sequence[Alternative]], looks: Array, seen: Mapping[str, int]
    ) -> None:
        self._language = language()
        self._options = [[self._weighed(option, seen) for option in own] for own in options]
        unit = looks / (looks**2).sum(axis=1, keepdims=True) ** 0.5
        twins = (unit @ unit.T - TWIN_FROM) * (TWIN / (1 - TWIN_FROM))
        named = [n for n, own in enumerate(options) if any(_is_name(o.text) for o in own[:2])]
        self._twins = {
            n: [(m, float(twins[n, m])) for m in named if m != n and twins[n, m] > 0] for n in named
        }

    def _weighed(self, option: Alternative, seen: Mapping[str, int]) -> tuple[str, int, float]:
        words = self._language.words
        word = words.get(option.text) or words[_STAND_INS.get(role_of(option.text), "a")]
        score = math.log(max(option.confidence, 1e-9))
        score -= LANGUAGE * FREQUENCY * self._language.log_chance(word)
        return option.text, word, score + SEEN * math.log1p(min(seen.get(option.text, 0), 5))

    def labellings(self, links: Sequence[Link]) -> list[Labelling]:
        """The best ways to label the symbols of this tree, best first."""
        beam = [(0.0, [""] * len(links), [0] * len(links))]
        for step in steps(links):
            if step.word >= 0:
                beam = [grown for state in beam for grown in self._grown(step.word, *state)]
            scored = []
            for score, texts, words in beam:
                score += LANGUAGE * (self._language.log_chance(phrase(step, words)) + PER_WORD)
                if step.word == END:
                    score -= UNBALANCED * _unbalanced([texts[n] for n in step.row])
                scored.append((score, texts, words))
            scored.sort(key=lambda state: -state[0])
            beam = [state for state in scored[:BEAM] if state[0] > scored[0][0] - REACH]
        return [Labelling(score, tuple(texts)) for score, texts, _ in beam]

    def _grown(
        self, symbol: int, score: float, texts: list[str], words: list[int]
    ) -> list[tuple[float, list[str], list[int]]]:
        bonds: dict[str, float] = {}
        for twin, bond in self._twins.get(symbol, ()):
            if _is_name(texts[twin]):
                bonds[texts[twin]] = max(bond, bonds.get(texts[twin], 0))
        score -= max(bonds.values(), default=0)
        grown = []
        for text, word, gain in self._options[symbol]:
            texts, words = texts.copy(), words.copy()
            texts[symbol], words[symbol] = text, word
            grown.append((score + gain + bonds.get(text, 0), texts, words))
        return grown


def _is_name(text: str) -> bool:
    return bool(text) and role_of(text) in ("letter", "digit")


def _unbalanced(texts: list[str]) -> float:
    """Counts brackets without a partner. One of another kind, as in [0, 1), is half a partner."""
    opened, loose = [], 0.0
    for text in texts:
        if (role := role_of(text)) == "opening":
            opened.append(text)
        elif role == "closing":
            loose += 0.5 * (CLOSING.get(opened.pop()) != text) if opened else 1
    if any(text in (r"\langle", r"\rangle") for text in texts) and "|" in texts:
        return 0  # bras and kets
    return loose + len(opened) + 0.5 * (texts.count("|") % 2 + texts.count(r"\|") % 2)
