"""Printed words set from real isolated characters."""

import random
import string
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from inkd.text.trace import Trace
from training.text.words import Word

INCOMPLETE_WRITERS = ("gmd", "ibm", "kai")
"""UNIPEN contributors whose characters often lack a stroke."""
TURNED = {"¿": "?", "¡": "!"}

_ZONES = {
    # characters: top, bottom and greatest width, in units above the baseline
    string.ascii_uppercase + string.digits + "bdhkl?!#%&": (1.6, 0.0, 1.9),
    "acemnorsuvwxz": (0.9, 0.0, 1.7),
    "gpqy": (0.9, -0.9, 1.4),
    "it": (1.5, 0.0, 1.2),
    "f": (1.7, -0.3, 1.3),
    "j": (1.4, -0.9, 1.2),
    "()[]{}|/\\$": (1.8, -0.35, 1.1),
    "¿¡": (1.2, -0.5, 1.1),
    "@": (1.4, -0.1, 1.8),
    "+<>=": (1.1, 0.15, 1.0),
    "*": (1.6, 0.6, 1.0),
    "-~": (0.7, 0.35, 0.85),
    "_": (0.0, -0.3, 1.3),
    "'`": (1.9, 1.35, 0.3),
    '"^': (1.9, 1.35, 0.65),
    ".": (0.14, 0.0, 0.14),
    ",": (0.2, -0.4, 0.3),
    ":": (0.85, 0.05, 0.3),
    ";": (0.85, -0.4, 0.4),
}
ZONE_OF = {letter: zone for letters, zone in _ZONES.items() for letter in letters}


class Typecase:
    """Every writer's characters, each scaled to its place on the line."""

    def __init__(self, records: Iterable[Mapping[str, Any]]) -> None:
        self._own: dict[tuple[str, str], list[Word]] = defaultdict(list)
        self._any: dict[str, list[Word]] = defaultdict(list)
        for record in records:
            if not record["writer"].startswith(INCOMPLETE_WRITERS) and record["text"] in ZONE_OF:
                self._add(record["writer"], record["text"], Trace.of(record["strokes"]))
        self.writers = sorted({writer for writer, letter in self._own if letter == "e"})

    def _add(self, writer: str, letter: str, trace: Trace) -> None:
        top, bottom, widest = ZONE_OF[letter]
        low, high = trace.points.min(axis=0), trace.points.max(axis=0)
        width, height = high - low + 1e-6
        scale = min((top - bottom) / height, widest / width)
        points = (trace.points - [low[0], (low[1] + high[1]) / 2]) * scale - [0, (top + bottom) / 2]
        glyph = Word(letter, Trace(points, trace.sizes), width * scale)
        self._own[writer, letter].append(glyph)
        self._any[letter].append(glyph)
        for turned, upright in TURNED.items():
            if letter == upright:
                self._add(writer, turned, Trace(-trace.points, trace.sizes))

    def glyph(self, writer: str, letter: str) -> Word:
        return random.choice(self._own.get((writer, letter)) or self._any[letter])

    def word(self, writer: str, text: str, gap: float) -> Word:
        glyphs = [self.glyph(writer, letter) for letter in text]
        gaps = [gap + random.gauss(0, 0.08) for _ in text]
        return joined(glyphs, gaps, "", wobble=0.06)._replace(letter_gap=gap + 0.1)


def joined(words: list[Word], gaps: list[float], separator: str, wobble: float) -> Word:
    """Side by side, with `gaps[i]` before word i. Each varies in size and level by `wobble`."""
    parts, right = [], -gaps[0]
    for word, gap in zip(words, gaps, strict=True):
        scale = 1 + random.gauss(0, wobble)
        parts.append(word.trace.points * scale + (right + gap, random.gauss(0, wobble)))
        right += gap + word.width * scale
    trace = Trace(np.concatenate(parts), np.concatenate([word.trace.sizes for word in words]))
    text = separator.join(word.text for word in words)
    return Word(text, trace, right, max(word.letter_gap for word in words))
