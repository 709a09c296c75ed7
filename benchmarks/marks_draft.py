"""Tidy marks on the stroke alphabet, for the manual's picture and for tests."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from inkd.demo.alphabet import write
from inkd.ink import Box, Page, Points, Stroke

X_HEIGHT = 4.0


@dataclass(eq=False)
class Letter:
    text: str
    box: Box
    baseline: float


class Draft:
    """Lines of text. In the patterns that say where a mark goes, `|` stands for a gap."""

    def __init__(self, *lines: str, pitch: float = 22.0) -> None:
        self.top, self.pitch = 20.0, pitch
        self.strokes: list[Points] = []
        self.owners: list[Letter | None] = []
        """The letter of each stroke, or None for a mark."""
        self._text, self._letters = "", list[Letter]()
        for number, line in enumerate(lines):
            self.write(line, 10, self.top + number * pitch)

    def page(self, size: tuple[float, float] | None = None) -> Page:
        return Page([Stroke(points) for points in self.strokes], size=size)

    def write(self, text: str, x: float, baseline: float, size: float = X_HEIGHT) -> Self:
        ink = write(text, (x, baseline), size)
        for character in text.replace(" ", ""):
            count = len(write(character))
            own, ink = ink[:count], ink[count:]
            self._letters.append(Letter(character, Box.around(own), baseline))
            self._text += character
            self.strokes += own
            self.owners += [self._letters[-1]] * count
        return self

    def draw(self, corners: ArrayLike) -> Self:
        points = np.array(corners, dtype=np.float64)
        self.strokes.append(np.vstack([np.linspace(a, b, 6) for a, b in pairwise(points)]))
        self.owners.append(None)
        return self

    def find(self, text: str) -> tuple[Box, float]:
        """The box and baseline of some letters."""
        first = self._text.index(text := text.replace(" ", ""))
        letters = self._letters[first : first + len(text)]
        return Box.around(np.reshape(x.box, (2, 2)) for x in letters), letters[0].baseline

    def gap(self, pattern: str) -> tuple[float, float, float]:
        """The left and right edge of a gap, and its baseline."""
        before, after = pattern.replace(" ", "").split("|")
        at = self._text.index(before + after) + len(before)
        left, right = self._letters[at - bool(before)], self._letters[at - (not after)]
        if not before or not after:
            x = left.box.right + 2 if before else right.box.left - 2
            return x, x, left.baseline
        return left.box.right, right.box.left, left.baseline

    def caret(self, pattern: str, legs: tuple[float, float] = (1, 1), over: bool = False) -> Self:
        left, right, y = self.gap(pattern)
        x, y, down = (left + right) / 2, y - 6 if over else y + 0.5, -3 if over else 3
        return self.draw(
            [
                (x - 1.7 * legs[0], y + down * legs[0]),
                (x, y),
                (x + 1.7 * legs[1], y + down * legs[1]),
            ]
        )

    def above(self, pattern: str, text: str, lift: float = 10.0) -> Self:
        """Write smaller, over a gap or over some letters."""
        if "|" in pattern:
            left, right, y = self.gap(pattern)
        else:
            (left, _, right, _), y = self.find(pattern)
        size = 0.75 * X_HEIGHT
        return self.write(
            text, (left + right - Box.around(write(text, size=size)).width) / 2, y - lift, size
        )

    def step(self, pattern: str) -> Self:
        left, right, y = self.gap(pattern)
        x = (left + right) / 2
        return self.draw([(x - 3, y + 2), (x - 0.2, y + 2), (x + 0.4, y - 8), (x + 3.4, y - 8)])

    def upright(self, pattern: str) -> Self:
        left, right, y = self.gap(pattern)
        return self.draw([((left + right) / 2 + 0.6, y - 11), ((left + right) / 2 - 0.4, y + 5)])

    def cup(self, pattern: str) -> Self:
        left, right, y = self.gap(pattern)
        return self.draw(
            [
                (left - 1, y + 0.6),
                (left - 0.8, y + 3.4),
                (right + 0.6, y + 3.4),
                (right + 0.8, y + 0.6),
            ]
        )

    def strike(self, text: str) -> Self:
        box, y = self.find(text)
        return self.draw([(box.left - 0.6, y - 1.8), (box.right + 0.6, y - 2.3)])

    def scratch(self, what: str | Box) -> Self:
        box = self.find(what)[0] if isinstance(what, str) else what
        xs = np.linspace(box.left, box.right, max(8, int(box.width / 1.2)))
        return self.draw(
            [(x, box.top - 0.4 if n % 2 else box.bottom + 0.4) for n, x in enumerate(xs)]
        )

    def pigtail(self, text: str) -> Self:
        box, y = self.find(text)
        t = np.linspace(0, 1, 30)
        x = box.left + box.width * (t + 0.33 * np.sin(2 * np.pi * t))
        return self.draw(np.stack([x, y + 1 - 6.5 * t - 2.2 * (1 - np.cos(2 * np.pi * t))], axis=1))

    def cross(self, text: str) -> Self:
        (left, top, right, bottom), _ = self.find(text)
        self.draw([(left, top - 1), (right, bottom + 1)])
        return self.draw([(right, top - 1), (left, bottom + 1)])

    def wave(self, one: str, other: str) -> Self:
        box, y = self.find(one + other)
        left, right, x = box.left - 0.6, box.right + 0.6, sum(self.gap(f"{one}|{other}")[:2]) / 2
        top, bottom = box.top - 1.5, box.bottom + 1.5
        return self.draw(
            [(left, y), (left, top), (x, top), (x, bottom), (right, bottom), (right, y - 4)]
        )

    def loop(self, text: str) -> Self:
        box, _ = self.find(text)
        turn = np.linspace(0, 2.08 * np.pi, 40)
        ring = np.stack([np.cos(turn), np.sin(turn)], axis=1)
        ring = np.sign(ring) * np.abs(ring) ** 0.7
        return self.draw(ring * (box.width / 2 + 2, box.height / 2 + 2) + box.centre)

    def move(self, text: str, pattern: str) -> Self:
        (box, y), (left, right, goal) = self.find(text), self.gap(pattern)
        start, x = (box.centre[0], box.bottom + 2), (left + right) / 2
        if goal != y:
            return self.loop(text).draw([start, (x, goal - 3)])
        t = np.linspace(0, np.pi, 20)
        xs = start[0] + (x - start[0]) * (1 - np.cos(t)) / 2
        return self.loop(text).draw(
            np.stack([xs, np.linspace(start[1], y, 20) + 5 * np.sin(t)], axis=1)
        )
