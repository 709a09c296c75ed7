"""Read one line in which prose and formulas may alternate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from inkd.ink import Box, Stroke
from inkd.layout.neighbours import Floats
from inkd.layout.stretches import Stretch
from inkd.reading.boundaries import Part, loose_ends, passed_over, without_debris, without_words
from inkd.reading.judging import UNSURE_PROSE, is_math, is_suspect, side_by_side
from inkd.reading.readers import Readers
from inkd.reading.runs import Run
from inkd.tokens import Alternative, Token

FORMULA_BLANK = 2.5
"""The blank, in x-heights, that stands in for a formula when the prose round it is read."""
NUMBER_ODDS = -2.0
"""Above these odds, a number next to a formula is a part of it."""
SPACE = 1.2  # x-heights
VARIABLE, NUMBER = re.compile(r"[b-zB-HJ-Z]"), re.compile(r"\W*\d[\W\d]*")
PUNCTUATION = re.compile(r"[.,;:!?)]+$")


def read_stretches(
    strokes: Sequence[Stroke],
    stretches: Sequence[Stretch],
    odds: Floats,
    x_height: float,
    readers: Readers,
) -> list[Run]:
    """The stroke classifier proposes, and the readers overrule it word by word."""

    def ink(indices: Sequence[int]) -> list[Stroke]:
        return [strokes[index] for index in indices]

    def read(parts: Sequence[Part]) -> list[tuple[list[int], Run]]:
        joined = [
            (math, sorted({index for _, indices in alike for index in indices}))
            for math, alike in groupby(parts, lambda part: part[0])
        ]
        texts = [ink(indices) for math, indices in joined if not math]
        prose = iter(_read_together(texts, x_height, readers))
        return [(at, readers.math(ink(at)) if math else next(prose)) for math, at in joined]

    def proposed(stretch: Stretch) -> Iterator[Part]:
        own = ink(stretch.indices)
        if stretch.odds > 0 and is_math(own, stretch.odds, readers, alone):
            run = readers.math(own)
            yield from without_words(run, stretch.indices, odds, x_height, readers, alone)
        else:
            yield False, stretch.indices

    def reconsidered(indices: list[int], run: Run, pulls: tuple[float, float]) -> Iterator[Part]:
        """`pulls` are what the formulas on its left and right add to the odds of the next word."""
        tokens = _unshared(run.tokens)
        words = [sorted(indices[at] for at in token.strokes) for token in tokens]
        if run.kind != "text" or sorted(i for word in words for i in word) != indices:
            yield run.kind != "text", indices
            return
        whole, leaning = len(first) == 1, float(odds[indices].mean())
        brief = len(words) > 1 and is_suspect(run.tokens, leaning, run.confidence, whole)
        if brief and is_math(ink(indices), leaning, readers, whole):
            yield True, indices
            return
        space = _usual_space(run, x_height) if has_math else 0.0
        for at, (word, token) in enumerate(zip(words, tokens, strict=True)):
            pull = pulls[0] * (at == 0) + pulls[1] * (at == len(words) - 1)
            leaning, lone = float(odds[word].mean()) + pull, whole and len(words) == 1
            # A word that was taken out of a formula stays out, unless the formula needs it.
            suspect = is_suspect([token], leaning, token.confidence, lone)
            suspect &= pull > 0 or word[0] not in taken_out
            operand = pull > 0 and leaning > UNSURE_PROSE and VARIABLE.fullmatch(token.text)
            beside = (at == 0 and indices is not first[0][0]) or (
                at == len(words) - 1 and indices is not first[-1][0]
            )
            number = beside and leaning > NUMBER_ODDS and NUMBER.fullmatch(token.text)
            if operand or number or (suspect and is_math(ink(word), leaning, readers, lone)):
                yield True, word
            elif has_math and len(words) > 1:
                yield from passed_over(word, strokes, odds, space, readers)
            else:
                yield False, word

    alone = len(stretches) == 1
    parts = [part for stretch in stretches for part in proposed(stretch)]
    taken_out = {index for s in stretches if s.odds > 0 for index in s.indices}
    first, has_math = read(parts), any(math for math, _ in parts)
    if not any(run.reason for _, run in first):
        ends = [loose_ends(run) for run in (None, *(run for _, run in first), None)]
        parts = [
            part
            for at, (indices, run) in enumerate(first)
            for part in reconsidered(indices, run, (ends[at][1], ends[at + 2][0]))
        ]
        first = read(without_debris(parts, first, readers))
    return [part for _, run in first for part in side_by_side(run, readers)]


def _unshared(tokens: Sequence[Token]) -> list[Token]:
    """Words that one stroke joins count as one."""
    joined: list[Token] = []
    for token in tokens:
        if joined and not set(joined[-1].strokes).isdisjoint(token.strokes):
            last = joined.pop()
            strokes = tuple({*last.strokes, *token.strokes})
            token = replace(token, text=f"{last.text} {token.text}", strokes=strokes)
        joined.append(token)
    return joined


def _usual_space(run: Run, x_height: float) -> float:
    """The least blank that parts words in this hand."""
    words = [[stroke.box for stroke in run.strokes_of(token)] for token in run.tokens]
    blanks = [
        min(box.left for box in right) - max(box.right for box in left)
        for left, right in pairwise(filter(None, words))
    ]
    return max(SPACE * x_height, 0.8 * median(blanks or [0.0]))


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
