"""Part formulas that stand so close, one over the other, that they were taken for one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkd.ink import Stroke
from inkd.layout.features import Shapes
from inkd.layout.lines import line_of
from inkd.layout.neighbours import Floats
from inkd.layout.regions import Region
from inkd.reading.readers import Readers

FORMULA_ODDS = 2.0
BADLY_READ = 0.3
BETTER = 3.0
"""How many times likelier the two readings together must be than the one."""


def unstacked(
    region: Region, strokes: Sequence[Stroke], shapes: Shapes, odds: Floats, readers: Readers
) -> list[Region]:
    def confidence(indices: Sequence[int]) -> float:
        return readers.math([strokes[index] for index in indices]).confidence

    own = region.writing
    if len(own) < 4 or own != region.indices or odds[own].mean() < FORMULA_ODDS:
        return [region]
    halves = _at_the_widest_band(shapes, np.array(own))
    if not halves or (whole := confidence(own)) > BADLY_READ:
        return [region]
    if confidence(halves[0]) * confidence(halves[1]) < max(BETTER * whole, BADLY_READ**2):
        return [region]
    return [replace(region, place=line_of(shapes.ink, half), writing=half) for half in halves]


def _at_the_widest_band(shapes: Shapes, own: np.ndarray) -> list[list[int]]:
    """The strokes over and under a blank that runs right through. None runs along a fraction."""
    own = own[np.argsort(shapes.boxes[own, 1], kind="stable")]
    tops, bottoms = shapes.boxes[own, 1], np.maximum.accumulate(shapes.boxes[own, 3])
    blanks = (tops[1:] - bottoms[:-1])[1:-1]
    cut, letter = int(blanks.argmax()) + 2, shapes.letter_height(own)
    width, height = shapes.sides[own].T
    bars = own[(width > 4 * height) & (width > 0.6 * np.ptp(shapes.boxes[own][:, ::2]))]
    if blanks.max() < 0.1 * letter or len(bars):
        return []
    return [sorted(own[:cut].tolist()), sorted(own[cut:].tolist())]
