"""Real ink cut into words and letters, with an x-height of 1 and the baseline at y = 0."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from random import Random
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, Points
from inkd.ink.geometry import resample
from inkd.layout.baseline import fit_ruling
from training.corpora import Record

ASCENDING, DESCENDING = "bdfhklt", "gjpqy"


@dataclass
class Word:
    """Strokes, and for each of their points the letter that it belongs to.

    Where the letters of a word are not known, all of it counts as one.
    """

    strokes: list[Points]
    letters: list[NDArray[np.intp]]

    @classmethod
    def whole(cls, strokes: list[Points], letters: Iterable[int] | None = None) -> "Word":
        numbers = [0] * len(strokes) if letters is None else letters
        return cls(strokes, [np.full(len(s), n) for s, n in zip(strokes, numbers, strict=True)])


class Hand(Protocol):
    style: str

    def word(self, random: Random, letters: int | None = None) -> Word: ...


def columns(strokes: list[Points], slack: float = 0.0) -> list[int]:
    """Number the groups of strokes that blank paper parts, from the left."""
    numbers, count, reach = [0] * len(strokes), -1, -np.inf
    for index in sorted(range(len(strokes)), key=lambda i: strokes[i][:, 0].min()):
        count += bool(strokes[index][:, 0].min() > reach + slack)
        numbers[index], reach = count, max(reach, strokes[index][:, 0].max())
    return numbers


def widest_gap(strokes: list[Points]) -> float:
    spans = np.array(sorted((s[:, 0].min(), s[:, 0].max()) for s in strokes))
    return float((spans[1:, 0] - np.maximum.accumulate(spans[:-1, 1])).max(initial=0))


@dataclass
class WordHand:
    """A writer's own words, as they were written.

    With `guess`, joined-up words are sliced into letters of equal ink: good enough to draw marks
    on, but not to judge them by.
    """

    records: list[Record]
    guess: bool
    style: str = "words"
    _x_height: float = 0.0

    def word(self, random: Random, letters: int | None = None) -> Word:
        if not self._x_height:
            sample = self.records[:: len(self.records) // 8 + 1]
            self._x_height = float(np.median([fit_ruling(r["strokes"]).x_height for r in sample]))
        for record in random.sample(self.records, 8):
            baseline, slope, x_height = fit_ruling(record["strokes"])
            box = Box.around(record["strokes"])
            # Some records run over two lines, or hold a stray stroke.
            if box.height < 4.5 * x_height and widest_gap(record["strokes"]) < 1.2 * x_height:
                break
        origin = box.left, baseline + slope * box.width / 2
        strokes = [(s - origin) / np.sqrt(x_height * self._x_height) for s in record["strokes"]]
        numbers = columns(strokes)
        if max(numbers) + 1 == (count := len(record["text"])):
            return Word.whole(strokes, numbers)
        if not self.guess:
            return Word.whole(strokes)
        xs = np.concatenate(strokes)[:, 0]
        borders = np.unique(np.sort(xs)[len(xs) * np.arange(count) // count])[1:]
        return Word(strokes, [np.searchsorted(borders, s[:, 0], "right") for s in strokes])


@dataclass
class LetterHand:
    """A writer's single letters, set side by side as print or joined up as cursive."""

    letters: dict[str, list[Record]]
    vocabulary: list[str]
    style: str
    gap: float
    _spellable: list[str] = field(default_factory=list)

    def word(self, random: Random, letters: int | None = None) -> Word:
        if not self._spellable:
            self._spellable = [w for w in self.vocabulary if set(w) <= self.letters.keys()]
        text = random.choice(self._spellable)[:letters]
        strokes: list[Points] = []
        numbers: list[int] = []
        x = 0.0
        for number, letter in enumerate(text):
            ink = [points + np.array([x, 0]) for points in self._letter(letter, random)]
            strokes += ink
            numbers += [number] * len(ink)
            x = Box.around(ink).right + self.gap * random.uniform(0.6, 1.4)
        word = Word.whole(strokes, numbers)
        return _joined_up(word) if self.style == "joined" else word

    def _letter(self, letter: str, random: Random) -> list[Points]:
        strokes = random.choice(self.letters[letter])["strokes"]
        box = Box.around(strokes)
        dotted = letter in "ij" and len(strokes) > 1
        top = 1.7 if letter in ASCENDING else 1.5 if dotted else 1.0
        depth = 0.7 if letter in DESCENDING else 0.0
        scale = (top + depth) * random.uniform(0.92, 1.08) / max(box.height, box.width / 2, 1e-9)
        return [(points - (box.left, box.bottom)) * scale + (0, depth) for points in strokes]


def _joined_up(word: Word) -> Word:
    """One stroke through all the letters. Dots and bars come afterwards."""
    late = [n for n, points in enumerate(word.strokes) if np.ptp(points[:, 1]) < 0.45]
    points: list[Points] = []
    letters: list[NDArray[np.intp]] = []
    for index in sorted(set(range(len(word.strokes))) - set(late)):
        if points:
            start, end = points[-1][-1], word.strokes[index][0]
            sag = (start[0] + end[0]) / 2, min((start[1] + end[1]) / 2 + 0.2, -0.05)
            same = letters[-1][0] == word.letters[index][0]
            points.append(resample(np.array([start, sag, end]), 10)[1:-1])
            letters.append(np.full(8, letters[-1][0] if same else -1))
        points.append(word.strokes[index])
        letters.append(word.letters[index])
    if not points:
        return word
    return Word(
        [np.vstack(points), *(word.strokes[index] for index in late)],
        [np.concatenate(letters), *(word.letters[index] for index in late)],
    )


def _is_whole_letter(record: Record) -> bool:
    """Some samples lack a stroke, or hold a stray one."""
    box = Box.around(record["strokes"])
    widest = 1.0 if record["text"] in ASCENDING + DESCENDING + "i" else 2.2
    apart = widest_gap(record["strokes"]) > 0.2 * box.height
    return 0 < box.width < widest * box.height and not apart


def hands(texts: list[Record], characters: list[Record], guess: bool) -> dict[str, list[Hand]]:
    """The writers who gave enough ink to write lines with, by style."""
    words = defaultdict(list)
    for record in texts:
        if record["subset"] == "7" and record["text"].isalpha() and record["text"][1:].islower():
            words[record["writer"]].append(record)
    alphabets: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in characters:
        if record["subset"] == "1c" and _is_whole_letter(record):
            alphabets[record["writer"]][record["text"]].append(record)
    spelled = {word for record in texts for word in record["text"].split()}
    vocabulary = sorted(word for word in spelled if word.islower() and 1 < len(word) < 9)
    full = [dict(alphabet) for alphabet in alphabets.values() if len(alphabet) >= 20]
    gaps = Random(0)
    return {
        "words": [WordHand(records, guess) for records in words.values() if len(records) >= 8],
        "print": [LetterHand(a, vocabulary, "print", gaps.uniform(0.12, 0.42)) for a in full],
        "joined": [LetterHand(a, vocabulary, "joined", gaps.uniform(0.2, 0.45)) for a in full],
    }
