"""Pages put together from the development sets, with a record of what stands where."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Literal, TypeAlias

import numpy as np

from inkd.ink import Box, Page, Points, Stroke
from inkd.layout.baseline import fit_ruling
from training.corpora import Record, records

X_HEIGHT = 2.5  # mm
TALLEST_INLINE = 5.0  # x-heights

ItemKind: TypeAlias = Literal["text", "displayed", "inline"]
Part: TypeAlias = tuple[ItemKind, str, list[Points]]


@dataclass
class Item:
    kind: ItemKind
    truth: str
    strokes: list[Stroke]
    unbroken: list[Stroke] | None = None
    """A sentence as it was before a formula was put into it."""


@dataclass
class Sheet:
    items: list[Item] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    """In writing order."""
    bottom: float = 0.0

    def page(self) -> Page:
        return Page(self.strokes)

    def add_line(self, parts: Sequence[Part], random: Random) -> None:
        """Each part is a kind, its truth, and ink whose baseline is y = 0."""
        whole = Box.around(points for _, _, ink in parts for points in ink)
        y = self.bottom - whole.top + random.uniform(0.4, 2.0) * X_HEIGHT
        x = random.uniform(5, 30) if parts[0][0] == "displayed" else random.uniform(0, 2)
        for kind, truth, ink in parts:
            box = Box.around(ink)
            strokes = [Stroke(np.add(points, (x - box.left, y))) for points in ink]
            self.items.append(Item(kind, truth, strokes))
            self.strokes += strokes
            x += box.width + random.uniform(1.2, 2.8) * X_HEIGHT
        self.bottom = y + whole.bottom


class DevelopmentInk:
    def __init__(self, folder: Path, every: int = 1) -> None:
        self.formulas = [
            record for record in records(folder, "math-dev", every) if record["strokes"]
        ]
        phrases = (r for r in records(folder, "text-dev", 2) if str(r["subset"]) == "8")
        self.prose = [
            [(record["text"], ink) for record in source if (ink := _one_line(record))]
            for source in (records(folder, "sentences-dev"), phrases)
        ]

    def sheets(self, seed: int = 0, lines: int = 10) -> Iterator[Sheet]:
        """Every formula is used once: within a sentence if it is low and its lot falls so."""
        random, sheet, count = Random(seed), Sheet(), 0
        for record in self.formulas:
            ink = formula_ink(record, random.uniform(1.3, 2.0) * X_HEIGHT)
            if Box.around(ink).height < TALLEST_INLINE * X_HEIGHT and random.random() < 0.6:
                inline: Part = "inline", record["latex"], ink
                parts = [self._text(random), inline, self._text(random)]
                sheet.add_line(random.choice([parts, parts, parts[:2], parts[1:]]), random)
            else:
                if random.random() < 0.6:
                    sheet.add_line([self._text(random)], random)
                sheet.add_line([("displayed", record["latex"], ink)], random)
            if (count := count + 1) % lines == 0:
                yield sheet
                sheet = Sheet()
        if sheet.items:
            yield sheet

    def _text(self, random: Random) -> Part:
        return "text", *random.choice(random.choice(self.prose))


def _one_line(record: Record) -> list[Points]:
    """A phrase of words at the page's size, or nothing if it runs over several lines."""
    strokes, words = record["strokes"], record["text"].split()
    if len(words) < 2 or not strokes or sum(map(str.isalpha, words)) < 0.6 * len(words):
        return []
    ruling, box = fit_ruling(strokes), Box.around(strokes)
    lefts = np.array([points[:, 0].min() for points in strokes])
    returns = (np.maximum.accumulate(lefts) - lefts > 0.5 * box.width).any()
    if returns or box.height > 6.5 * ruling.x_height or max(map(len, words)) < 2:
        return []
    middle = ruling.baseline + ruling.slope * box.width / 2
    return [(points - (0, middle)) * X_HEIGHT / ruling.x_height for points in strokes]


def formula_ink(record: Record, digit_height: float) -> list[Points]:
    """Scaled by its letters and digits, with its middle at the height of a minus sign."""
    strokes = record["strokes"]
    symbols = [one for one in record.get("symbols") or () if one["label"].isalnum()]
    heights = [Box.around(strokes[at] for at in one["strokes"]).height for one in symbols]
    box = Box.around(strokes)
    scale = digit_height / (float(np.quantile(heights, 0.7)) if heights else box.height)
    return [(points - box.centre) * scale - (0, 0.6 * X_HEIGHT) for points in strokes]
