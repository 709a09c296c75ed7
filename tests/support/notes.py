"""Write lines that mix prose, formulas and the shapes of explicit control."""

import re

import numpy as np

from inkd.demo.alphabet import write, write_formula
from inkd.ink import Box, Page, Stroke
from inkd.ink.geometry import resample

SIZE = 4.0
SHAPES = {
    "⌜": [(0, -5), (0, -10), (5, -10)],
    "⌟": [(0, 5), (5, 5), (5, 0)],
    "\\": [(0, -7), (4, 1)],
    "•": [(0, -2), (0.6, -2.6), (1.2, -2), (0.6, -1.4), (0, -2), (0.8, -2.1)],
}


def path(*corners):
    return resample(np.array(corners, dtype=float), 40)


def line(text, x=20.0, y=40.0):
    """Words are prose, `$...$` is a formula, and the signs of SHAPES stand for themselves."""
    ink = []
    for word in re.findall(r"\$[^$]*\$|\S+", text):
        if word == "⌜⌜":
            strokes = [path(*SHAPES["⌜"]) + np.array([x + d, y + d - 2]) for d in (0, 2)]
        elif word in SHAPES:
            strokes = [path(*SHAPES[word]) + np.array([x, y])]
        elif word.startswith("$"):
            strokes = write_formula(word.strip("$"), (x, y), SIZE)
        else:
            strokes = write(word, (x, y), SIZE)
        ink += strokes
        x = Box.around(strokes).right + 1.5 * SIZE
    return ink


def lines(*texts, x=20.0, y=40.0, pitch=15.0):
    """Two leading spaces indent a line, and an empty text leaves a line free."""
    return [
        points
        for number, text in enumerate(texts)
        for points in line(text, x + 4 * (len(text) - len(text.lstrip())), y + number * pitch)
    ]


def underline(ink):
    box = Box.around(ink)
    return path((box.left, box.bottom + 1.5), (box.right, box.bottom + 1.8))


def frame(ink, room=3.0):
    left, top, right, bottom = np.add(Box.around(ink), (-room, -room, room, room))
    return path((left, top), (right, top), (right, bottom), (left, bottom), (left, top))


def ring(ink, room=2.5):
    box, turn = Box.around(ink), np.linspace(0, 2.1 * np.pi, 40)
    return np.c_[np.cos(turn), np.sin(turn)] * (max(box.width, box.height) / 2 + room) + box.centre


def house(x, y):
    shapes = [
        [(0, 20), (0, 50), (45, 50), (45, 20), (0, 20)],
        [(-3, 22), (22, 0), (48, 22)],
        [(18, 50), (18, 33), (28, 33), (28, 50)],
    ]
    return [path(*corners) + np.array([x, y]) for corners in shapes]


def page_of(ink):
    return Page([Stroke(points) for points in ink])


def outline(document):
    """Each block's kind and the text of its lines, with formulas between dollar signs."""

    def text(span):
        return f"${span.latex.replace(' ', '')}$" if hasattr(span, "latex") else span.text

    return [
        (block.kind, [" ".join(map(text, row.spans)) for row in block.lines])
        for block in document.blocks
    ]
