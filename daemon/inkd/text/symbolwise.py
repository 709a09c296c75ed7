"""A line as separate characters with their candidates, which is what correction works on."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inkd.ink.geometry import Box, Points
from inkd.symbols import SymbolEngine
from inkd.symbols.gaps import Gaps
from inkd.text.alphabet import ALPHABET, BLANK, CLASS_OF, SPACE
from inkd.text.line import Letter
from inkd.text.network import Frames
from inkd.text.placement import clear_widths, place_letters
from inkd.text.search import Spelling
from inkd.text.trace import Trace, Values, reading_order, straightened
from inkd.tokens import Alternative

CANDIDATES = 10
TOUCHING = -0.12
"""In units. Strokes that overlap by more than this are one character."""
NARROWEST_SPACE = 0.6
SPACE_OVER_GAP = 2.0
"""Without calibration, a space is this many times the usual gap between letters."""
HALVES_OVER_GAP = 0.4
HALVES_DOUBT = 0.5
MARK_SIZE = 0.45
UNREADABLE = Alternative("?", 0.0)
_NAMED_SIGNS = {r"\lt": "<", r"\gt": ">", r"\prime": "'", r"\cdot": ".", r"\times": "x"}


class Character(NamedTuple):
    letter: Letter
    candidates: list[Alternative]
    """Single characters, best first. Never empty."""


def network_characters(
    spelling: Spelling, frames: Frames, ink: Sequence[Points]
) -> list[Character]:
    """`spelling` is the greedy reading of `frames`."""
    emitted = [f for f, c in zip(spelling.frames, spelling.text, strict=True) if c != " "]
    chances = frames.probabilities[emitted]
    chances[:, [BLANK, SPACE]] = 0
    chances /= chances.sum(axis=1, keepdims=True)
    return [
        Character(
            letter, [Alternative(ALPHABET[k], float(row[k])) for k in (-row).argsort()[:CANDIDATES]]
        )
        for letter, row in zip(place_letters(spelling, frames, ink), chances, strict=True)
    ]


def engine_characters(
    engine: SymbolEngine, ink: Sequence[Points], gaps: Gaps | None
) -> list[Character]:
    """Print only: an engine cannot cut joined-up writing into letters."""
    trace = straightened(Trace.of(ink))
    order = reading_order(trace)
    trace = trace.select(order)
    widths = clear_widths(trace)
    low, high = trace.corners()
    is_dot = ((high - low).max(axis=1) < MARK_SIZE) & (high[:, 1] < np.median(trace.points[:, 1]))
    parted = (widths > TOUCHING) & ~(is_dot[1:] & (widths < MARK_SIZE))
    between = widths[parted]
    clear = between[between > 0]
    usual = float(np.quantile(clear, 0.4)) if len(clear) else 0.0
    space = max(NARROWEST_SPACE, SPACE_OVER_GAP * usual)
    if gaps:
        space = gaps.word * Gaps.unit(trace.strokes())

    def read(group: Sequence[int], word: int) -> Character:
        own = tuple(sorted(group))
        strokes = [ink[index] for index in own]
        candidates = as_characters(engine.classify(strokes)) or [UNREADABLE]
        box = Box.around(strokes)
        return Character(Letter(candidates[0].text, box.left, box.right, own, word), candidates)

    first, *groups = (group.tolist() for group in np.split(order, np.flatnonzero(parted) + 1))
    characters = [read(first, 0)]
    for group, width in zip(groups, between.tolist(), strict=True):
        last = characters[-1]
        character = read(group, last.letter.token + (width > space))
        # The halves of a k stand side by side, like two letters, but closer.
        if width < min(HALVES_OVER_GAP * usual, space):
            whole = read([*last.letter.strokes, *group], last.letter.token)
            apart = last.candidates[0].confidence * character.candidates[0].confidence
            if whole.candidates[0].confidence > HALVES_DOUBT * apart:
                characters.pop()
                character = whole
        characters.append(character)
    return characters


def as_characters(votes: Sequence[Alternative]) -> list[Alternative]:
    """Those of an engine's LaTeX labels that prose can hold."""
    return [replace(vote, text=text) for vote in votes if (text := _character(vote.text))]


def _character(label: str) -> str | None:
    if plain := re.fullmatch(r"\\([%&#$_{}])|(\S)", label):
        return plain[1] or plain[2]
    if greek := re.fullmatch(r"\\(?:var)?([A-Za-z]+)", label):
        size = "CAPITAL" if greek[1][0].isupper() else "SMALL"
        with suppress(KeyError):
            return unicodedata.lookup(f"GREEK {size} LETTER {greek[1].replace('mbda', 'mda')}")
    return _NAMED_SIGNS.get(label)


def as_frames(word: Sequence[Sequence[Alternative]]) -> Values:
    """Candidates as the line network would give them, for the beam search."""
    probabilities = np.zeros((2 * len(word), len(ALPHABET)))
    probabilities[1::2, BLANK] = 1
    for place, candidates in enumerate(word):
        known = [guess for guess in candidates if guess.text in CLASS_OF] or [UNREADABLE]
        for guess in known:
            probabilities[2 * place, CLASS_OF[guess.text]] += guess.confidence + 1e-9
    probabilities /= probabilities.sum(axis=1, keepdims=True)
    return probabilities
