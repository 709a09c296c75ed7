"""Where a formula ends and its sentence goes on. The formula's own syntax knows best."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from inkd.ink import Points, Stroke
from inkd.layout.neighbours import Floats
from inkd.layout.stretches import along_the_line
from inkd.math.signs import role_of
from inkd.reading.judging import DECLARED, RARE_WORD, SURE_MATH, UNSURE_PROSE, is_math, spells_word
from inkd.reading.readers import Readers
from inkd.reading.runs import Run

Part: TypeAlias = tuple[bool, list[int]]
"""Whether it is mathematics, and its strokes in writing order."""

WORD_GAP = (0.55, 1.1)
"""In x-heights: the least and the most that it takes to set a word off from a formula."""
OUTSIDE = 1.25
UNJOINED = -2.5
"""The log odds of mathematics, for an operand that no operator joins to the rest."""
LOOSE_END = 3.5
"""The same for a word beside a formula that lacks an operand there."""
SET_OFF, LONE_STROKES = 2.0, 4
"""The same for a few strokes that were read as part of a word, and stand a whole space from it."""
WANTS_MORE = ("relation", "binary", "function", "large", "opening")
SIGN = re.compile(r"[=+<>]|(sin|cos|tan|log|ln|lim|exp)")
DEBRIS = re.compile(rf"({SIGN.pattern}).?|d[a-z]|[\W\d]+")


def without_words(
    run: Run, indices: list[int], odds: Floats, x_height: float, readers: Readers, alone: bool
) -> Iterator[Part]:
    """A formula's strokes from left to right, with the words that strayed into it set apart."""
    chunks, gaps = _chunks(run.strokes, x_height)
    if len(chunks) == 1 or not run.formula or len(run.formula.lines) != 1:
        yield True, indices
        return
    row = [run.tokens[node.token] for node in run.formula.lines[0]]
    symbols = [[t.text for t in row if not set(t.strokes).isdisjoint(chunk)] for chunk in chunks]
    for at, chunk in enumerate(chunks):
        own, ink = [indices[n] for n in chunk], [run.strokes[n] for n in chunk]
        end = {0: 0, len(chunks) - 1: len(chunks) - 2}.get(at)
        # At an end of the formula, behind a blank that is wider than any within it.
        outside = (
            not alone
            and end is not None
            and gaps[end] > max(WORD_GAP[1], OUTSIDE * np.delete(gaps, end).max(initial=0))
        )
        before = symbols[at - 1][-1:] if at else []
        after = symbols[at + 1][:1] if at + 1 < len(chunks) else []
        joined = any(map(_wants_more, before + symbols[at][-1:])) or not symbols[at]
        joined |= any(map(_needs_operand, after + symbols[at][:1]))
        joined |= not outside and "-" in after + symbols[at][:1]
        # A lone symbol within a formula is no word, nor is a lone bracket anywhere.
        joined |= (
            len(symbols[at]) == 1
            and len(chunk) < 4
            and (
                end is None
                or role_of(symbols[at][0]) == "bar"
                or (symbols[at] == ["a"] and not outside)
            )
        )
        leaning = float(odds[own].mean()) + UNJOINED * (outside + (not alone) - 2 * joined)
        spelling = "".join(t.text for t in run.tokens if not set(t.strokes).isdisjoint(chunk))
        full_stop = at == 0 and not alone and spelling in (".", ",", r"\cdot")
        if odds[own].mean() > DECLARED:
            yield True, own
        elif full_stop or spells_word(spelling, leaning + UNJOINED * outside, readers):
            yield False, own
        elif joined or leaning >= SURE_MATH:
            yield True, own
        else:
            yield is_math(ink, leaning, readers, alone), own


def passed_over(
    word: list[int], strokes: Sequence[Stroke], odds: Floats, space: float, readers: Readers
) -> list[Part]:
    """The text reader leaves out a symbol that it does not know, or joins it to the next word."""
    if len(word) < 2 or odds[word].max() + SET_OFF <= UNSURE_PROSE:
        return [(False, word)]
    row = along_the_line([strokes[index].points for index in word], range(len(word)))
    if row.gaps[:-1].max() < space:
        return [(False, word)]
    parts = []
    for chunk in np.split(np.array(word)[row.indices], np.flatnonzero(row.gaps[:-1] >= space) + 1):
        own = sorted(chunk.tolist())
        ink, leaning = [strokes[index] for index in own], float(odds[own].mean()) + SET_OFF
        small = len(own) <= LONE_STROKES and max(one.box.height for one in ink) > 0.3 * space
        parts.append(
            (small and leaning > UNSURE_PROSE and is_math(ink, leaning, readers, False), own)
        )
    return parts


def loose_ends(run: Run | None) -> tuple[float, float]:
    """The log odds that the word before this run, and the one after it, are a part of it."""
    if not run or not run.formula or not run.formula.lines:
        return 0.0, 0.0
    first, last = run.formula.lines[0][0], run.formula.lines[-1][-1]
    start, end = run.formula.text_of(first), run.formula.text_of(last)
    return (
        _pull(start) * (_needs_operand(start) and not first.parts),
        _pull(end) * (_wants_more(end) and not (end == "-" and last.parts)),
    )


def _pull(symbol: str) -> float:
    """Arrows point at words as well."""
    return LOOSE_END / 3 if "arrow" in symbol else LOOSE_END


def without_debris(
    parts: Sequence[Part], read: Sequence[tuple[list[int], Run]], readers: Readers
) -> list[Part]:
    """Beside a formula, a function's name or a sign belongs to it. On a line with no
    real word, all does."""
    texts = {
        indices[at]: token.text
        for indices, run in read
        for token in (run.tokens if run.kind == "text" else ())
        for at in token.strokes
    }
    kinds = [math for math, _ in parts]
    words = [
        "" if math else " ".join(dict.fromkeys(texts.get(index, "") for index in indices))
        for math, indices in parts
    ]

    def is_debris(word: str) -> bool:
        least = {2: RARE_WORD, 3: RARE_WORD / 10}.get(len(word), 0)
        rare = readers.lexicon.frequency(word.lower()) < least
        return rare or len(word) <= 1 or bool(DEBRIS.fullmatch(word))

    if any(kinds) and all(map(is_debris, words)):
        return [(True, indices) for _, indices in parts]
    for at in [*range(len(parts)), *reversed(range(len(parts)))]:
        kinds[at] |= any(kinds[max(at - 1, 0) : at + 2]) and bool(SIGN.fullmatch(words[at]))
    return [(math, indices) for math, (_, indices) in zip(kinds, parts, strict=True)]


def _wants_more(symbol: str) -> bool:
    return role_of(symbol) in WANTS_MORE


def _needs_operand(symbol: str) -> bool:
    return role_of(symbol) in ("relation", "binary", "closing") and symbol not in ("-", r"\pm")


def _chunks(strokes: Sequence[Stroke], x_height: float) -> tuple[list[list[int]], Points]:
    """The strokes between wide blanks, and those blanks in x-heights."""
    row = along_the_line([stroke.points for stroke in strokes], range(len(strokes)))
    gaps = row.gaps[:-1] / x_height
    wide = np.flatnonzero(gaps > np.clip(0.5 * gaps.max(initial=0), *WORD_GAP))
    return [sorted(part.tolist()) for part in np.split(np.array(row.indices), wide + 1)], gaps[wide]
