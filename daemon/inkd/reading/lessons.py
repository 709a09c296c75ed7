"""What a correction teaches about the writer's hand."""

from collections.abc import Sequence
from typing import TypeAlias

from inkd.document.model import Math, Span, Token
from inkd.ink import Points
from inkd.math.own_commands import is_teachable
from inkd.reading.fixes import Fix, TokenFix
from inkd.reading.result import Reading

Lesson: TypeAlias = tuple[str, list[Points]]

LOOKS_LIKE = 0.02
"""How likely the replacement's label must have been for the old ink to count as a misreading."""


def lessons_of(reading: Reading, fix: Fix) -> list[Lesson]:
    """The symbol that a fix in a formula teaches. A fix in prose teaches a whole word instead."""
    if not isinstance(fix, TokenFix) or word_of(reading, fix) or not fix.text.strip():
        return []
    strokes = _ink(reading, fix.strokes)
    return [(fix.text, strokes)] if strokes and is_teachable(fix.text) else []


def word_of(reading: Reading, fix: Fix) -> Lesson | None:
    """The text and the ink of a fix in prose. None for a fix in a formula."""
    if not isinstance(fix, TokenFix):
        return None
    found = _tokens_on(reading, fix.strokes)
    if not found or any(isinstance(span, Math) for span, _ in found):
        return None
    return fix.text, _ink(reading, fix.strokes)


def lessons_of_marks(reading: Reading, before: Reading) -> list[Lesson]:
    """Symbols that the writer struck out and wrote again because they were misread.

    Most replacements are a change of mind, which teaches nothing. The intent is clear only where
    `before`, a reading from before the mark, took the old ink for one symbol and hesitated over
    the very label that the new ink now has.
    """
    lessons: list[Lesson] = []
    for mark in reading.marks:
        if mark.kind != "replace" or mark.state != "applied":
            continue
        old, new = _tokens_on(before, mark.target), _tokens_on(reading, mark.inserted)
        if len(old) != 1 or len(new) != 1 or not isinstance(new[0][0], Math):
            continue
        was, now = old[0][1], new[0][1]
        hesitated = any(a.text == now.text and a.confidence >= LOOKS_LIKE for a in was.alternatives)
        whole = set(was.strokes) == set(mark.target) and set(now.strokes) == set(mark.inserted)
        if hesitated and whole and not now.doubtful:
            lessons.append((now.text, _ink(before, mark.target)))
    return lessons


def _tokens_on(reading: Reading, ids: Sequence[str]) -> list[tuple[Span, Token]]:
    named = set(ids)
    return [(s, token) for _, s, token in reading.document.tokens() if named & set(token.strokes)]


def _ink(reading: Reading, ids: Sequence[str]) -> list[Points]:
    named = set(ids)
    strokes = [one for one in reading.corrected.strokes if one.id in named]
    return [stroke.points for stroke in strokes] if len(strokes) == len(named) else []
