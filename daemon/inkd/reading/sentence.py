"""Read one line in which prose and formulas may alternate."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import log

import numpy as np

from inkd.ink import Box, Stroke
from inkd.layout.stretches import Stretch
from inkd.reading.readers import Readers
from inkd.reading.runs import Run
from inkd.tokens import Alternative, Token

SURE_ODDS = 3.5
"""Beyond these log odds the stroke classifier decides alone, which saves a reading."""
READERS_SAY = 0.8
"""The weight of the readers' confidences, as log odds, beside the stroke classifier's."""
FORMULA_BLANK = 2.5
"""The blank, in x-heights, that stands in for a formula when the prose round it is read."""
PUNCTUATION = re.compile(r"[.,;:!?)]+$")


def read_stretches(
    strokes: Sequence[Stroke], stretches: Sequence[Stretch], x_height: float, readers: Readers
) -> list[Run]:
    def ink(indices: Sequence[int]) -> list[Stroke]:
        return [strokes[index] for index in indices]

    parts = []
    for is_math, alike in groupby(stretches, lambda s: _is_math(ink(s.indices), s.odds, readers)):
        parts.append((is_math, ink(sorted(i for stretch in alike for i in stretch.indices))))
    prose = iter(
        _read_together([part for is_math, part in parts if not is_math], x_height, readers)
    )
    return [readers.math(part) if is_math else next(prose) for is_math, part in parts]


def _is_math(strokes: Sequence[Stroke], odds: float, readers: Readers) -> bool:
    if abs(odds) >= SURE_ODDS:
        return odds > 0
    text, math = readers.text(strokes), readers.math(strokes)
    if not text.tokens or not math.tokens:
        return odds > 0
    typical = float(np.mean([token.confidence for token in math.tokens]))
    return odds + READERS_SAY * (_log_odds(typical) - _log_odds(text.confidence)) > 0


def _log_odds(chance: float) -> float:
    return log((chance + 0.03) / (1.03 - chance))


def _read_together(
    parts: Sequence[Sequence[Stroke]], x_height: float, readers: Readers
) -> list[Run]:
    """A word or a comma between two formulas is too little ink to show its size: join them."""
    if len(parts) < 2:
        return [readers.text(part) for part in parts]
    boxes = [Box.around(stroke.points for stroke in part) for part in parts]
    blanks = np.array([box.left for box in boxes[1:]]) - [box.right for box in boxes[:-1]]
    shifts = np.r_[0, np.cumsum(np.minimum(FORMULA_BLANK * x_height - blanks, 0))]
    ink = [
        np.add(s.points, (shift, 0))
        for part, shift in zip(parts, shifts, strict=True)
        for s in part
    ]
    whole = readers.text([stroke for part in parts for stroke in part], ink)

    owners = [at for at, part in enumerate(parts) for _ in part]
    words: list[list[Token]] = [[] for _ in parts]
    for token in whole.tokens:
        for piece in _parted(token, owners):
            words[owners[piece.strokes[0]]].append(piece)
    runs = [whole.with_words(tokens) for tokens in words]
    clean = all(set(run.strokes) == set(part) for run, part in zip(runs, parts, strict=True))
    return runs if clean else [readers.text(part) for part in parts]


def _parted(token: Token, owners: Sequence[int]) -> list[Token]:
    """Punctuation that follows a formula was read as the end of the word before it."""
    ending = PUNCTUATION.search(token.text)
    parts = [tuple(part) for _, part in groupby(sorted(token.strokes), owners.__getitem__)]
    if len(parts) != 2 or not ending or not ending.start():
        return [token] if token.strokes else []
    others = tuple(
        Alternative(other.text.removesuffix(ending[0]), other.confidence)
        for other in token.alternatives
        if other.text.endswith(ending[0])
    )
    word = replace(token, text=token.text[: ending.start()], strokes=parts[0], alternatives=others)
    return [word, Token(ending[0], parts[1], token.confidence)]
