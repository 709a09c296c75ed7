"""Draw every mark: python -m benchmarks.marks_picture docs/images/marks.svg

The right half is whatever the proofreader makes of the left half.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.marks_draft import Draft
from inkd.demo.alphabet import write_formula
from inkd.ink import Box, Stroke
from inkd.ink.geometry import path_length, resample
from inkd.marks import proofread
from inkd.text import TextReader

COLUMNS = (42, 134, 210)
"""Where the marked and the corrected ink begin, and where the picture ends."""
INK, MARK, NEW = "#222", "#d22", "#16c"


def exponent() -> Draft:
    draft = Draft()
    draft.strokes = write_formula("y=x^2+1", (10, draft.top))
    draft.owners = [None] * len(draft.strokes)
    old = Box.around(draft.strokes[len(write_formula("y=x")) :][:1])
    return draft.scratch(old).write("3", old.left, old.top - 2, 2.4)


def examples() -> Iterator[tuple[str, Draft]]:
    yield "insert", Draft("a brwn fox").caret("br|wn").above("br|wn", "o", 7)
    yield "insert a word", Draft("a fox ran").caret("a|fox", over=True).above("a|fox", "red")
    yield (
        "at word start",
        Draft("we are able").caret("are|able", (0.8, 2)).above("are|able", "un", 8),
    )
    yield "at word end", Draft("she run home").caret("run|home", (2, 0.8)).above("run|home", "s", 8)
    yield "insert space", Draft("overthe moon").step("over|the")
    yield "", Draft("over themoon").upright("the|moon")
    yield "delete space", Draft("a note book").cup("note|book")
    yield "delete", Draft("my very old pen").pigtail("very")
    yield "", Draft("my very old pen").strike("very")
    yield "", Draft("my very old pen").scratch("very")
    yield "", Draft("my very old pen").cross("very")
    yield "replace", Draft("a blue pen").strike("blue").above("blue", "red", 9)
    yield "in a formula", exponent()
    yield "transpose", Draft("a pen red").wave("pen", "red")
    yield "move", Draft("now we can go").move("now", "can|go")


def polylines(
    strokes: Sequence[Stroke], shift: tuple[float, float], colours: dict[str, str]
) -> str:
    lines = []
    for stroke in strokes:
        points = resample(stroke.points, 2 + int(path_length(stroke.points) / 0.8)) + np.array(
            shift
        )
        pairs = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        colour = f' stroke="{colours[stroke.id]}"' if stroke.id in colours else ""
        lines.append(f'<polyline{colour} points="{pairs}"/>')
    return "\n".join(lines)


def picture() -> str:
    read_text, parts, y = TextReader().read, [], 2.0
    for name, draft in examples():
        page = draft.page()
        result = proofread(page, read_text=read_text)
        colours = {stroke: MARK for mark in result.marks for stroke in mark.strokes}
        colours |= {stroke: NEW for mark in result.marks for stroke in mark.inserted}
        box = Box.around(draft.strokes)
        drop = y - box.top
        parts.append(
            f'<text x="2" y="{draft.top + drop:.1f}" fill="#555" stroke="none">{name}</text>'
        )
        for left, strokes in zip(COLUMNS, (page.strokes, result.corrected.strokes), strict=False):
            parts.append(polylines(strokes, (left - 10, drop), colours))
        y += box.height + 4
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {COLUMNS[-1]} {y:.0f}" '
        'width="660">\n'
        '<rect width="100%" height="100%" fill="#fff"/>\n'
        f'<g fill="none" stroke="{INK}" stroke-width="0.45" stroke-linecap="round" '
        'stroke-linejoin="round" font-family="sans-serif" font-size="5">\n'
        + "\n".join(parts)
        + "\n</g></svg>\n"
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(picture(), encoding="utf-8")
