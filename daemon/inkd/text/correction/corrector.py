"""Trigram detection, the modified Viterbi algorithm, their combination, and the dictionary."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from inkd.text.correction.statistics import EDGE, Statistics, folded
from inkd.tokens import Alternative

Method: TypeAlias = Literal["trigram", "mva", "nmva", "dictionary"]
Lattice: TypeAlias = Sequence[dict[str, float]]
"""For each position, the log probability of each candidate letter, best first."""

DEPTH = 5
"""The paper's d: how many candidates are considered for each letter."""
RAVIV_FACTOR = 1.0
"""The paper's F: the weight of the bigrams against the classifier."""
RARE_TRIGRAM = 2e-5
LEAST_CHANCE = 1e-6
DICTIONARY_PATHS = 200
DICTIONARY_REACH = 12.0
"""The dictionary leaves a word alone rather than give up more log probability than this."""

_GREEK_TWINS = dict(zip("ABEZHIKMNOPTYXaikopuvwx", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικορυνωχ", strict=True))


class Corrected(NamedTuple):
    text: str
    """One character for each position."""
    suspect: bool
    """The method still finds fault with it."""


class Corrector:
    def __init__(
        self,
        statistics: Statistics,
        method: Method,
        own_words: Iterable[str] = (),
        raviv_factor: float = RAVIV_FACTOR,
    ) -> None:
        self._statistics, self._method, self._factor = statistics, method, raviv_factor
        self._own = Statistics.of_text(" ".join(own_words))

    def correct(self, candidates: Sequence[Sequence[Alternative]]) -> Corrected:
        """`candidates` holds one word's positions, each with single characters, best first."""
        choices = [[self._in_script(guess) for guess in guesses] for guesses in candidates]
        text = [guesses[0].text for guesses in choices]
        suspect = False
        for run in _letter_runs(choices):
            word, doubted = self._correct_run([choices[place] for place in run])
            text[run.start : run.stop] = word
            suspect |= doubted
        return Corrected("".join(text), suspect)

    def _in_script(self, guess: Alternative) -> Alternative:
        """An engine that was trained on mathematics calls an omicron `o`."""
        if self._statistics.is_greek and guess.text in _GREEK_TWINS:
            return Alternative(_GREEK_TWINS[guess.text], guess.confidence)
        return guess

    def _correct_run(self, choices: Sequence[Sequence[Alternative]]) -> tuple[str, bool]:
        written = "".join(guesses[0].text for guesses in choices)
        word = seen = "".join(folded(letter) for letter in written)
        if len(seen) != len(written) or self._own.count(seen):
            return written, False
        lattice = [self._candidates(guesses) for guesses in choices]
        if self._method == "mva" or (self._method != "trigram" and self.is_suspect(word)):
            word = self.viterbi(lattice)
        suspect = self.is_suspect(word)
        if self._method == "dictionary":
            if self._count(seen):
                word = seen
            elif not self._count(word):
                word = self.look_up(lattice) or word
            suspect = not self._count(word)
        shown = "".join(_as_written(*pair) for pair in zip(word, choices, strict=True))
        if self._method == "dictionary" and shown.lower() == word:
            shown = _cased_like(self._statistics.spelling(word), shown)
        return shown, suspect

    def _candidates(self, guesses: Sequence[Alternative]) -> dict[str, float]:
        """The best few letters, of this language if there are any."""
        letters = list(_letters(guesses).items())
        known = self._statistics.letters | self._own.letters
        return dict(([pair for pair in letters if pair[0] in known] or letters)[:DEPTH])

    def is_suspect(self, word: str) -> bool:
        return self._statistics.rarest_trigram(word) < RARE_TRIGRAM

    def viterbi(self, lattice: Lattice) -> str:
        """The likeliest word under letter bigrams, among each position's few candidates."""
        paths = [(0.0, EDGE)]
        for letters in (*lattice, {EDGE: 0.0}):
            paths = [
                max(
                    (score + seen + self._context(path, letter), path + letter)
                    for score, path in paths
                )
                for letter, seen in letters.items()
            ]
        return paths[0][1][1:-1]

    def look_up(self, lattice: Lattice) -> str | None:
        """The likeliest word of the dictionary that other candidates spell."""
        paths = [(0.0, "")]
        for letters in lattice:
            best = max(letters.values())
            grown = (
                (score + seen - best, path + letter)
                for score, path in paths
                for letter, seen in letters.items()
                if any(
                    words.begins_a_word(path + letter) for words in (self._statistics, self._own)
                )
            )
            paths = sorted(grown, reverse=True)[:DICTIONARY_PATHS]
        words = [
            (score + self._factor * math.log(count), path)
            for score, path in paths
            if score > -DICTIONARY_REACH and (count := self._count(path))
        ]
        return max(words)[1] if words else None

    def _context(self, path: str, letter: str) -> float:
        return self._factor * self._statistics.transition(path[-1], letter)

    def _count(self, word: str) -> int:
        return self._statistics.count(word) + self._own.count(word)


def _letter_runs(choices: Sequence[Sequence[Alternative]]) -> list[range]:
    """Stretches to be read as words. A digit among letters is taken for a misread letter."""
    runs, start = [], 0
    for place, guesses in enumerate([*choices, [Alternative(".", 1.0)]]):
        inside = 0 < place < len(choices) - 1 and guesses[0].text not in "'-."
        if not ((guesses[0].text.isalnum() or inside) and _letters(guesses)):
            letters = sum(choices[at][0].text.isalpha() for at in range(start, place))
            if letters and 2 * letters >= place - start:
                runs.append(range(start, place))
            start = place + 1
    return runs


def _letters(guesses: Sequence[Alternative]) -> dict[str, float]:
    chances: dict[str, float] = {}
    for guess in guesses:
        if guess.text.isalpha() and len(letter := folded(guess.text)) == 1:
            chances[letter] = chances.get(letter, 0) + max(guess.confidence, LEAST_CHANCE)
    return {letter: math.log(chance) for letter, chance in chances.items()}


def _as_written(letter: str, guesses: Sequence[Alternative]) -> str:
    """The classifier's best form of a letter, with its case and accent."""
    return next(guess.text for guess in guesses if folded(guess.text) == letter)


def _cased_like(word: str, model: str) -> str:
    pairs = zip(word, model, strict=True)
    return "".join(letter.upper()[0] if like.isupper() else letter for letter, like in pairs)
