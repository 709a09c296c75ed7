"""A symbol as the chain of steps that the `hmm` and `fsm` engines read."""

from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd.symbols.native import Floats

Codes: TypeAlias = NDArray[np.intp]

THINNEST = 0.25
"""Regions divide a box at least this wide and high, so that a bar's wobble is not magnified."""


class Chain(NamedTuple):
    """Of one outline or many; the steps run along the last axis, or the one before x and y."""

    angles: Floats
    places: Floats
    """From 0 to 1 across the symbol's box."""
    lifted: NDArray[np.bool_]

    @classmethod
    def of(cls, outlines: Floats) -> Self:
        points, lifted = outlines[..., :2], outlines[..., 2] > 0
        steps = np.diff(points, axis=-2)
        sides = np.maximum(np.ptp(points, axis=-2, keepdims=True), THINNEST)
        places = (points[..., 1:, :] - steps / 2) / sides + 0.5
        return cls(np.arctan2(steps[..., 1], steps[..., 0]), places, lifted[..., 1:])

    def directions(self, count: int) -> Codes:
        """Code 0 is to the right, and the others follow clockwise."""
        codes: Codes = np.rint(self.angles * (count / (2 * np.pi))).astype(np.intp) % count
        return codes

    def cells(self, count: int) -> Codes:
        """Column and row in a grid of `count` by `count`."""
        return (self.places * count).astype(np.intp).clip(0, count - 1)
