"""A language's words, their frequencies alone and in pairs, and how unknown words are spelt.

Words are numbered alphabetically, so those that share a beginning form one range, and the
probability of a half-written word is a difference of two running sums.
"""

from bisect import bisect_left
from enum import IntEnum
from functools import cache

import numpy as np

from inkd import models
from inkd.errors import InkdError

FORMAT_VERSION = 1
LANGUAGES = ("en", "es")
SPELLING_LETTERS = " abcdefghijklmnopqrstuvwxyzáéíóúüñ'"
"""The space stands before and after a word."""
SPELLING_ORDER = 4
COST_STEPS = 12
"""Probabilities are stored as one byte: their negative logarithm, in these steps."""
UNKNOWN = -1

_LETTER_NUMBER = {letter: number for number, letter in enumerate(SPELLING_LETTERS)}
_SPELLING_CONTEXTS: int = len(SPELLING_LETTERS) ** (SPELLING_ORDER - 1)


class Case(IntEnum):
    """How a word is written in the middle of a sentence."""

    SMALL = 0
    EITHER = 1
    NAME = 2
    ACRONYM = 3


class Lexicon:
    def __init__(self, language: str) -> None:
        with np.load(models.path(f"text-{language}.npz")) as stored:
            if stored["version"] != FORMAT_VERSION:
                raise InkdError(f"text-{language}.npz was built for another version of inkd")
            self.words: list[str] = stored["words"].tobytes().decode().split()
            self.frequencies = np.exp(stored["word_costs"] / -COST_STEPS)
            self.frequencies /= self.frequencies.sum()
            pairs = np.exp(stored["pair_costs"] / -COST_STEPS)
            # Memory views, because they give plain Python numbers three times as fast as arrays.
            self._word_sums = np.append(0, self.frequencies.cumsum()).data
            self._pair_sums = np.append(0, pairs.cumsum()).data
            self._first_pair = np.append(0, stored["pair_counts"].cumsum(dtype=np.int32)).data
            self._followers = stored["follower_steps"].cumsum(dtype=np.int32).data
            self.cases: bytes = stored["cases"].tobytes()
            self._spelling = stored["spelling_costs"].tobytes()

    def frequency(self, word: str) -> float:
        """The share of running text that is this word, given in small letters."""
        number = self._number(word)
        return 0.0 if number == UNKNOWN else float(self.frequencies[number])

    def case_of(self, word: str) -> Case:
        number = self._number(word)
        return Case.EITHER if number == UNKNOWN else Case(self.cases[number])

    def _number(self, word: str) -> int:
        at = bisect_left(self.words, word)
        return at if self.words[at : at + 1] == [word] else UNKNOWN

    def narrow(self, beginning: str, first: int, stop: int) -> tuple[int, int]:
        """The words in a range that begin so."""
        first = bisect_left(self.words, beginning, first, stop)
        return first, bisect_left(self.words, beginning + "\uffff", first, stop)

    def probability(self, previous: int, first: int, stop: int) -> float:
        """That the word after `previous` lies in a range."""
        alone: float = self._word_sums[stop] - self._word_sums[first]
        if previous == UNKNOWN:
            return alone
        begin, end = self._first_pair[previous], self._first_pair[previous + 1]
        if begin == end:
            return alone
        low = bisect_left(self._followers, first, begin, end)
        high = bisect_left(self._followers, stop, low, end)
        sums = self._pair_sums
        return float(sums[high] - sums[low] + (1 - sums[end] + sums[begin]) * alone)

    def spell(self, context: int, letter: str) -> tuple[int, float]:
        """The next context, and the letter's log probability. A word begins in context 0."""
        index = context * len(SPELLING_LETTERS) + _LETTER_NUMBER[letter]
        return index % _SPELLING_CONTEXTS, self._spelling[index] / -COST_STEPS


@cache
def load_lexicon(language: str) -> Lexicon:
    if language not in LANGUAGES:
        raise InkdError(f"no language {language!r}: choose from {', '.join(LANGUAGES)}")
    return Lexicon(language)
