"""What a correction teaches about the writer's hand."""

from collections.abc import Sequence
from typing import TypeAlias

from inkd.document.model import Math, Span, Token
from inkd.ink import Box, Points, Stroke
from inkd.math import is_safe_latex
from inkd.reading.fixes import Fix, TokenFix
from inkd.reading.result import Reading

Lesson: TypeAlias = tuple[str, list[Points]]

SAME_LETTER = 0.4
"""Strokes belong to one letter when they share this much of the narrower one's width."""
LOOKS_LIKE = 0.02
"""How likely the replacement's label must have been for the old ink to count as a misreading."""


def lessons_of(reading: Reading, fix: Fix) -> list[Lesson]:
    """The symbol that a fix names, or the letters of its word where they stand apart."""
    if not isinstance(fix, TokenFix) or not (strokes := _ink(reading, fix.strokes)):
        return []
    if word_of(reading, fix) is None:
        return [(fix.text, strokes)] if fix.text.strip() and is_safe_latex(fix.text) else []
    letters, groups = fix.text.replace(" ", ""), _letter_groups(strokes)
    if len(groups) != len(letters):
        return []
    pairs = zip(letters, groups, strict=True)
    return [(letter, ink) for letter, ink in pairs if letter.isascii() and letter.isalnum()]


def word_of(reading: Reading, fix: Fix) -> Lesson | None:
    """The text and the ink of a fix in prose. None for a fix in a formula."""
    if not isinstance(fix, TokenFix):
        return None
    found = _tokens_on(reading, fix.strokes)
    if not found or any(isinstance(span, Math) for span, _ in found):
        return None
    return fix.text, _ink(reading, fix.strokes)


def lessons_of_marks(reading: Reading, before: Reading | None = None) -> list[Lesson]:
    """Symbols that the writer struck out and wrote again because they were misread.

    Most replacements are a change of mind, which teaches nothing. The intent is clear only where
    `before`, a reading from before the mark, took the old ink for one symbol and hesitated over
    the very label that the new ink now has.
    """
    lessons: list[Lesson] = []
    for mark in reading.marks if before else ():
        if before is None or mark.kind != "replace" or mark.state != "applied":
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
    strokes: list[Stroke] = [one for one in reading.corrected.strokes if one.id in named]
    return [stroke.points for stroke in strokes] if len(strokes) == len(named) else []


def _letter_groups(strokes: Sequence[Points]) -> list[list[Points]]:
    groups: list[tuple[Box, list[int]]] = []
    boxes = [Box.around([points]) for points in strokes]
    for index in sorted(range(len(strokes)), key=lambda at: boxes[at].left):
        box = boxes[index]
        if groups:
            last, members = groups[-1]
            shared = min(last.right, box.right) - box.left
            if shared >= SAME_LETTER * min(last.width, box.width):
                groups[-1] = last.union(box), [*members, index]
                continue
        groups.append((box, [index]))
    return [[strokes[index] for index in sorted(members)] for _, members in groups]
