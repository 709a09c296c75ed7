"""A second source of marked lines, which shares no code with the one that trains the spotter.

It knows only the manual's table. It places marks by bounding boxes, draws them as bare polygons
or with a shaky hand, and varies the units, the sampling and the clock. Lengths are in x-heights.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from inkd.ink import Box, Page, Points, Stroke
from inkd.ink.geometry import path_length, resample
from inkd.ink.stroke import source_id
from training.corpora import Record, records


@dataclass(eq=False)
class Glyph:
    """A letter, or a whole word where blank paper does not part its letters."""

    strokes: list[Points]

    def move(self, dx: float, dy: float, scale: float = 1.0) -> None:
        self.strokes = [points * scale + (dx, dy) for points in self.strokes]


Word: TypeAlias = list[Glyph]


def box_of(glyphs: Iterable[Glyph]) -> Box:
    return Box.around(points for glyph in glyphs for points in glyph.strokes)


def _zones(text: str) -> tuple[float, float]:
    """How far a text reaches above and below the baseline."""
    top = 1.8 if set(text) & set("bdfhklt") else 1.4 if set(text) & set("ij") else 1.0
    return top, 0.8 if set(text) & set("gjpqy") else 0.0


def _parted(strokes: list[Points], least: float) -> list[list[Points]]:
    """The strokes in groups that blanks wider than `least` part, each in writing order."""
    groups, reach = list[list[int]](), -np.inf
    for n in sorted(range(len(strokes)), key=lambda n: strokes[n][:, 0].min()):
        if strokes[n][:, 0].min() > reach + least:
            groups.append([])
        groups[-1].append(n)
        reach = max(reach, strokes[n][:, 0].max())
    return [[strokes[n] for n in sorted(group)] for group in groups]


class Writers:
    """The words and small letters of the `-dev` writers."""

    def __init__(self, folder: Path) -> None:
        words: dict[str, list[Record]] = defaultdict(list)
        letters: dict[str, list[Record]] = defaultdict(list)
        for name, subset, found in (("text-dev", "7", words), ("chars-dev", "1c", letters)):
            for record in records(folder, name):
                text, box = record["text"], Box.around(record["strokes"])
                if record["subset"] == subset and text.isalpha() and text.islower() and box.height:
                    record["unit"] = box.height / sum(_zones(text))
                    compact = len(_parted(record["strokes"], 0.7 * record["unit"])) == 1
                    if compact and 0.25 < box.width / record["unit"] / len(text) < 2.2:
                        found[record["writer"]].append(record)
        self.words = [own for own in words.values() if len(own) >= 12]
        self.letters = [own for own in letters.values() if len(own) >= 20]


class Writer:
    def __init__(self, writers: Writers, printed: bool, random: Random) -> None:
        self.printed, self.random = printed, random
        self.samples = random.choice(writers.letters if printed else writers.words)
        self.unit = float(np.median([record["unit"] for record in self.samples]))
        self.letter_gap = random.uniform(0.15, 0.4)

    def word(self, letters: int = 0) -> Word:
        """It starts at x = 0, and stands on y = 0."""
        if not self.printed:
            fitting = [r for r in self.samples if 0.7 < r["unit"] / self.unit < 1.4]
            record = self.random.choice(fitting)
            strokes = self._standing(record, self.unit)
            parts = _parted(strokes, 0.08)
            return [Glyph(x) for x in (parts if len(parts) == len(record["text"]) else [strokes])]
        word: Word = []
        for record in self.random.choices(self.samples, k=letters or self.random.randint(3, 6)):
            glyph = Glyph(self._standing(record, record["unit"]))
            glyph.move(box_of(word).right + self.letter_gap if word else 0.0, 0.0)
            word.append(glyph)
        return word

    @staticmethod
    def _standing(record: Record, unit: float) -> list[Points]:
        box = Box.around(record["strokes"])
        baseline = box.bottom - _zones(record["text"])[1] * record["unit"]
        return [(points - (box.left, baseline)) / unit for points in record["strokes"]]


class Trial:
    """One mark on a page of one to three lines. `lines` is what they should become."""

    def __init__(self, writers: Writers, kind: str, random: Random) -> None:
        self.random = random
        self.writer = Writer(writers, random.random() < 0.45, random)
        self.space, self.pitch = random.uniform(1.2, 2.4), random.uniform(6.0, 9.0)
        self.lines = [self._line(number) for number in range(random.choice([1, 1, 2, 3]))]
        self.number = random.randrange(len(self.lines))
        self.words, self.baseline = self.lines[self.number], self.number * self.pitch
        while not any(len(word) > 2 for word in self.words) and kind in ("step", "upright"):
            self.writer = Writer(writers, random.random() < 0.2, random)
            self.words[:] = self._line(self.number)
        self.style = "letters" if self.writer.printed else "words"
        self.glyphs = [glyph for line in self.lines for word in line for glyph in word]
        self._was = {g: n for n, line in enumerate(self.lines) for word in line for g in word}
        self._gaps = {pair: gap for line in self.lines for pair, gap in _gaps(line).items()}
        self.whole = box_of(glyph for word in self.words for glyph in word)
        self.marks, self.new = list[Points](), list[Glyph]()
        self.shake = random.choice([0.0, 0.01, 0.025, 0.05])
        self.spacing = random.choice([0.05, 0.1, 0.2, 0.4, 0.0])
        """Between a mark's points. With 0, it has only its corners."""
        if kind.startswith("insert"):
            self._insert(kind)
        elif kind in ("step", "upright"):
            self._split(kind)
        elif kind in ("delete-space", "transpose", "move"):
            {"delete-space": self._join, "transpose": self._transpose, "move": self._move}[kind]()
        else:
            self._delete(kind)
        self.scale = random.choice([2.5, 3.0, 4.0, 6.0, 0.02, 150.0])
        self.page = self._page()

    def _line(self, number: int) -> list[Word]:
        x, line = 0.0, [self.writer.word() for _ in range(self.random.randint(3, 5))]
        for word in line:
            for glyph in word:
                glyph.move(x, number * self.pitch)
            x = box_of(word).right + self.space * self.random.uniform(0.9, 1.1)
        return line

    def _page(self) -> Page:
        written = [points for glyph in self.glyphs for points in glyph.strokes]
        ink = [*written, *self.marks, *(points for glyph in self.new for points in glyph.strokes)]
        pause = self.random.choice([None, None, 0.0, 3.0, 60.0, 3e5])
        strokes = []
        for n, points in enumerate(ink):
            seconds = 0.6 * n + (pause or 0.0) * (n >= len(written))
            start = datetime(2024, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
            strokes.append(Stroke((points + 10) * self.scale, None if pause is None else start))
        return Page(strokes)

    def _draw(self, corners: ArrayLike) -> None:
        random, points = self.random, np.array(corners, dtype=np.float64)
        if self.spacing and len(points) < 30:
            legs = [
                np.linspace(a, b, 2 + int(np.hypot(*(b - a)) / self.spacing))[:-1]
                for a, b in pairwise(points)
            ]
            points = np.vstack([*legs, points[-1:]])
        elif self.spacing:
            points = resample(points, 16 + int(path_length(points) / self.spacing))
        noise = np.random.default_rng(random.getrandbits(32))
        points += noise.normal(0, self.shake, points.shape)
        points[:, 0] += random.uniform(-0.15, 0.15) * (points[:, 1] - points[:, 1].mean())
        self.marks.append(points[:: random.choice([1, -1])])

    def _at(self, spare: int = 0) -> int:
        return self.random.randrange(len(self.words) - spare)

    def _long_word(self, share: float) -> Word | None:
        words = [word for word in self.words if len(word) > 2]
        return self.random.choice(words) if words and self.random.random() < share else None

    def _height(self, glyphs: Word) -> tuple[float, float]:
        """What a generator may take for the top and bottom of the writing."""
        box = self.random.choice([box_of(glyphs), box_of(glyphs), self.whole, None])
        return (box.top, box.bottom) if box else (self.baseline - 1, self.baseline)

    def _write(self, word: Word, x: float, level: float, above: bool) -> None:
        box, scale = box_of(word), self.random.uniform(0.6, 1.0)
        clear = self.random.uniform(0.15, 0.9)
        y = level - clear - scale * box.bottom if above else level + clear - scale * box.top
        left = x - self.random.choice([0.5 * scale * box.width] * 2 + [0.3])
        for glyph in word:
            glyph.move(left, y, scale)
        self.new = word

    def _insert(self, kind: str) -> None:
        random, at = self.random, self._at(1)
        word = self._long_word(0.6 * (kind == "insert" and self.writer.printed))
        cut = random.randrange(1, len(word)) if word else 0
        left, right = (word[:cut], word[cut:]) if word else self.words[at : at + 2]
        x, (top, bottom) = _middle(left, right), self._height(left + right)
        under = random.random() < 0.55
        down = 1 if under else -1
        y = (bottom if under else top) + down * random.uniform(-0.15, 0.4)
        height = random.uniform(0.5, 1.7 if kind == "insert" else 1.1)
        half, long = height * random.uniform(0.35, 1.0), random.uniform(1.9, 3.0)
        legs = {"insert-start": (1, long), "insert-end": (long, 1)}.get(
            kind, (1, random.uniform(0.85, 1.15))
        )
        ends = [
            (x + s * half * k, y + down * height * k) for s, k in zip((-1, 1), legs, strict=True)
        ]
        self._draw([ends[0], (x, y), ends[1]])
        caret = Box.around(self.marks).union(self.whole)
        above = not under or random.random() < 0.7
        new = self.writer.word(0 if kind == "insert" and not word else random.randint(1, 2))
        self._write(new, x, caret.top if above else caret.bottom, above)
        if word:
            word[cut:cut] = new
        elif kind == "insert":
            self.words.insert(at + 1, new)
        elif kind == "insert-start":
            right[:0] = new
        else:
            left += new

    def _split(self, kind: str) -> None:
        random, word = self.random, self._long_word(1.0)
        assert word
        cut = random.randrange(1, len(word))
        x, (top, bottom) = _middle(word[:cut], word[cut:]), self._height(word)
        if kind == "step":
            top, bottom = top - random.uniform(0.1, 0.6), bottom + random.uniform(0.1, 0.6)
            arm = random.choice([1, -1]) * random.uniform(0.4, 2.0)
            self._draw([(x - arm, top), (x, top), (x, bottom), (x + arm, bottom)])
        else:
            top = min(top, box_of(word).top, self.baseline - 1.5) - random.uniform(0.3, 1.2)
            self._draw([(x, top), (x, bottom + random.uniform(0.4, 1.2))])
        at = self.words.index(word)
        self.words[at : at + 1] = word[:cut], word[cut:]

    def _join(self) -> None:
        random, at = self.random, self._at(1)
        left, right = self.words[at : at + 2]
        inset = random.uniform(-0.15, 0.6)
        a, b = box_of(left).right - inset, box_of(right).left + inset
        top = self._height(left + right)[1] + random.uniform(-0.3, 0.3)
        bottom = top + random.uniform(0.4, 1.4)
        self._draw([(a, top), (a, bottom), (b, bottom), (b, top)])
        self.words[at : at + 2] = [left + right]

    def _delete(self, kind: str) -> None:
        random, word = self.random, self._long_word(0.2)
        if word:
            first = random.randrange(len(word) - 1)
            doomed = word[first : first + (2 if kind == "strike" else random.randint(1, 2))]
        else:
            doomed = list(word := self.words[self._at()])
        box = box_of(doomed)
        over = random.uniform(0, 0.12) if len(doomed) < len(word) else random.uniform(-0.1, 0.5)
        left, right, grow = box.left - over, box.right + over, random.uniform(-0.12, 0.15)
        top, bottom = box.top - grow * box.height, box.bottom + grow * box.height
        if random.random() < 0.5:
            top, bottom = bottom, top
        shape = random.choice(["pigtail", "strike", "scratch"]) if kind == "replace" else kind
        if shape == "strike":
            ys = np.concatenate([points[:, 1] for glyph in doomed for points in glyph.strokes])
            y = random.choice([box.centre[1], float(np.median(ys)), self.baseline - 0.5])
            tilt = random.uniform(-0.25, 0.25)
            y = min(y, float(np.quantile(ys, 0.65)))  # any lower, and it is an underline
            self._draw([(left, y - tilt), (right, y + tilt)])
        else:
            for figure in _figures(shape, box.width, random):
                self._draw(figure * (right - left, bottom - top) + (left, top))
        if kind == "replace":
            new = self.writer.word(len(doomed))
            self._write(new, box.centre[0], Box.around(self.marks).union(self.whole).top, True)
        at = word.index(doomed[0])
        word[at : at + len(doomed)] = self.new
        self.words[:] = filter(None, self.words)

    def _transpose(self) -> None:
        random, word = self.random, self._long_word(0.35)
        at = random.randrange(len(word) - 1) if word else self._at(1)
        one, other = ([word[at]], [word[at + 1]]) if word else self.words[at : at + 2]
        box, over = box_of(one + other), 0.1 if word else random.uniform(0.1, 0.5) * self.space
        top, bottom = self._height(one + other)
        levels = [top - random.uniform(0.1, 0.6), bottom + random.uniform(0.1, 0.6)]
        a, b = levels[:: random.choice([1, -1])]
        left, x, right = box.left - over, _middle(one, other), box.right + over
        self._draw([(left, b), (left, a), (x, a), (x, b), (right, b), (right, a)])
        if word:
            word[at : at + 2] = other + one
        else:
            self.words[at : at + 2] = other, one

    def _move(self) -> None:
        random, at = self.random, self._at()
        word, number = self.words[at], random.randrange(len(self.lines))
        goal, box = self.lines[number], box_of(word)
        gaps = [n for n in range(len(goal) + 1) if goal is not self.words or n - at not in (0, 1)]
        gap = random.choice(gaps)
        x = box_of(goal[0]).left - 0.7 if not gap else box_of(goal[gap - 1]).right + self.space / 2
        start, way = random.uniform(0, 7), random.choice([1, -1])
        turn = start + way * np.linspace(0, 2 * np.pi * random.uniform(0.95, 1.15), 48)
        radii = (
            box.width / 2 + random.uniform(0.3, 0.6) * self.space,
            box.height / 2 * random.uniform(1.1, 1.45) + 0.3,
        )
        self._draw(np.stack([np.cos(turn), np.sin(turn)], axis=1) * radii + box.centre)
        side = random.choice([1, -1]) if number == self.number else np.sign(number - self.number)
        begin = np.array([box.centre[0], box.centre[1] + side * radii[1]])
        approach = side if number == self.number else -side
        end = np.array([x, number * self.pitch - 0.5 + approach * random.uniform(0, 1.4)])
        level = begin[1] + side * random.uniform(0.5, 1.5)
        t = np.linspace(0, 1, 40)[:, None]
        bend = np.array([(begin[0] + x) / 2, 2 * level - end[1]])
        paths: list[ArrayLike] = [
            np.array([begin, (begin[0], level), (x, level), end]),
            (1 - t) ** 2 * begin + 2 * t * (1 - t) * bend + t**2 * end,
        ]
        self._draw(random.choice(paths if number == self.number else [paths[0], [begin, end]]))
        goal.insert(gap, list(word))
        self.words[:] = [other for other in self.words if other is not word]

    def fault(self, corrected: Page) -> str | None:
        """None if every glyph ends up where it should."""
        owners = [glyph for glyph in self.glyphs for _ in glyph.strokes]
        owners += [mark := Glyph([])] * len(self.marks)
        owners += [glyph for glyph in self.new for _ in glyph.strokes]
        owner = dict(zip((stroke.id for stroke in self.page.strokes), owners, strict=True))
        now: dict[Glyph, Glyph] = defaultdict(lambda: Glyph([]))
        for stroke in corrected.strokes:
            now[owner[source_id(stroke.id)]].strokes.append(stroke.points / self.scale - 10)
        wanted = {glyph for line in self.lines for word in line for glyph in word}
        if mark in now:
            return "mark left"
        if now.keys() - wanted:
            return "ink left"
        for glyph in wanted:
            if sum(map(len, now[glyph].strokes)) < sum(map(len, glyph.strokes)):
                return "ink lost"
            was, box = box_of([glyph]), box_of([now[glyph]])
            if glyph not in self.new and abs(box.width - was.width) > 0.3:
                return "letter torn"
        for number, line in enumerate(self.lines):
            for word in line:
                moved = [now[glyph] for glyph in word if self._was.get(glyph) != number]
                if moved and abs(_level(moved) - number * self.pitch + 0.55) > 0.8:
                    return "off the line"
            for (a, b), apart in _gaps(line).items():
                if fault := self._gap_fault(a, b, apart, box_of([now[a]]), box_of([now[b]])):
                    return fault
        return None

    def _gap_fault(self, a: Glyph, b: Glyph, apart: bool, left: Box, right: Box) -> str | None:
        gap = right.left - left.right
        if left.centre[0] > right.centre[0]:
            return "order"
        if a in self.new and b in self.new:
            return None
        if self._gaps.get((a, b)) == apart:
            return "gap changed" if abs(gap - box_of([b]).left + box_of([a]).right) > 0.3 else None
        if apart:
            return (
                "no space" if gap < 0.55 * self.space else "hole" if gap > 2 * self.space else None
            )
        return None if -0.5 < gap < max(0.5 * self.space, 0.75) else "not joined"


def _figures(shape: str, width: float, random: Random) -> list[Points]:
    """A deletion in the unit square."""
    if shape == "cross":
        return [np.array([(0.0, 0), (1, 1)]), np.array([(1.0, 0), (0, 1)])]
    t = np.linspace(0, 1, 60)
    if shape == "scratch":
        n = np.arange(random.randint(5, 10))
        teeth = np.arange(max(6, int(width * random.uniform(1, 4))))
        across = np.stack([teeth / teeth[-1], teeth % 2], axis=1)
        return [random.choice([across, np.stack([n % 2, n / n[-1]], axis=1)])]
    radius, turn = random.uniform(0.2, 0.35), 2 * np.pi * np.clip(3 * t - 1, 0, 1)
    curl = np.stack([t + radius * np.sin(turn), t - radius * (1 - np.cos(turn))], axis=1)
    knot = np.array([(0, 0), (0.7, 0.65), (0.5, 0.9), (0.35, 0.6), (0.6, 0.35), (1, 1)])
    bow = np.array([(0, 0), (0.75, 0.7), (0.75, 0.15), (0.25, 0.85), (1, 1)])
    return [random.choice([curl, curl, knot, bow])]


def _middle(left: Word, right: Word) -> float:
    return (box_of(left).right + box_of(right).left) / 2


def _level(glyphs: Word) -> float:
    return float(np.median(np.concatenate([p[:, 1] for glyph in glyphs for p in glyph.strokes])))


def _gaps(line: list[Word]) -> dict[tuple[Glyph, Glyph], bool]:
    """For each pair of neighbours, whether a space parts them."""
    glyphs = [(glyph, number) for number, word in enumerate(line) for glyph in word]
    return {(a, b): one != other for (a, one), (b, other) in pairwise(glyphs)}
