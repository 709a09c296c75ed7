"""A page under construction, which knows the letter that every point belongs to."""

from dataclasses import dataclass, field
from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, Points
from inkd.layout.baseline import fit_ruling
from inkd.marks.shape import Shape
from training.corpora import Record
from training.marks.hands import Hand, Word, columns, widest_gap

LIGATURE, MARK, DECOY = -1, -2, -3
"""Owners of points that are no letter."""


@dataclass(eq=False)
class Ink:
    points: Points
    owners: NDArray[np.intp]
    shape: Shape | None = Shape.WRITING
    """What the spotter should call it. None where it cannot know, and needs not."""

    @cached_property
    def letters(self) -> set[int]:
        return set(self.owners.tolist())


@dataclass
class Sheet:
    """Lengths are in x-heights. In a formula, each column of symbols counts as a word."""

    style: str
    ink: list[Ink] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    """Of each letter, by its number."""
    lines: list[list[list[int]]] = field(default_factory=list)
    """Lines of words of letters."""
    baselines: list[float] = field(default_factory=list)
    scripts: list[int] = field(default_factory=list)
    """The letters that are exponents or indices."""
    word_gap: float = 1.0

    def place(self, word: Word, x: float, y: float, scale: float = 1.0) -> list[Ink]:
        """Number a word's letters. The caller says when its ink is written."""
        first = len(self.boxes)
        ink = [
            Ink(points * scale + (x, y), np.where(letters < 0, LIGATURE, letters + first))
            for points, letters in zip(word.strokes, word.letters, strict=True)
        ]
        points = np.concatenate([stroke.points for stroke in ink])
        owners = np.concatenate([stroke.owners for stroke in ink])
        self.boxes += [Box.around([points[owners == n]]) for n in range(first, owners.max() + 1)]
        return ink

    def write(self, word: Word, x: float, y: float) -> list[int]:
        first = len(self.boxes)
        self.ink += self.place(word, x, y)
        return list(range(first, len(self.boxes)))

    def box(self, letters: list[int]) -> Box:
        boxes = np.array([self.boxes[letter] for letter in letters])
        return Box(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    def after(self, letters: list[int]) -> int:
        """The place in writing order at which these letters are finished."""
        wanted = set(letters)
        return 1 + max(n for n, ink in enumerate(self.ink) if ink.letters & wanted)


def prose(hand: Hand, random: Random, lines: int, fewest_words: int = 3) -> Sheet:
    sheet = Sheet(hand.style, word_gap=random.uniform(1.0, 1.9))
    rows = [
        [hand.word(random) for _ in range(random.randint(fewest_words, 5))] for _ in range(lines)
    ]
    # A writer's spaces are wider than the gaps inside that writer's words.
    widest = max(widest_gap(word.strokes) for row in rows for word in row)
    sheet.word_gap = max(sheet.word_gap, 1.6 * widest)
    pitch = random.uniform(3.4, 6.5)
    for number, row in enumerate(rows):
        x, words = random.uniform(0, 1), []
        for word in row:
            words.append(sheet.write(word, x, number * pitch + random.gauss(0, 0.06)))
            x = sheet.box(words[-1]).right + sheet.word_gap * random.uniform(0.85, 1.2)
        sheet.lines.append(words)
        sheet.baselines.append(number * pitch)
    return sheet


def phrase(record: Record) -> Sheet | None:
    """A line as it was written, if its widest gaps clearly are its spaces."""
    strokes, spaces = record["strokes"], record["text"].strip().count(" ")
    baseline, slope, x_height = fit_ruling(strokes)
    box = Box.around(strokes)
    if not 1 < spaces < len(strokes) - 1 or box.height > 5 * x_height:
        return None
    strokes = [(points - (box.left, baseline)) / x_height for points in strokes]
    strokes = [points - np.outer(points[:, 0], (0, slope)) for points in strokes]
    spans = np.array(sorted((s[:, 0].min(), s[:, 0].max()) for s in strokes))
    gaps = np.sort(spans[1:, 0] - np.maximum.accumulate(spans[:-1, 1]))[::-1]
    if gaps[spaces - 1] < max(0.6, 1.4 * gaps[spaces]):
        return None
    numbers = columns(strokes, 0.99 * gaps[spaces - 1])
    sheet = Sheet("phrase", baselines=[0.0], word_gap=float(gaps[:spaces].mean()))
    sheet.lines = [[[number] for number in sheet.write(Word.whole(strokes, numbers), 0, 0)]]
    return sheet


def formula(record: Record) -> Sheet | None:
    strokes, symbols, edges = record["strokes"], record.get("symbols", []), record.get("edges")
    owner = {index: n for n, symbol in enumerate(symbols) for index in symbol["strokes"]}
    if not edges or len(owner) < len(strokes) or len(set(owner.values())) < len(symbols):
        return None
    boxes = [Box.around(strokes[index] for index in symbol["strokes"]) for symbol in symbols]
    follows = {parent: child for parent, child, relation in edges if relation == "Right"}
    row = list(set(range(len(symbols))) - {child for _, child, _ in edges})[:1]
    while row and row[-1] in follows:
        row.append(follows[row[-1]])
    standing = [boxes[n] for n in row if symbols[n]["label"] in "0123456789abcdemnrstuvwxzABCEFRS"]
    if len(row) < 3 or not standing:
        return None
    x_height = 0.8 * float(np.median([box.height for box in standing]))
    origin = boxes[row[0]].left, float(np.median([box.bottom for box in standing]))
    strokes = [(points - origin) / x_height for points in strokes]
    sheet = Sheet("formula", baselines=[0.0])
    sheet.write(Word.whole(strokes, (owner[index] for index in range(len(strokes)))), 0, 0)
    numbers = columns([np.reshape(box, (2, 2)) for box in sheet.boxes])
    sheet.lines = [
        [[n for n, number in enumerate(numbers) if number == k] for k in range(max(numbers) + 1)]
    ]
    parents = {parent for parent, _, _ in edges}
    sheet.scripts = [
        child
        for _, child, relation in edges
        if relation == "Sup" and child not in parents and boxes[child].height > 0.3 * x_height
    ]
    return sheet
