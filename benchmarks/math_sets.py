"""Sets of (true LaTeX, ink) on which the formula reader is measured. All are seeded."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np

from inkd.ink.geometry import Box, Points, path_length, resample
from training.corpora import Record, records
from training.math import library
from training.math.compose import Composer
from training.math.refill import fitted
from training.math.samples import Glyphs, as_ink, sample_of, unipen
from training.math.source import Row

Case: TypeAlias = tuple[str, list[Points]]
SYNTHETIC_CASES = 400
_MATRICES = {"(": "pmatrix", "[": "bmatrix", "|": "vmatrix"}


class Sets:
    def __init__(self, folder: Path, every: int = 1) -> None:
        self._folder, self._count = folder, SYNTHETIC_CASES // every
        self._dev = list(records(folder, "math-dev", every))
        self.makers: dict[str, Callable[[], Iterable[Case]]] = {
            "dev": lambda: ((record["latex"], record["strokes"]) for record in self._dev),
            "other-hands": lambda: map(self._in_another_hand, self._dev),
            "late-symbols": lambda: map(_with_late_symbols, self._dev),
            "coarse": lambda: map(_coarse, self._dev),
            "matrices": lambda: self._composed(library.made_up_matrix),
        }

    def cases(self, name: str) -> list[Case]:
        random.seed(0)
        return list(self.makers[name]())

    @cached_property
    def _characters(self) -> list[Record]:
        return [r for r in unipen(self._folder, "chars-dev") if r["text"].isalnum()]

    @cached_property
    def _hands(self) -> list[dict[str, list[Record]]]:
        writers: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
        for record in self._characters:
            writers[record["writer"]][record["text"]].append(record)
        return list(writers.values())

    def _in_another_hand(self, record: Record) -> Case:
        """Every letter and digit replaced, as far as possible from one writer of chars-dev."""
        hands, strokes = random.sample(self._hands, len(self._hands)), dict[int, list[Points]]()
        for symbol in record.get("symbols", []):
            if hand := next((hand for hand in hands if symbol["label"] in hand), None):
                new = Glyphs.centred(as_ink(random.choice(hand[symbol["label"]])["strokes"]))
                old = as_ink(record["strokes"][n] for n in symbol["strokes"])
                strokes |= {n: [] for n in symbol["strokes"]}
                strokes[min(symbol["strokes"])] = list(fitted(new, old).astype(float))
        parts = (strokes.get(n, [stroke]) for n, stroke in enumerate(record["strokes"]))
        return record["latex"], [stroke for part in parts for stroke in part]

    @cached_property
    def unseen_glyphs(self) -> Glyphs:
        glyphs, samples = Glyphs(), filter(None, map(sample_of, records(self._folder, "math-dev")))
        glyphs.shelve(pair for s in samples for pair in zip(s.labels, s.glyphs, strict=True))
        glyphs.shelve((r["text"], as_ink(r["strokes"])) for r in self._characters)
        return glyphs

    def _composed(self, make: Callable[[], Row]) -> Iterator[Case]:
        """Made-up formulas, laid out as for training, but from the symbols of the -dev sets."""
        for _ in range(self._count):
            row = make()
            sample = Composer(self.unseen_glyphs).write([row])
            yield latex_of(row), list(np.concatenate(sample.glyphs).astype(float))


def latex_of(row: Row) -> str:
    words, closed = [], False
    for atom in row:
        word = "" if closed else atom.label
        if closed := bool(atom.grid):
            body = r" \\ ".join(" & ".join(map(latex_of, line)) for line in atom.grid)
            word = rf"\begin{{{_MATRICES[word]}}} {body} \end{{{_MATRICES[word]}}}"
        elif atom.inside:
            word += f"{{{latex_of(atom.inside)}}}"
        elif atom.below:
            word = rf"\frac{{{latex_of(atom.above)}}}{{{latex_of(atom.below)}}}"
        scripts = (("_", atom.sub), ("^", atom.sup))
        words += [word, *(f"{mark}{{{latex_of(part)}}}" for mark, part in scripts if part)]
    return " ".join(words)


def _with_late_symbols(record: Record) -> Case:
    """Two symbols moved to the end of the writing order."""
    symbols = record.get("symbols", [])
    late = [n for s in random.sample(symbols, min(2, len(symbols))) for n in sorted(s["strokes"])]
    order = [n for n in range(len(record["strokes"])) if n not in late] + late
    return record["latex"], [record["strokes"][n] for n in order]


def _coarse(record: Record) -> Case:
    """As a slow, cheap digitiser gives it: 5 points and 25 grid steps to a usual stroke's size."""
    boxes = [Box.around([stroke]) for stroke in record["strokes"]]
    size = float(np.median([max(box.width, box.height) for box in boxes])) or 1.0
    sparse = (resample(s, 2 + int(5 * path_length(s) / size)) for s in record["strokes"])
    return record["latex"], [np.round(stroke * 25 / size) for stroke in sparse]
