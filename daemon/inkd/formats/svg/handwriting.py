"""Which of a drawing's lines are handwriting. SVG does not say, so their looks must."""

from statistics import median
from typing import NamedTuple

import numpy as np

from inkd.formats.common.collector import Collector
from inkd.formats.common.numbers import Values
from inkd.formats.svg.coordinates import Size

WHITE = ("white", "#fff", "#ffffff", "#ffffffff", "rgb(255,255,255)", "rgb(100%,100%,100%)")

_HIGHLIGHTER_OPACITY = 0.75
_HIGHLIGHTER_PENS = 2.5
_RULE_SPAN = 0.9
"""The share of the sheet that a printed rule crosses."""
_FEWEST_RULES = 8
_FEWEST_SEGMENTS = 6
"""More than the sides of a box that was drawn line by line."""


class Line(NamedTuple):
    points: Values
    colour: str
    width: float
    opacity: float
    stroke_id: str


def handwriting(lines: list[Line], sheet: Size | None, ink: Collector) -> list[Values]:
    if sheet:
        rules = [_is_rule(line.points, sheet) for line in lines]
        if sum(rules) >= _FEWEST_RULES:
            ink.warn("left out the ruling of the paper")
            lines = [line for line, is_rule in zip(lines, rules, strict=True) if not is_rule]
    # White lines rub out, unless the writing itself is white.
    coloured = [line for line in lines if line.colour not in WHITE]
    if len(lines) > len(coloured) > len(lines) / 2:
        ink.warn("left out white lines, as an eraser's")
        lines = coloured
    if opaque := [line.width for line in lines if line.opacity > _HIGHLIGHTER_OPACITY]:
        broad = _HIGHLIGHTER_PENS * median(opaque)
        lines = [
            line for line in lines if line.opacity > _HIGHLIGHTER_OPACITY or line.width < broad
        ]
    return _joined([line.points for line in lines])


def _is_rule(points: Values, sheet: Size) -> bool:
    if len(points) != 2:
        return False
    across, down = np.abs(points[1] - points[0]) / sheet
    return bool(min(across, down) < 1e-6 and max(across, down) > _RULE_SPAN)


def _joined(polylines: list[Values]) -> list[Values]:
    """To vary its width, a stroke is often exported as a chain of short paths, end to end."""
    chains: list[list[Values]] = []
    for points in polylines:
        if chains and (chains[-1][-1][-1] == points[0]).all():
            chains[-1].append(points)
        else:
            chains.append([points])
    strokes = []
    for chain in chains:
        if sum((link[0] != link[-1]).any() for link in chain) < _FEWEST_SEGMENTS:
            strokes += chain
        else:
            strokes.append(np.concatenate([chain[0], *(link[1:] for link in chain[1:])]))
    return strokes
