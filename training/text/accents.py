"""Spanish accents drawn onto real letters, since the corpora have none."""

import random
import unicodedata

import numpy as np

from inkd.ink.geometry import Points
from inkd.text.alphabet import ACCENTED
from inkd.text.trace import Trace, survey
from training.text.words import Word, gaps_between

ACUTE, TILDE, DIAERESIS = "\u0301", "\u0303", "\u0308"
BARE = {letter: unicodedata.normalize("NFD", letter)[0] for letter in ACCENTED}
SURE_FROM_END = 3
"""In joined-up writing, only letters this near an end are found from their usual widths."""
_WIDTHS = {**dict.fromkeys("ijlI", 0.6), **dict.fromkeys("cefrst", 0.85), "m": 1.6, "w": 1.35}


def with_random_accent(word: Word) -> Word:
    """Nonsense as spelling, which keeps the network from guessing accents by context."""
    text = word.text
    choices = [
        (index, accented)
        for index, letter in enumerate(text)
        for accented, bare in BARE.items()
        if bare == letter
        and min(index, len(text) - 1 - index) < SURE_FROM_END
        and (accented not in "üÜ" or random.random() < 0.3)
    ]
    return with_accent(word, *random.choice(choices)) if choices and text.isalpha() else word


def with_accent(word: Word, index: int, accented: str) -> Word:
    """The word with its letter `index` made into `accented`."""
    slant = survey(word.trace).slant
    upright = Trace(word.trace.points @ np.array([[1, 0], [-slant, 1]]), word.trace.sizes)
    x = _letter_centre(word.text, upright, index)
    strokes = upright.strokes()
    low, high = upright.corners()
    centres = (low[:, 0] + high[:, 0]) / 2
    is_dot = ((high - low).max(axis=1) < 0.6) & (high[:, 1] < -0.8) & (abs(centres - x) < 0.9)
    if accented == "í" and is_dot.any() and len(strokes) > 1:
        place = int(np.where(is_dot, abs(centres - x), np.inf).argmin())
        x = (x + centres[place]) / 2
        del strokes[place]
    else:
        under = np.flatnonzero(low[:, 0] < x + 0.2)
        place = int(under.max(initial=0)) + 1 if random.random() < 0.6 else len(strokes)
    ink = np.concatenate(strokes)
    top = ink[abs(ink[:, 0] - x) < 0.35, 1].min(initial=-0.7)
    top = max(top, -2.0 if accented.isupper() else -1.15)
    centre = (x + random.gauss(0.08, 0.12), top - random.uniform(0.35, 0.8))
    mark = _mark(unicodedata.normalize("NFD", accented)[1])
    strokes[place:place] = [stroke + centre for stroke in mark]
    trace = Trace.of(strokes)
    return word._replace(
        text=word.text[:index] + accented + word.text[index + 1 :],
        trace=Trace(trace.points @ np.array([[1, 0], [slant, 1]]), trace.sizes),
    )


def _letter_centre(text: str, trace: Trace, index: int) -> float:
    left, right = trace.points[:, 0].min(), trace.points[:, 0].max()
    starts, gaps = gaps_between(trace)
    apart = gaps > 0
    if apart.sum() == len(text) - 1:
        lefts, rights = np.append(left, starts[apart]), np.append((starts - gaps)[apart], right)
        return float(lefts[index] + rights[index]) / 2
    widths = np.array([_WIDTHS.get(letter, 1.3 if letter.isupper() else 1.0) for letter in text])
    return float(left + (right - left) * (widths[:index].sum() + widths[index] / 2) / widths.sum())


def _mark(kind: str) -> list[Points]:
    t = np.linspace(-0.5, 0.5, 9)
    if kind == DIAERESIS:
        apart, size = random.uniform(0.15, 0.35), random.uniform(0, 0.2)
        return [np.stack([side * apart + t * size / 3, t * size], 1) for side in (-1, 1)]
    if kind == TILDE:
        wave = random.choice([0.02, 0.08, 0.14]) * np.sin(t * random.uniform(5, 9))
        return [np.stack([t * random.uniform(0.6, 1.3), wave + t * random.gauss(-0.08, 0.1)], 1)]
    angle, length = random.uniform(0.5, 1.35), random.uniform(0.4, 0.9) * random.choice([-1, 1])
    bend = random.gauss(0, 0.15) * t**2
    return [np.stack([t * length * np.cos(angle) + bend, bend - t * length * np.sin(angle)], 1)]
