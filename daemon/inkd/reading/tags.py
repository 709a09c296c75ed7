"""The written tags of Öksüz, Güdükbay and Çetin (2007, Table 1).

A tag is an angle and a letter, written as one word. It counts only when its partner is on the
page too, and an opening tag never counts straight after an operand, so `x<a` stays a formula.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from inkd.ink import Box, Points, Stroke
from inkd.layout.features import Shapes
from inkd.layout.neighbours import Floats
from inkd.layout.signs import angle_direction, is_backslash, is_sharp
from inkd.layout.stretches import Row, along_the_line
from inkd.reading.readers import Readers
from inkd.reading.scopes import Scope, ScopeKind

KINDS: dict[str, ScopeKind] = {
    "a": "array",
    "c": "citation",
    "e": "equation",
    "i": "item",
    "s": "section",
}
LOOK_ALIKES = {"5": "s", r"\alpha": "a", r"\subset": "c", r"\ell": "e"}
ANGLES = ("<", ">", r"\langle", r"\rangle")
LEAST_CHANCE = 0.04
LIKELY_PAIR = 0.2
"""The least product of the votes for one letter in the opening and in the closing tag."""
UNDOTTED = 0.7
"""Any upright stroke gets some votes as an `i`. Without a dot it needs this many."""
SET_APART = 1.5
"""The blank on each side of a tag is this many times the one inside it, at least."""
NARROWEST_BLANK = 0.45  # of the angle's size
MOST_LETTER_STROKES = 3


class Tag(NamedTuple):
    opens: bool
    line: int
    first: int
    stop: int
    """Its strokes are `first` to `stop` - 1 of its line, from the left."""


def find_tags(
    shapes: Shapes, lines: Sequence[Sequence[int]], odds: Floats, readers: Readers
) -> list[Scope]:
    """`lines` are in reading order, and `odds` says how much each stroke looks like mathematics."""
    ink, directions = shapes.ink, angle_direction(shapes)
    if directions.min() >= 0 or directions.max() <= 0:
        return []
    rows = [along_the_line(ink, line) for line in lines]
    tags = [tag for at, row in enumerate(rows) for tag in _candidates(ink, at, row, directions)]
    # Closing tags are the rarer shape, so most pages are done with after a look at those.
    if not any(_is_tag(ink, _strokes(rows, tag), readers) for tag in tags if not tag.opens):
        return []

    scopes: list[Scope] = []
    waiting: dict[str, tuple[Tag, float]] = {}
    previous = None
    for tag in tags:
        strokes = _strokes(rows, tag)
        votes = _letters(ink, strokes, readers) if _is_tag(ink, strokes, readers) else {}
        # What is open makes its letter the likely one.
        likely = [
            x
            for x in votes
            if tag.opens or (x in waiting and votes[x] * waiting[x][1] > LIKELY_PAIR)
        ]
        if not likely:
            continue
        letter = max(likely, key=votes.__getitem__)
        if tag.opens:
            follows_tag = previous and (previous.line, previous.stop) == (tag.line, tag.first)
            if follows_tag or not _follows_operand(ink, rows[tag.line], tag, odds, readers):
                waiting[letter], previous = (tag, votes[letter]), tag
        else:
            opening, previous = waiting.pop(letter)[0], tag
            taken = {sign for scope in scopes for sign in scope.signs}
            pieces = [
                [index for index in piece if index not in taken]
                for piece in _between(rows, opening, tag)
            ]
            if pieces := [piece for piece in pieces if piece]:
                found = _scopes(KINDS[letter], pieces, scopes, ink, readers)
                found[0].signs += _strokes(rows, opening) + strokes
                scopes += found
    return scopes


def _strokes(rows: Sequence[Row], tag: Tag) -> list[int]:
    return rows[tag.line].indices[tag.first : tag.stop]


def _between(rows: Sequence[Row], opening: Tag, closing: Tag) -> Iterator[list[int]]:
    for line in range(opening.line, closing.line + 1):
        first = opening.stop if line == opening.line else 0
        yield rows[line].indices[first : closing.first if line == closing.line else None]


def _candidates(ink: Sequence[Points], line: int, row: Row, directions: Points) -> Iterator[Tag]:
    for at in np.flatnonzero(directions[row.indices[:-1]]).tolist():
        size = float(np.ptp(ink[row.indices[at]], axis=0).max())
        blank = max(SET_APART * row.gaps[at], NARROWEST_BLANK * size)
        if not 0 < row.gaps[at] < 1.2 * size or (at and row.gaps[at - 1] < blank):
            continue
        after = np.flatnonzero(row.gaps[at + 1 : at + 1 + MOST_LETTER_STROKES] >= blank)
        if len(after):
            stop = at + 2 + int(after[0])
            if Box.around(ink[index] for index in row.indices[at + 1 : stop]).width < 2.2 * size:
                yield Tag(bool(directions[row.indices[at]] < 0), line, at, stop)


def _is_tag(ink: Sequence[Points], strokes: Sequence[int], readers: Readers) -> bool:
    if not is_sharp(angle := ink[strokes[0]]):
        token = readers.symbols_in([angle])[:1]
        votes = [(t.text, t.confidence) for t in token]
        votes += [(other.text, other.confidence) for t in token for other in t.alternatives]
        if sum(vote for label, vote in votes if label in ANGLES) < LEAST_CHANCE:
            return False
    return bool(_letters(ink, strokes, readers))


def _letters(ink: Sequence[Points], strokes: Sequence[int], readers: Readers) -> dict[str, float]:
    """Both readers vote, since neither has seen many letters that follow an angle."""
    votes = dict.fromkeys(KINDS, 0.0)
    for label, confidence in readers.opinions([ink[index] for index in strokes[1:]]):
        if (letter := LOOK_ALIKES.get(label, label).lower()) in votes:
            votes[letter] += confidence
    if len(strokes) == 2 and votes["i"] < UNDOTTED:
        del votes["i"]
    return {letter: vote for letter, vote in votes.items() if vote >= LEAST_CHANCE}


def _follows_operand(
    ink: Sequence[Points], row: Row, tag: Tag, odds: Floats, readers: Readers
) -> bool:
    if tag.first == 0:
        return False
    size = float(np.ptp(ink[row.indices[tag.first]], axis=0).max())
    blanks = np.flatnonzero(row.gaps[: tag.first - 1] > NARROWEST_BLANK * size)
    word = row.indices[int(blanks[-1]) + 1 if len(blanks) else 0 : tag.first]
    strokes = [ink[index] for index in sorted(word)]
    if odds[word].mean() < 0 and len(readers.text([Stroke(s) for s in strokes]).text) > 1:
        return False
    symbols = readers.symbols_in(strokes)
    return not symbols or symbols[-1].text not in ("=", "+", "-", "(", "[", ":", ".", ",")


def _scopes(
    kind: ScopeKind,
    pieces: list[list[int]],
    inner: Sequence[Scope],
    ink: Sequence[Points],
    readers: Readers,
) -> list[Scope]:
    """`pieces` holds what each line has between the two tags, from left to right."""
    contents = [index for piece in pieces for index in piece]
    if kind not in ("item", "array"):
        return [Scope(kind, contents)]
    nested = {index for scope in inner for index in scope.contents}
    slashes = {
        index
        for piece in pieces
        for index in piece
        if index not in nested and is_backslash(ink, index, piece)
    }
    if kind == "item":
        parts = _split(contents, slashes) if slashes else pieces
        scopes = [Scope(kind, part) for part in parts] or [Scope(kind, [])]
        scopes[0].signs += sorted(slashes)
        return scopes

    lines: list[list[int]] = []
    for piece in pieces:  # wide blanks between the cells may have broken a row in two
        level = lines and Box.around(ink[i] for i in piece).centre[1] < (
            Box.around(ink[i] for i in lines[-1]).bottom
        )
        lines = [*lines[:-1], lines[-1] + piece] if level else [*lines, piece]
    rows = [row for line in lines for row in _split(line, slashes)]
    commas = {index for row in rows for index in _commas(row, ink, readers)}
    cells = [[sorted(cell) for cell in _split(row, commas)] for row in rows]
    signs = slashes | commas
    return [Scope(kind, [i for i in contents if i not in signs], sorted(signs), cells)]


def _split(indices: Sequence[int], separators: set[int]) -> list[list[int]]:
    return [list(part) for cut, part in groupby(indices, separators.__contains__) if not cut]


def _commas(row: Sequence[int], ink: Sequence[Points], readers: Readers) -> Iterator[int]:
    """The strokes of the commas that are outside all brackets."""
    indices, depth = sorted(row), 0
    for token in readers.symbols_in([ink[index] for index in indices]):
        depth += (token.text in ("(", "[", r"\{")) - (token.text in (")", "]", r"\}"))
        if token.text == "," and depth <= 0:
            yield from (indices[at] for at in token.strokes)
