"""Letter bigrams, letter trigrams and a dictionary, counted from text in any alphabet."""

import math
import re
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from inkd.errors import InkdError
from inkd.text.alphabet import without_accents
from inkd.text.lexicon import load_lexicon
from inkd.typed_files import read_typed

LARGEST_TEXT = 128 << 20
EDGE = " "
"""Stands before and after every word."""
BIGRAM_SMOOTHING = 0.5
SLIP_SHARE = 0.1
"""A form without accents that is rarer than this, beside the form with them, is a slip."""
SHIPPED_TEXT_LENGTH = 1e6
"""A lexicon stands in for a text of this many words."""


def folded(text: str) -> str:
    """Without case or accents, which a classifier of single symbols hardly sees."""
    return without_accents(text).lower().replace("ς", "σ")


class Statistics:
    def __init__(self, words: Mapping[str, int]) -> None:
        """`words` counts small-letter words."""
        self._spellings: dict[str, str] = {}
        self._counts: Counter[str] = Counter()
        for word in sorted(words, key=lambda word: -words[word]):
            key = folded(word)
            usual = self._spellings.setdefault(key, word)
            if key == word and words[word] >= SLIP_SHARE * words[usual]:
                self._spellings[key] = word
            self._counts[key] += words[word]
        self._sorted = sorted(self._counts)
        self._grams: Counter[str] = Counter()
        for word, count in self._counts.items():
            padded = EDGE + word + EDGE
            for start in range(len(padded) - 1):
                for gram in {padded[start : start + size] for size in (1, 2, 3)}:
                    self._grams[gram] += count
        self.letters = frozenset(gram for gram in self._grams if len(gram) == 1) - {EDGE}
        greek = sum(self._grams[letter] for letter in self.letters if "α" <= letter <= "ω")
        self.is_greek = 2 * greek > sum(self._grams[letter] for letter in self.letters)
        self._trigram_total = sum(count for gram, count in self._grams.items() if len(gram) == 3)

    @classmethod
    def of_text(cls, text: str) -> Self:
        return cls(Counter(re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", text).lower())))

    @classmethod
    def of_file(cls, path: Path) -> Self:
        statistics = cls.of_text(read_typed(path, "text for statistics", LARGEST_TEXT))
        if not statistics.letters:
            raise InkdError(f"{path}: there are no words in it to take statistics from")
        return statistics

    @classmethod
    def of_language(cls, language: str) -> Self:
        lexicon = load_lexicon(language)
        counts = (lexicon.frequencies * SHIPPED_TEXT_LENGTH).round().astype(int).tolist()
        pairs = zip(lexicon.words, counts, strict=True)
        return cls({word: count for word, count in pairs if count and word.isalpha()})

    def transition(self, before: str, after: str) -> float:
        """The log probability of one letter after another."""
        room = BIGRAM_SMOOTHING * (len(self.letters) + 1)
        return math.log(
            (self._grams[before + after] + BIGRAM_SMOOTHING) / (self._grams[before] + room)
        )

    def rarest_trigram(self, word: str) -> float:
        """Its share of all trigrams in the text."""
        padded = EDGE + word + EDGE
        least = min(self._grams[padded[start : start + 3]] for start in range(len(word)))
        return least / self._trigram_total

    def count(self, word: str) -> int:
        return self._counts[word]

    def begins_a_word(self, letters: str) -> bool:
        place = bisect_left(self._sorted, letters)
        return place < len(self._sorted) and self._sorted[place].startswith(letters)

    def spelling(self, word: str) -> str:
        """With the accents and final sigma that the text gave it."""
        return self._spellings.get(word, word)
