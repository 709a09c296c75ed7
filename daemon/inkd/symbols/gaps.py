"""How widely a writer spaces letters, words and lines (Dimitriadis and López Coronado, 1995)."""

from collections.abc import Sequence

import msgspec
import numpy as np

from inkd.ink import Points


class Gaps(msgspec.Struct, frozen=True):
    """Distances as multiples of `unit`, so that they hold for any size of writing."""

    symbol: float
    """The usual blank between two letters of a word."""
    word: float
    """A blank wider than this is a space."""
    line: float
    """From one line down to the next."""

    @staticmethod
    def unit(strokes: Sequence[Points]) -> float:
        """The median height of the strokes."""
        return float(np.median([np.ptp(stroke[:, 1]) for stroke in strokes]))
