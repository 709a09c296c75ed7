"""Judge a correction by where the strokes end up, knowing the letter of every point."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from inkd.ink import Box, Page, Points
from inkd.ink.stroke import source_id
from training.marks.marking import Marking
from training.marks.sheet import MARK

# The share of a letter's points that a cut through joined-up writing may put on the wrong side.
STRAY_SHARE = 0.3
# In x-heights.
OFF_BASELINE = 0.6
OFF_SCRIPT = 0.5


@dataclass
class Outcome:
    """Where each letter of a marked sheet lies after correction, in the sheet's own frame."""

    marking: Marking
    page: Page
    corrected: Page
    back: Points
    """The matrix that undoes the distortion of the page."""

    def __post_init__(self) -> None:
        written = dict(zip((s.id for s in self.page.strokes), self.marking.sheet.ink, strict=True))
        points, owners, moves = [], [], []
        for stroke in self.corrected.strokes:
            ink, first = written[source_id(stroke.id)], int(stroke.id.partition(":")[2] or 0)
            part = slice(first, first + len(stroke.points))
            points.append(stroke.points @ self.back)
            owners.append(ink.owners[part])
            moves.append(points[-1][:, 0] - ink.points[part, 0])
        self._points, self._owners = np.concatenate(points), np.concatenate(owners)
        self._moves = np.concatenate(moves)
        self._all = np.concatenate([ink.owners for ink in written.values()])

    def fault(self) -> str | None:
        """None if the mark had the right effect."""
        sheet, lines = self.marking.sheet, self.marking.lines
        if (self._owners == MARK).any():
            return "mark left"
        wanted = {letter for line in lines for word in line for letter in word}
        stray = STRAY_SHARE if sheet.style == "joined" else 0.0
        for letter in range(len(sheet.boxes)):
            share = (self._owners == letter).sum() / max((self._all == letter).sum(), 1)
            if letter in wanted and share < 1 - stray:
                return "ink lost"
            if letter not in wanted and share > stray:
                return "ink left"
            if letter in wanted - set(self.marking.new) and self._torn_share(letter) > stray:
                return "letter torn"
        if self.marking.replaced_script is not None:
            return self._script_fault(self.marking.replaced_script)
        for number, line in enumerate(lines):
            if (
                fault := self._order_fault(line)
                or self._level_fault(number)
                or self._gap_fault(line)
            ):
                return fault
        return None

    def _staying(self, letter: int) -> np.typing.NDArray[np.bool_]:
        """The points that moved with the greater part of their letter."""
        mine = self._owners == letter
        if letter in self.marking.new:
            return np.array(mine)
        return np.array(
            mine & (np.abs(self._moves - np.sort(self._moves[mine])[mine.sum() // 2]) < 0.3)
        )

    def _torn_share(self, letter: int) -> float:
        stretched = self.marking.formula and self.marking.sheet.boxes[letter].width > 1.2
        return (
            0.0 if stretched else 1 - self._staying(letter).sum() / (self._owners == letter).sum()
        )

    def _box(self, letters: list[int]) -> Box:
        return Box.around(self._points[self._staying(letter)] for letter in letters)

    def _order_fault(self, line: list[list[int]]) -> str | None:
        groups = line if self.marking.formula else [[n] for word in line for n in word]
        centres = [self._box(group).centre[0] for group in groups]
        return None if centres == sorted(centres) else "order"

    def _level_fault(self, number: int) -> str | None:
        sheet, new = self.marking.sheet, self.marking.new
        letters = [letter for word in self.marking.lines[number] for letter in word]
        for letter in letters:
            was = next((n for n, x in enumerate(sheet.lines) if any(letter in w for w in x)), None)
            if was is not None:
                drop = sheet.baselines[number] - sheet.baselines[was]
                if (
                    abs(self._box([letter]).bottom - sheet.boxes[letter].bottom - drop)
                    > OFF_BASELINE
                ):
                    return "off the line"
        if new and new[0] in letters:
            middle = np.median(self._points[np.isin(self._owners, new), 1])
            if (
                abs(middle - sheet.baselines[number] - self.marking.new_middle)
                > OFF_BASELINE + 0.2 * self.marking.formula
            ):
                return "insertion off the line"
        return None

    def _gap_fault(self, line: list[list[int]]) -> str | None:
        """Every gap that the mark made or changed must be of the right kind."""
        sheet = self.marking.sheet
        if self.marking.formula:
            overlaps = (self._box(a).right - self._box(b).left for a, b in pairwise(line))
            return "overlap" if max(overlaps, default=0) > 0.5 else None
        old = {pair: apart for row in sheet.lines for pair, apart in _neighbours(row).items()}
        for (a, b), apart in _neighbours(line).items():
            if old.get((a, b)) == apart or {a, b} <= set(self.marking.new):
                continue
            gap = self._body(b).min() - self._body(a).max()
            if apart and not 0.6 * min(sheet.word_gap, 1.3) < gap < 1.6 * sheet.word_gap + 1:
                return "no space" if gap < sheet.word_gap else "hole"
            # A cut leaves half of each ligature in the gap.
            widest = 0.6 * sheet.word_gap + 0.4 * (sheet.style == "joined")
            if not apart and not -0.5 < gap < max(widest, 0.75):
                return "not joined"
        return None

    def _body(self, letter: int) -> np.typing.NDArray[np.float64]:
        """The x of a letter's points, without what overhangs above or below."""
        x, y = self._points[self._staying(letter)].T
        level = min(self.marking.sheet.baselines, key=lambda baseline: abs(baseline - y.mean()))
        inside = (y > level - 1.2) & (y < level + 0.2)
        return np.array(x[inside] if inside.any() else x)

    def _script_fault(self, old: int) -> str | None:
        was, now = self.marking.sheet.boxes[old], self._box(self.marking.new)
        off = max(abs(now.left - was.left), abs(now.centre[1] - was.centre[1]))
        return "exponent misplaced" if off > OFF_SCRIPT else None


def _neighbours(line: list[list[int]]) -> dict[tuple[int, int], bool]:
    """For each pair of neighbouring letters, whether a space parts them."""
    letters = [(letter, number) for number, word in enumerate(line) for letter in word]
    return {(a, b): one != other for (a, one), (b, other) in pairwise(letters)}
