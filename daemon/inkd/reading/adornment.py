"""Bullets and numbers, underlines and boxes: what they do to the line that was read."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from inkd.ink import Box, Stroke
from inkd.layout.neighbours import Floats
from inkd.layout.roles import Role
from inkd.layout.stretches import Row
from inkd.reading.readers import Readers
from inkd.reading.runs import Run

BULLET = "•"
BULLET_SIGNS = ("-", "*", ".", r"\cdot", r"\bullet", r"\circ", r"\rightarrow")
NUMBERING = re.compile(r"\(?(\d{1,2}|[a-h]|[ivx]{1,4})\)|\d{1,2}\.")
MISREAD_NUMBERING = str.maketrans("lI|Oo,", "11100.")
MOST_MARKER_STROKES, MOST_RINGED_STROKES, MOST_BULLET_STROKES = 8, 4, 4
MARKER_BLANK = 0.4  # x-heights
HEADING_WORDS = 12
HEADING_UNDERLINED = 0.6
"""The share of a line's width that must be underlined for it to be a heading."""


def find_marker(
    strokes: Sequence[Stroke], row: Row, roles: Floats, x_height: float, readers: Readers
) -> tuple[str | None, int]:
    """The bullet or number that a line begins with, and how many strokes from the left it takes."""
    chances = np.exp(roles[row.indices[:MOST_MARKER_STROKES], Role.MARKER])
    ends = np.flatnonzero(
        row.gaps[: len(row.indices) - 1][: len(chances)] > MARKER_BLANK * x_height
    )
    if not len(ends):
        return None, 0
    count = int(ends[np.cumsum(chances - 0.4)[ends].argmax()]) + 1
    chance = float(chances[:count].mean())
    if chance < 0.5:
        return None, 0
    followed_by_formula = roles[row.indices[count], Role.MATH] > np.log(0.5)
    if followed_by_formula and row.gaps[count - 1] < 1.5 * row.gaps[count:-1][:3].max(initial=0):
        return None, 0  # the `1.` of 1.5, or a sign
    ink = [strokes[index] for index in sorted(row.indices[:count])]
    box = Box.around(stroke.points for stroke in ink)
    if box.height > 0.9 * x_height:
        runs = readers.text(ink), readers.math(ink)
        readings = [run.text.replace(" ", "") for run in runs]
        readings += [other.text for token in runs[0].tokens[:1] for other in token.alternatives]
        for reading in (*readings, *(text.translate(MISREAD_NUMBERING) for text in readings)):
            if NUMBERING.fullmatch(reading):
                return reading, count
        if "*" not in readings and r"\ast" not in readings and box.height > 1.2 * x_height:
            return None, 0
    if count > MOST_BULLET_STROKES or (
        count > 1 and box.width > 1.5 * box.height and followed_by_formula
    ):
        return None, 0
    if box.width > 2 * box.height and followed_by_formula:
        return (BULLET, count) if row.gaps[count - 1] > 2 * box.width else (None, 0)  # or a minus
    return BULLET, count


def ringed_marker(ink: Sequence[Stroke], readers: Readers) -> str | None:
    """A number or a letter in a ring, with which a line begins."""
    if len(ink) > MOST_RINGED_STROKES:
        return None
    readings = (run.text.replace(" ", "") for run in (readers.math(ink), readers.text(ink)))
    markers = (f"({reading.translate(MISREAD_NUMBERING)})" for reading in readings)
    return next(filter(NUMBERING.fullmatch, markers), None)


def leading_marker(runs: Sequence[Run]) -> tuple[str | None, list[Run]]:
    """A marker that the stroke classifier missed, and that was read as the first word."""
    first = runs[0]
    if first.text in BULLET_SIGNS and [run.kind for run in runs[:2]] == ["math", "text"]:
        return BULLET, list(runs[1:])
    if first.kind == "text" and len(first.tokens) > 1:
        word = first.tokens[0].text
        if word in ("-", "*") or (NUMBERING.fullmatch(word) and word[0] != "0"):
            marker = word if len(word) > 1 else BULLET
            return marker, [first.with_words(first.tokens[1:]), *runs[1:]]
    return None, list(runs)


def is_heading(runs: Sequence[Run], rules: Sequence[Box], line: Box) -> bool:
    words = sum(len(run.tokens) for run in runs if run.kind == "text")
    prose = sum(len(run.strokes) * (2 if run.kind == "text" else -1) for run in runs) > 0
    return prose and words <= HEADING_WORDS and _covered(line, rules) >= HEADING_UNDERLINED


def adorned(runs: Sequence[Run], rules: Sequence[Box], boxes: Sequence[Box]) -> list[Run]:
    if not rules and not boxes:
        return list(runs)

    def style(strokes: Sequence[Stroke]) -> tuple[bool, bool]:
        box = Box.around(stroke.points for stroke in strokes)
        return _covered(box, rules) > 0.5, _covered(box, boxes) > 0.5

    styled = []
    for run in runs:
        if run.kind == "text":
            looks = [style(run.strokes_of(token) or run.strokes) for token in run.tokens]
            words = groupby(zip(looks, run.tokens, strict=True), lambda pair: pair[0])
            parts = [(run.with_words([word for _, word in pairs]), look) for look, pairs in words]
        else:
            parts = [(run, style(run.strokes))]
        styled += [replace(part, underlined=look[0], boxed=look[1]) for part, look in parts]
    return styled


def _covered(box: Box, others: Sequence[Box]) -> float:
    """The share of the box's width that any of the others spans."""
    if not others:
        return 0.0
    x, (left, _, right, _) = np.linspace(box.left, box.right, 21)[:, None], np.array(others).T
    return float(((left <= x) & (x <= right)).any(axis=1).mean())
