"""Where a formula ends and its sentence goes on. The formula's own syntax knows best."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from inkd.ink import Stroke
from inkd.layout.neighbours import Floats
from inkd.layout.stretches import along_the_line
from inkd.math.signs import role_of
from inkd.reading.judging import SURE_MATH, is_math, spells_word
from inkd.reading.readers import Readers
from inkd.reading.runs import Run

Part: TypeAlias = tuple[bool, list[int]]
"""Whether it is mathematics, and its strokes in writing order."""

WORD_GAP = (0.55, 1.1)
"""In x-heights: the least and the most that it takes to set a word off from a formula."""
UNJOINED = -2.5
"""The log odds of mathematics, for an operand that no operator joins to the rest."""
LOOSE_END = 3.5
"""The same for a word beside a formula that lacks an operand there."""
WANTS_MORE = ("relation", "binary", "function", "large", "opening")
SIGN = re.compile(r"[=+<>]|(sin|cos|tan|log|ln|lim|exp)")
DEBRIS = re.compile(rf"({SIGN.pattern}).?|d[a-z]|[\W\d]+")


def without_words(
    run: Run, indices: list[int], odds: Floats, x_height: float, readers: Readers, alone: bool
) -> Iterator[Part]:
    """A formula's strokes from left to right, with the words that strayed into it set apart."""
    chunks = _chunks(run.strokes, x_height)
    if len(chunks) == 1 or not run.formula or len(run.formula.lines) != 1:
        yield True, indices
        return
    row = [run.tokens[node.token] for node in run.formula.lines[0]]
    symbols = [[t.text for t in row if not set(t.strokes).isdisjoint(chunk)] for chunk in chunks]
    for at, chunk in enumerate(chunks):
        before = symbols[at - 1][-1:] if at else []
        after = symbols[at + 1][:1] if at + 1 < len(chunks) else []
        joined = any(map(_wants_more, before + symbols[at][-1:])) or not symbols[at]
        joined |= any(map(_needs_operand, after + symbols[at][:1]))
        own = [indices[position] for position in chunk]
        leaning = float(odds[own].mean())
        spelling = "".join(t.text for t in run.tokens if not set(t.strokes).isdisjoint(chunk))
        if spells_word(spelling, leaning - UNJOINED * joined, readers):
            yield False, own
        elif joined or leaning >= SURE_MATH:
            yield True, own
        else:
            ink = [run.strokes[position] for position in chunk]
            yield is_math(ink, leaning + UNJOINED * (not alone), readers, alone), own


def loose_ends(run: Run | None) -> tuple[float, float]:
    """The log odds that the word before this run, and the one after it, are a part of it."""
    if not run or not run.formula or not run.formula.lines:
        return 0.0, 0.0
    first, last = run.formula.lines[0][0], run.formula.lines[-1][-1]
    start, end = run.formula.text_of(first), run.formula.text_of(last)
    return (
        LOOSE_END * (_needs_operand(start) and not first.parts and "arrow" not in start),
        LOOSE_END * (_wants_more(end) and not (end == "-" and last.parts) and "arrow" not in end),
    )


def without_debris(parts: Sequence[Part], read: Sequence[tuple[list[int], Run]]) -> list[Part]:
    """Beside a formula, a function's name or a sign belongs to it. On a line with no
    real word, all does."""
    texts = {
        min(indices[at] for at in token.strokes): token.text
        for indices, run in read
        for token in (run.tokens if run.kind == "text" else ())
        if token.strokes
    }
    kinds = [math for math, _ in parts]
    words = ["" if math else texts.get(indices[0], "") for math, indices in parts]
    if any(kinds) and all(not w or DEBRIS.fullmatch(w) or len(w) == 1 for w in words):
        return [(True, indices) for _, indices in parts]
    for at in [*range(len(parts)), *reversed(range(len(parts)))]:
        kinds[at] |= any(kinds[max(at - 1, 0) : at + 2]) and bool(SIGN.fullmatch(words[at]))
    return [(math, indices) for math, (_, indices) in zip(kinds, parts, strict=True)]


def _wants_more(symbol: str) -> bool:
    return role_of(symbol) in WANTS_MORE


def _needs_operand(symbol: str) -> bool:
    return role_of(symbol) in ("relation", "binary", "closing") and symbol not in ("-", r"\pm")


def _chunks(strokes: Sequence[Stroke], x_height: float) -> list[list[int]]:
    row = along_the_line([stroke.points for stroke in strokes], range(len(strokes)))
    gaps = row.gaps[:-1] / x_height
    cuts = np.flatnonzero(gaps > np.clip(0.5 * gaps.max(initial=0), *WORD_GAP)) + 1
    return [sorted(chunk.tolist()) for chunk in np.split(np.array(row.indices), cuts)]
