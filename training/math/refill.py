"""Write a real formula again in other hands, and with other letters, keeping its layout."""

import random
from collections.abc import Mapping
from string import digits

import numpy as np

from training.math.alphabet import DEEP, FULL, SEATS, SMALL, TALL, Seat
from training.math.samples import Glyphs, Ink, Sample, extent

KEPT = {r"\sqrt", "-", ".", r"\ldots"}  # their shape is their layout
RENAMED = 0.3  # the share of a refilled formula's letters that become other letters
STRETCH = 1.25  # how far a glyph's proportions bend to fill the old box
_SIGNS = r"""\forall \exists ! ? \% \# \& \dagger \top \perp \angle \uparrow \downarrow \vdash
    \models \vdots \ddots \lim \tan \log \square"""
_NOT_LETTERS = {*digits, *_SIGNS.split()}


def fitted(glyph: Ink, old: Ink) -> Ink:
    """`glyph` in the place of `old`: as tall, or as wide if it is flat."""
    (centre, size), own = extent(old), extent(glyph)[1]
    fit = (size + 1e-3) / (own + 1e-3)
    main = fit[0] if own[0] > 1.6 * own[1] and size[0] > size[1] else fit[1]
    main = min(main, 1.3 * size.max())
    placed: Ink = glyph * np.minimum(np.maximum(fit, main / STRETCH), main * STRETCH) + centre
    return placed


class Refiller:
    def __init__(self, glyphs: Glyphs, frequency: Mapping[str, float]) -> None:
        self._glyphs = glyphs
        self._letters: dict[Seat, list[str]] = {SMALL: [], TALL: [], DEEP: [], FULL: []}
        for label, seat in SEATS.items():
            if seat in self._letters and label in glyphs.shelves and label not in _NOT_LETTERS:
                self._letters[seat] += [label] * max(1, round(frequency.get(label, 0) ** 0.6 / 8))

    def refill(self, sample: Sample, share: float) -> Sample:
        """Replace about `share` of the kinds of symbol, each in the same way throughout."""
        names = {
            label: self._rename(label)
            for label in dict.fromkeys(sample.labels)
            if label not in KEPT and random.random() < share
        }
        hand: dict[str, tuple[list[Ink], int]] = {}
        glyphs = [
            fitted(self._glyphs.pick(names[label], hand), old) if label in names else old
            for label, old in zip(sample.labels, sample.glyphs, strict=True)
        ]
        return sample._replace(glyphs=glyphs, labels=[names.get(x, x) for x in sample.labels])

    def _rename(self, label: str) -> str:
        if random.random() > RENAMED or label == "d":  # a differential is no free name
            return label
        if label in digits:
            other = random.choice(digits[2:])
            return other if label not in "01" and other in self._glyphs.shelves else label
        letters = self._letters.get(SEATS[label], [])
        return random.choice(letters) if label in letters else label
