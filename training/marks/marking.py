"""Draw a mark on a sheet, and say what the sheet should read afterwards."""

from dataclasses import dataclass, field
from random import Random

import numpy as np

from inkd.ink import Box, Points
from inkd.marks.curves import crossings
from inkd.marks.shape import Shape
from training.marks import shapes
from training.marks.hands import Hand, Word
from training.marks.sheet import MARK, Ink, Sheet

DELETIONS = ("pigtail", "strike", "scratch", "cross")
INSERTIONS = ("insert", "insert-start", "insert-end")
KINDS = (*INSERTIONS, "step", "upright", "delete-space", *DELETIONS, "replace", "transpose", "move")
FORMULA_KINDS = ("insert", *DELETIONS, "replace", "transpose")


class NoRoomError(Exception):
    """The chosen place does not suit the mark."""


@dataclass
class Marking:
    """One correction. `lines` is what the sheet's lines become."""

    sheet: Sheet
    hand: Hand
    random: Random
    lines: list[list[list[int]]] = field(init=False)
    ink: list[Ink] = field(default_factory=list)
    touched: list[int] = field(default_factory=list)
    """The letters that must be on the paper before the mark is."""
    new: list[int] = field(default_factory=list)
    new_middle: float = 0.0
    """The median height of the new ink, had it been written on the baseline at full size."""
    replaced_script: int | None = None

    def __post_init__(self) -> None:
        self.lines = [[list(word) for word in line] for line in self.sheet.lines]
        self.number = self.random.randrange(len(self.lines))
        self.words = self.lines[self.number]
        self.baseline = self.sheet.baselines[self.number]
        self.at = self.random.randrange(len(self.words))
        self.formula = self.sheet.style == "formula"

    def draw(self, kind: str) -> int:
        """Give the position of the mark's first stroke: after its word, its line or the page."""
        whole_line = [letter for word in self.words for letter in word]
        if kind in INSERTIONS:
            self._insert(kind)
        elif kind in (*DELETIONS, "replace"):
            self._delete(kind)
        elif kind in ("step", "upright"):
            self._split(kind)
        else:
            {"delete-space": self._join, "transpose": self._transpose, "move": self._move}[kind]()
        sheet = self.sheet
        done = [word for line in sheet.lines for word in line if set(word) & set(self.touched)]
        soonest = sheet.after([letter for word in done for letter in word])
        if self.formula and sheet.ink[soonest:]:
            soonest = min(soonest + 2, len(sheet.ink))
        at = self.random.choice([soonest, max(soonest, sheet.after(whole_line)), len(sheet.ink)])
        while at < len(sheet.ink) and sheet.ink[at].owners[0] == MARK:
            at = len(sheet.ink)
        sheet.ink[at:at] = self.ink
        return at

    def _add(self, strokes: list[Points], shape: Shape | None) -> None:
        for points in strokes:
            last = points is strokes[-1]
            self.ink.append(Ink(points, np.full(len(points), MARK), shape if last else None))

    def _inside(self, fewest: int = 2) -> list[int]:
        """Go to a word whose letters are known."""
        known = [n for n, word in enumerate(self.words) if len(word) >= fewest]
        if not known or self.formula:
            raise NoRoomError
        self.at = self.random.choice(known)
        return self.words[self.at]

    def _pair(self) -> int:
        """The first of two neighbouring words."""
        if len(self.words) < 2:
            raise NoRoomError
        return min(self.at, len(self.words) - 2)

    def _by_letter(self, share: float) -> bool:
        known = any(len(word) > 2 for word in self.words)
        return known and not self.formula and self.random.random() < share

    def _between(self, left: list[int], right: list[int]) -> float:
        self.touched += left + right
        if not left or not right:
            room = self.random.uniform(0.2, 0.8)
            return self.sheet.box(left).right + room if left else self.sheet.box(right).left - room
        a, b = self.sheet.box(left).right, self.sheet.box(right).left
        return a + (b - a) * self.random.uniform(0.25, 0.75) + self.random.gauss(0, 0.06)

    def _write(self, word: Word, x: float, level: float, above: bool, scale: float) -> list[int]:
        """New ink that clears the level, centred on x or starting there."""
        box = Box.around(word.strokes)
        left = x - scale * box.width * self.random.choice([0.5, 0.5, self.random.uniform(0, 0.7)])
        clear = self.random.uniform(0.05, 0.6)
        y = level - clear - scale * box.bottom if above else level + clear - scale * box.top
        first = len(self.sheet.boxes)
        ink = self.sheet.place(word, left, y, scale)
        self.new_middle = float(np.median(np.concatenate(word.strokes)[:, 1]))
        self.new = list(range(first, len(self.sheet.boxes)))
        mine = self.sheet.box(self.new)
        if any(_overlap(mine, other) for other in self.sheet.boxes[:first]):
            raise NoRoomError
        for stroke in ink:
            stroke.shape = None if len(ink) < 3 else Shape.WRITING
        self.ink += ink
        return self.new

    def _extent(self, x: float, reach: float) -> tuple[float, float]:
        """The top and bottom of the line around x."""
        boxes = [self.sheet.boxes[n] for word in self.sheet.lines[self.number] for n in word]
        near = [box for box in boxes if box.left - reach < x < box.right + reach]
        tops, bottoms = [box.top for box in near], [box.bottom for box in near]
        return min([self.baseline - 1, *tops]), max([self.baseline, *bottoms])

    def _band(self, x: float) -> tuple[float, float]:
        """What a writer may take for the line: its small letters, or with ascenders and tails."""
        reach = self.random.choice([0, 0, 0, 1.5, 5, 50])
        return self._extent(x, reach) if reach else (self.baseline - 1, self.baseline)

    def _insert(self, kind: str) -> None:
        random, words = self.random, self.words
        inside = kind == "insert" and self._by_letter(0.5)
        if inside:
            word = self._inside()
            cut = random.randrange(1, len(word))
            x = self._between(word[:cut], word[cut:])
        else:
            gap = self.at + (kind == "insert-end" or (kind == "insert" and random.random() < 0.5))
            x = self._between(words[gap - 1] if gap else [], words[gap] if words[gap:] else [])
        short = random.uniform(0.45, 2.1 if kind == "insert" else 1.4)
        long = short * (random.uniform(1, 1.25) if kind == "insert" else random.uniform(1.8, 3.2))
        right_longer = random.random() < 0.5 if kind == "insert" else kind == "insert-start"
        under = random.random() < 0.55
        top, bottom = self._band(x)
        y = bottom + random.uniform(-0.35, 0.6) if under else top - random.uniform(-0.3, 0.8)
        legs = (short, long) if right_longer else (long, short)
        caret = shapes.caret(x, y, legs, 1 if under else -1, random)
        self._add(caret, Shape.CARET if under else Shape.VEE)

        whole = kind == "insert" and not inside and not self.formula
        new = self.hand.word(random, None if whole else random.choice([1, 1, 2, 3]))
        scale = random.uniform(0.55, 1.0)
        top, bottom = self._extent(x, scale * Box.around(new.strokes).width)
        box, above = Box.around(caret), random.random() < (0.7 if under else 0.9)
        level = min(top, box.top) if above else max(bottom, box.bottom)
        letters = self._write(new, x, level, above, scale)
        if inside:
            word[cut:cut] = letters
        elif kind == "insert":
            words.insert(gap, letters)
        elif kind == "insert-start":
            words[self.at] = letters + words[self.at]
        else:
            words[self.at] = words[self.at] + letters

    def _split(self, kind: str) -> None:
        random, word = self.random, self._inside(3)
        cut = random.randrange(1, len(word))
        x = self._between(word[:cut], word[cut:])
        if kind == "step":
            top, bottom = self._band(x)
            top, bottom = top - random.uniform(0.05, 1.0), bottom + random.uniform(0.05, 0.9)
            self._add(shapes.step(x, top, bottom, random), Shape.STEP)
        else:
            top, bottom = self._band(x)
            top = min(top, self.baseline - 1.5) - random.uniform(0.2, 1.4)
            line = [(x, top), (x, bottom + random.uniform(0.4, 1.5))]
            upright = shapes.slanted(line, self.baseline - 0.5, random)
            self._add([shapes.drawn(upright, random)], Shape.UPRIGHT)
        self.words[self.at : self.at + 1] = word[:cut], word[cut:]

    def _join(self) -> None:
        random, at = self.random, self._pair()
        left, right = self.words[at : at + 2]
        self.touched += left + right
        inset = random.uniform(-0.15, 0.7)
        a = self.sheet.box(left).right - inset + random.gauss(0, 0.12)
        b = self.sheet.box(right).left + inset + random.gauss(0, 0.12)
        top = self._band((a + b) / 2)[1] + random.uniform(-0.5, 0.5)
        self._add(shapes.cup(a, b, top, random), Shape.CUP)
        self.words[at : at + 2] = [left + right]

    def _cover(self, letters: list[int], least: float, most: float) -> tuple[float, float]:
        """The ends of a mark over these letters, which keeps mostly clear of their neighbours."""
        box = self.sheet.box(letters)
        others = [self.sheet.boxes[n] for w in self.words for n in w if n not in letters]
        before = min([box.left - o.right for o in others if o.centre[0] < box.left] + [9.0])
        after = min([o.left - box.right for o in others if o.centre[0] > box.right] + [9.0])
        over = [
            self.random.uniform(least * min(box.width, 3), min(most, 0.7 * max(room, 0) + 0.1))
            for room in (before, after)
        ]
        return box.left - over[0], box.right + over[1]

    def _crossings(self, line: Points, letters: list[int]) -> int:
        ink = [ink.points for ink in self.sheet.ink if ink.letters.intersection(letters)]
        return sum(int(crossings(line[[0, -1]], x[:-1], x[1:]).sum()) for x in ink)

    def _delete(self, kind: str) -> None:
        random, words, sheet = self.random, self.words, self.sheet
        script = bool(sheet.scripts) and random.random() < (0.8 if kind == "replace" else 0.4)
        partial = self._by_letter(0.4)
        if script:
            letters = [random.choice(sheet.scripts)]
        elif partial:
            word = self._inside(3)
            count = random.choice([1, 1, 2, 3][: len(word) - 1])
            first = random.randint(0, len(word) - count)
            letters = word[first : first + count]
        else:
            count = random.choice([1, 1, 1, 2, 3]) if len(words) > 3 else 1
            letters = [n for word in words[self.at : self.at + count] for n in word]
        self.touched += letters
        box = sheet.box(letters)
        left, right = self._cover(letters, 0.0 if partial or self.formula else -0.1, 1.1)
        shape = random.choice(DELETIONS) if kind == "replace" else kind
        if right - left < 0.45 or box.height < 0.3 or (shape == "strike" and box.width < 0.4):
            raise NoRoomError
        top, bottom = box.top, box.bottom
        if not self.formula and random.random() < 0.5:
            top, bottom = self.baseline - 1, self.baseline
        low = 0.0 if shape == "cross" else -0.15
        grow = [random.uniform(low, 0.55) * min(bottom - top, 1) for _ in range(2)]
        area = Box(left, top - grow[0], right, bottom + grow[1])
        if shape == "strike":
            level = self.baseline - random.uniform(0.25, 0.8)
            if self.formula or random.random() < 0.3:
                level = box.top + box.height * random.uniform(0.4, 0.6)
            strike = shapes.strike(area, level, random)
            # Along a fraction bar, or over the heads of small letters, it strikes nothing.
            if self._crossings(strike[0], letters) < max(2, 0.5 * box.width):
                raise NoRoomError
            self._add(strike, Shape.STRIKE)
        else:
            figure = {"scratch": shapes.scratch, "pigtail": shapes.pigtail, "cross": shapes.cross}
            self._add(
                figure[shape](area, random), Shape.CROSS if shape == "cross" else Shape.SCRIBBLE
            )

        new: list[int] = []
        if kind == "replace":
            word_ink = self.hand.word(random, 1 if self.formula else 2 if partial else None)
            scale = random.uniform(0.55, 1.0) * (0.7 if script else 1)
            level = min(box.top, Box.around(ink.points for ink in self.ink).top)
            if not script:
                level = min(level, self._extent(box.centre[0], box.width / 2 + 1)[0])
            new = self._write(word_ink, box.centre[0], level, True, scale)
            self.replaced_script = letters[0] if script else None
        swapped = [[m for n in w for m in (new if n == letters[0] else [n])] for w in words]
        words[:] = filter(None, ([n for n in word if n not in letters] for word in swapped))

    def _transpose(self) -> None:
        random, words = self.random, self.words
        if self._by_letter(0.45):
            word = self._inside(3)
            at = random.randrange(len(word) - 1)
            one, other = [word[at]], [word[at + 1]]
        else:
            word, at = [], self._pair()
            one, other = words[at : at + 2]
        left, right = self._cover(one + other, 0.0, 0.6)
        xs = [left, self._between(one, other), right]
        if min(np.diff(xs)) < 0.4:
            raise NoRoomError
        box = self.sheet.box(one + other)
        top, bottom = box.top, box.bottom
        if not self.formula and random.random() < 0.4:
            top, bottom = self._band(box.centre[0])
        top, bottom = top - random.uniform(0.1, 0.6), bottom + random.uniform(0.1, 0.6)
        self._add(shapes.wave(xs, top, bottom, self.baseline - 0.5, random), Shape.WAVE)
        if word:
            word[at : at + 2] = other + one
        else:
            words[at : at + 2] = other, one

    def _move(self) -> None:
        random, sheet = self.random, self.sheet
        count = random.choice([1, 1, 1, 2]) if len(self.words) > 3 else 1
        moved = self.words[self.at : self.at + count]
        letters = [n for word in moved for n in word]
        number = random.randrange(len(self.lines))
        goal = self.lines[number]
        gap = random.randint(0, len(goal))
        if number == self.number and self.at <= gap <= self.at + len(moved):
            raise NoRoomError
        self.touched += letters
        x = self._between(goal[gap - 1] if gap else [], goal[gap] if goal[gap:] else [])

        box, (left, right) = sheet.box(letters), self._cover(letters, 0.08, 1.0)
        above, below = (random.uniform(0.1, 0.5 + 0.25 * box.height) for _ in range(2))
        area = Box(left, box.top - above, right, box.bottom + below)
        side = random.choice([1, -1]) if number == self.number else np.sign(number - self.number)
        facing = side * np.pi / 2 + random.uniform(-0.9, 0.9)
        lasso = random.random() < 0.15
        turns = 1.0 if lasso else random.uniform(0.92, 1.2)
        loop = shapes.loop(area, facing if lasso else random.uniform(0, 7), turns, random)
        offsets = (loop - area.centre) / (area.width, area.height)
        start = loop[-1 if lasso else int((offsets @ (np.cos(facing), np.sin(facing))).argmax())]
        approach = side if number == self.number else -side
        end = np.array([x, sheet.baselines[number] - 0.5 + approach * random.uniform(-0.1, 1.1)])
        if number == self.number:
            level = start[1] + side * random.uniform(0.4, 1.4)
            inset = random.uniform(0, 0.4) * (x - start[0])
            path = [start, (start[0] + inset, level), (x - inset * random.random(), level), end]
        else:
            bend = random.choice([0.0, random.gauss(0, 0.8)])
            path = [start, (start + end) / 2 + (bend, 0), end]
        line = np.array(path)
        head = random.choice(["none", "none", "none", "same", "apart"])
        barbs = shapes.arrowhead(line, random)
        if lasso:
            self._add([shapes.drawn(np.vstack([loop, line]), random)], Shape.LASSO)
        else:
            self._add([shapes.drawn(loop, random)], Shape.LOOP)
            line[0] += random.gauss(0, 0.12), random.gauss(0, 0.12)
            if head == "same":
                self._add([shapes.drawn(np.vstack([line, barbs]), random, 0.05)], None)
            else:
                self._add([shapes.drawn(line, random, 1.2)], None)
            if head == "apart":
                self._add([shapes.drawn(barbs, random, 0.05)], None)
        goal[gap:gap] = [list(word) for word in moved]
        self.words[:] = [word for word in self.words if not any(word is m for m in moved)]


def _overlap(one: Box, other: Box) -> bool:
    across = min(one.right, other.right) > max(one.left, other.left)
    return across and min(one.bottom, other.bottom) > max(one.top, other.top)
