"""An endless supply of labelled lines, joined from one writer's words."""

import itertools
import random
import string
from collections import Counter

import wordfreq

from inkd.text.alphabet import CLASS_OF
from training.text.accents import BARE, with_accent, with_random_accent
from training.text.glyphs import Typecase, joined
from training.text.words import Word

PRINTED_LINES = 0.12
"""The share of lines that are set from isolated characters."""
ACCENTED_LINES = 0.12
PUNCTUATED_WORDS = 0.13
NUMBERS = 0.03
LENGTHS = (1, 6, 14, 22, 22, 30, 30, 40)
VOCABULARY = 20_000

_AROUND = {
    ("", "."): 30, ("", ","): 30, ("", ":"): 4, ("", ";"): 3, ("", "?"): 4, ("", "!"): 3,
    ("", "-"): 3, ("(", ")"): 4, ('"', '"'): 4, ("'", "'"): 2, ('"', ""): 2, ("", '."'): 1,
    ("", ',"'): 1, ("¿", "?"): 2, ("¡", "!"): 2, ("", "..."): 0.5, ("[", "]"): 0.5,
}  # fmt: skip
_NUMBERS = ("0", "00", "00", "000", "0000", "1900", "0.0", "00%", "$00", "0,000", "00:00", "0/0")


class LineMaker:
    def __init__(self, words: dict[str, list[Word]], typecase: Typecase) -> None:
        self._words, self._typecase = words, typecase
        # A few writers gave thousands of words, and a few texts were copied by hundreds.
        copies = Counter(word.text for own in words.values() for word in own)
        self._weights = {
            writer: list(itertools.accumulate(copies[word.text] ** -0.2 for word in own))
            for writer, own in words.items()
        }
        self._writers = list(words)
        letters = (sum(len(word.text) for word in own) for own in words.values())
        self._shares = list(itertools.accumulate(count**0.7 for count in letters))
        self._vocabulary = [
            word
            for language in ("en", "es")
            for word in wordfreq.top_n_list(language, VOCABULARY)
            if all(letter in CLASS_OF for letter in word)
        ]

    def line(self) -> Word:
        is_printed = random.random() < PRINTED_LINES
        accents = random.random() < ACCENTED_LINES
        if is_printed:
            writer = random.choice(self._typecase.writers)
        else:
            writer = random.choices(self._writers, cum_weights=self._shares)[0]
        letter_gap, length = random.uniform(0.05, 0.45), random.choice(LENGTHS)
        words: list[Word] = []
        while sum(len(word.text) + 1 for word in words) <= length:
            if random.random() < NUMBERS:
                word = self._typecase.word(writer, _number_or_sign(), letter_gap)
            elif is_printed:
                word = printed(self._typecase, writer, self._text(), letter_gap)
            else:
                word = random.choices(self._words[writer], cum_weights=self._weights[writer])[0]
                word = with_random_accent(word) if accents else word
            if word.text[-1].isalnum() and random.random() < PUNCTUATED_WORDS:
                word = self._punctuated(writer, word)
            words.append(word)
        return spaced(words)

    def _text(self) -> str:
        if random.random() < 0.12:
            signs = string.ascii_letters + string.digits + string.punctuation
            return "".join(random.choices(signs, k=random.randint(1, 5)))
        case = random.choices([str.lower, str.capitalize, str.upper], [5, 3, 2])[0]
        return case(random.choice(self._vocabulary))

    def _punctuated(self, writer: str, word: Word) -> Word:
        before, after = random.choices(list(_AROUND), list(_AROUND.values()))[0]
        parts = [self._typecase.glyph(writer, sign) for sign in before + after]
        parts.insert(len(before), word)
        return joined(parts, [random.uniform(0.0, 0.7) for _ in parts], "", wobble=0.07)


def printed(typecase: Typecase, writer: str, text: str, gap: float) -> Word:
    word = typecase.word(writer, "".join(BARE.get(letter, letter) for letter in text), gap)
    for index, letter in enumerate(text):
        if letter in BARE:
            word = with_accent(word, index, letter)
    return word


def spaced(words: list[Word]) -> Word:
    """One line, with spaces that are mostly wider than the gaps between its letters."""
    inner = sum(word.letter_gap for word in words) / len(words)
    usual = 0.9 * inner + random.uniform(0.35, 1.7)
    return joined(words, [usual * random.uniform(0.7, 1.4) for _ in words], " ", wobble=0.07)


def _number_or_sign() -> str:
    if random.random() < 0.2:
        return random.choice("--&=+/<>*#")
    digits = random.choice(_NUMBERS)
    return "".join(random.choice(string.digits) if c == "0" else c for c in digits)
