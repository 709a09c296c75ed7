"""Write prose and formulas in our own stroke alphabet, for the demo, the manual and tests."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np

from inkd.demo.glyphs import GLYPHS
from inkd.ink import Box, Points
from inkd.ink.geometry import path_length, resample

# Lengths are in the glyphs' grid, with y downward.
X_HEIGHT = 10.0
LETTER_GAP = 2.6
SYMBOL_GAP = 4.5
SPACE = 10.0
AXIS = -6.5
SCRIPT_SCALE = 0.58
SCRIPT_SHIFT = {"^": -11.5, "_": 5.0}
SLANT = 0.08
POINT_SPACING = 0.7


def write(text: str, origin: tuple[float, float] = (0, 0), size: float = 4.0) -> list[Points]:
    """One line of prose. `origin` is the left end of its baseline, `size` the height of an x."""
    strokes: list[Points] = []
    x = 0.0
    for character in text:
        if character == " ":
            x += SPACE
            continue
        strokes += _moved(_glyph(character), x, 0)
        x = Box.around(strokes).right + LETTER_GAP
    return _placed(strokes, origin, size)


def write_formula(
    latex: str, origin: tuple[float, float] = (0, 0), size: float = 4.0
) -> list[Points]:
    r"""One formula, placed as by `write`. It knows ^, _, braces, \frac and \sqrt."""
    return _placed(_row(iter(re.findall(r"\\[A-Za-z]+|\S", latex))), origin, size)


def _row(tokens: Iterator[str]) -> list[Points]:
    strokes: list[Points] = []
    base_right = 0.0
    for token in tokens:
        if token == "}":
            break
        if token in SCRIPT_SHIFT:
            script = [points * SCRIPT_SCALE for points in _atom(next(tokens), tokens)]
            strokes += _moved(script, base_right + 1.5, SCRIPT_SHIFT[token])
        else:
            x = Box.around(strokes).right + SYMBOL_GAP if strokes else 0.0
            strokes += _moved(_atom(token, tokens), x, 0)
            base_right = Box.around(strokes).right
    return strokes


def _atom(token: str, tokens: Iterator[str]) -> list[Points]:
    if token == "{":
        return _row(tokens)
    if token == r"\frac":
        return _fraction(_atom(next(tokens), tokens), _atom(next(tokens), tokens))
    if token == r"\sqrt":
        return _root(_atom(next(tokens), tokens))
    return _glyph(token)


def _fraction(above: list[Points], below: list[Points]) -> list[Points]:
    top, bottom = Box.around(above), Box.around(below)
    width = max(top.width, bottom.width) + 6
    return [
        *_moved(above, (width - top.width) / 2, AXIS - 4 - top.bottom),
        np.array([[0, AXIS], [width, AXIS - 0.3]]),
        *_moved(below, (width - bottom.width) / 2, AXIS + 4 - bottom.top),
    ]


def _root(inside: list[Points]) -> list[Points]:
    box = Box.around(inside)
    top, foot = box.top - 4.5, box.bottom + 2
    sign = np.array([[0, foot - 9], [4, foot], [8, top], [box.right + 15, top - 0.3]])
    return [sign, *_moved(inside, 12, 0)]


@cache
def _glyph(name: str) -> list[Points]:
    strokes = []
    for path in GLYPHS[name].split("|"):
        points = np.empty((0, 2))
        for run in path.split(";"):
            knots = np.array([pair.split(",") for pair in run.split()], dtype=np.float64)
            points = np.vstack([points, _glide(np.vstack([points[-1:], knots * (1, -1)]))])
        strokes.append(points)
    return strokes


def _glide(knots: Points) -> Points:
    """A smooth curve through the knots, by the four-point subdivision scheme."""
    for _ in range(3):
        ends = np.vstack([2 * knots[0] - knots[1], knots, 2 * knots[-1] - knots[-2]])
        between = (9 * (ends[1:-2] + ends[2:-1]) - ends[:-3] - ends[3:]) / 16
        knots = np.insert(knots, np.arange(1, len(knots)), between, axis=0)
    return knots


def _moved(strokes: list[Points], x: float, y: float) -> list[Points]:
    return [points + np.array([x, y]) for points in strokes]


def _placed(strokes: list[Points], origin: tuple[float, float], size: float) -> list[Points]:
    to_paper = np.array([[1, 0], [-SLANT, 1]]) * size / X_HEIGHT
    sampled = [resample(points, 3 + int(path_length(points) / POINT_SPACING)) for points in strokes]
    return _moved([points @ to_paper for points in sampled], *origin)
