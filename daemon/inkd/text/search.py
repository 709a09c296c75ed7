"""From each frame's letter probabilities to text: greedily, or by a CTC beam search."""

import math
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from inkd.text.alphabet import ALPHABET, BLANK
from inkd.text.language import Prose, State
from inkd.text.trace import Values

LANGUAGE_WEIGHT = 0.55
LETTER_BONUS = 0.8
"""Offsets the language's charge for every letter, which would otherwise favour dropping some."""
EFFORT = 32
"""The most letters tried in a frame, which bounds the time. Half as many readings are kept."""
BEAM_FLOOR = 1e-4
"""Readings less likely than this share of the best are dropped."""
LETTER_FLOOR = 3e-4
LETTERS_PER_FRAME = 8

_FIRST = itemgetter(0)


class Spelling(NamedTuple):
    text: str
    frames: tuple[int, ...]
    """Where each character was emitted."""
    score: float
    """The log probability of ink and language together."""


def greedy(probabilities: Values) -> Spelling:
    best = probabilities.argmax(axis=1)
    frames = np.flatnonzero((best != BLANK) & (np.diff(best, prepend=BLANK) != 0))
    text = "".join(ALPHABET[index] for index in best[frames])
    return Spelling(text, tuple(frames.tolist()), float(np.log(probabilities.max(axis=1)).sum()))


def beam_search(
    probabilities: Values, prose: Prose, start: State, then: str = "", effort: int = EFFORT
) -> list[Spelling]:
    """The likeliest readings, best first, between the state `start` and the text `then`."""
    # For each state: the probability of ending in a blank, that of ending in its last letter,
    # and the letters so far as a linked list. Plain lists, since this is the inner loop.
    beam: dict[State, list[Any]] = {start: [1.0, 0.0, None]}
    scale = 0.0
    for frame, (blank, letters) in enumerate(_candidates(probabilities)):
        grown, tries = {}, []
        for state, (ended, going, past) in beam.items():
            last, total = state.token[-1:] or " ", ended + going
            grown[state] = [total * blank, going * letters.get(last, 0), past]
            for letter, seen in letters.items():
                if total * seen < BEAM_FLOOR:
                    break
                tries.append((seen * (ended if letter == last else total), state, letter, past))
        tries.sort(key=_FIRST, reverse=True)
        for chance, state, letter, past in tries[:effort]:
            after, gain = prose.step(state, letter)
            chance *= math.exp(LANGUAGE_WEIGHT * gain + LETTER_BONUS * (after is not state))
            if (rival := grown.get(after)) is None:
                grown[after] = [0.0, chance, (past, letter, frame)]
            else:
                if chance > rival[0] + rival[1]:
                    rival[2] = (past, letter, frame)
                rival[1] += chance
        ranked = [(entry[0] + entry[1], state, entry) for state, entry in grown.items()]
        ranked.sort(key=_FIRST, reverse=True)
        best = ranked[0][0]
        scale += math.log(best)
        beam = {
            state: [ended / best, going / best, past]
            for total, state, (ended, going, past) in ranked[: effort // 2]
            if total >= best * BEAM_FLOOR
        }
    readings = []
    for state, (ended, going, past) in beam.items():
        ending = LANGUAGE_WEIGHT * prose.walk(state, f" {then} ")[1]
        ending -= LETTER_BONUS * (not state.token)  # a space at the end earns nothing
        readings.append(Spelling(*_unwound(past), scale + math.log(ended + going) + ending))
    return sorted(readings, key=lambda reading: -reading.score)


def _candidates(probabilities: Values) -> list[tuple[float, dict[str, float]]]:
    """For each frame, the probability of a blank and of the few letters worth trying, in order."""
    classes = (-probabilities[:, 1:]).argsort(axis=1)[:, :LETTERS_PER_FRAME] + 1
    chances = np.take_along_axis(probabilities, classes, axis=1).tolist()
    blanks = np.maximum(probabilities[:, BLANK], 1e-12).tolist()
    return [
        (blank, {ALPHABET[k]: p for k, p in zip(likely, row, strict=True) if p > LETTER_FLOOR})
        for blank, likely, row in zip(blanks, classes.tolist(), chances, strict=True)
    ]


def _unwound(past: Any) -> tuple[str, tuple[int, ...]]:
    letters, frames = [], []
    while past:
        past, letter, frame = past
        letters.append(letter)
        frames.append(frame)
    return "".join(reversed(letters)), tuple(reversed(frames))
