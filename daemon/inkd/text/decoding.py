"""The default decoder: the whole line with the language model, then each word's rivals."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkd.ink.geometry import Points
from inkd.text.alphabet import ACCENTED, ALPHABET, BLANK, CLASS_OF, SPACE, without_accents
from inkd.text.language import Language, Prose
from inkd.text.line import Letter, TextLine
from inkd.text.network import Frames
from inkd.text.placement import place_letters
from inkd.text.search import LANGUAGE_WEIGHT, LETTER_BONUS, Spelling, beam_search, greedy
from inkd.text.trace import Values
from inkd.tokens import Alternative, Token

ACCENT_DOUBT = {"en": (1.0, 0.0), "es": (0.1, 0.05)}
"""How much of an accented letter's probability its bare form gets, and the reverse.

The network has seen synthetic accents only, so the lexicon has a say in them.
"""
RIVALS_EFFORT = 14
MOST_ALTERNATIVES = 4
LEAST_ALTERNATIVE = 1e-4
USUAL_SURPRISE = 2.0
"""The language model's charge for a character of ordinary prose, in nats."""
SURPRISE_WEIGHT = 0.35

_ACCENTED = [CLASS_OF[letter] for letter in ACCENTED]
_BARE = [CLASS_OF[without_accents(letter)] for letter in ACCENTED]


def decode(frames: Frames, ink: Sequence[Points], language: Language) -> TextLine:
    probabilities = with_some_letter(_with_accent_doubt(frames.probabilities, language.code))
    prose = Prose(language)
    readings = beam_search(probabilities, prose, prose.start)
    best = next((r for r in readings if r.text.strip()), None) or greedy(probabilities)
    letters = place_letters(best, frames, ink)
    words = list(re.finditer(r"\S+", best.text))
    tokens, state = [], prose.start
    for number, word in enumerate(words):
        first = best.frames[word.start() - 1] + 1 if number else 0
        is_last = number == len(words) - 1
        stop = len(probabilities) if is_last else best.frames[word.end()]
        then = "" if is_last else words[number + 1][0]
        rivals = beam_search(probabilities[first:stop], prose, state, then, RIVALS_EFFORT)
        token = ranked_token(word[0], rivals, strokes_of_word(letters, number))
        tokens.append(_respelt(token, language))
        state = prose.walk(state, word[0] + " ")[0]
    return TextLine(tuple(tokens), tuple(letters), _likeness_to_prose(best, prose))


def strokes_of_word(letters: Sequence[Letter], number: int) -> tuple[int, ...]:
    own = {stroke for letter in letters if letter.token == number for stroke in letter.strokes}
    return tuple(sorted(own))


def ranked_token(text: str, rivals: Sequence[Spelling], strokes: tuple[int, ...]) -> Token:
    """`text` with its share of the probability of `rivals`, and the best of the others."""
    chances: dict[str, float] = {}
    for rival in rivals:
        key = rival.text.strip()
        chances[key] = chances.get(key, 0) + math.exp(rival.score - rivals[0].score)
    total = sum(chances.values())
    confidence = chances.pop(text, 0) / total
    others = [
        Alternative(other, chance / total)
        for other, chance in sorted(chances.items(), key=lambda item: -item[1])
        if other and chance / total > LEAST_ALTERNATIVE
    ]
    return Token(text, strokes, confidence, tuple(others[:MOST_ALTERNATIVES]))


def with_some_letter(probabilities: Values) -> Values:
    """Where the network sees nothing, its likeliest letter stands for the ink: none is dropped."""
    if greedy(probabilities).text.strip():
        return probabilities
    forced = probabilities.copy()
    frame = forced[:, SPACE + 1 :].max(axis=1).argmax()
    forced[frame, [BLANK, SPACE]] = 0
    forced[frame] *= 0.5 / forced[frame].sum()
    return forced


def _with_accent_doubt(probabilities: Values, language: str) -> Values:
    to_bare, to_accented = ACCENT_DOUBT[language]
    mixing = np.eye(len(ALPHABET))
    mixing[_ACCENTED, _BARE] = to_bare
    mixing[_BARE, _ACCENTED] = to_accented
    return probabilities @ mixing


def _respelt(token: Token, language: Language) -> Token:
    others = tuple(replace(o, text=language.respelt(o.text)) for o in token.alternatives)
    return replace(token, text=language.respelt(token.text), alternatives=others)


def _likeness_to_prose(best: Spelling, prose: Prose) -> float:
    """The network's probability for a typical character, less where the language is surprised."""
    text = " ".join(best.text.split())
    language = prose.walk(prose.start, text + " ")[1]
    optical = best.score - LANGUAGE_WEIGHT * language - LETTER_BONUS * len(text)
    surprise = max(-language / (len(text) + 1) - USUAL_SURPRISE, 0)
    return math.exp(min(optical / len(text), 0) - SURPRISE_WEIGHT * surprise)
