"""How widely a writer spaces letters, words and lines (Dimitriadis and López Coronado, 1995)."""

import math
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

    def __post_init__(self) -> None:
        if not all(0 <= gap < math.inf for gap in (self.symbol, self.word, self.line)):
            raise ValueError("a gap is negative or endless")

    def __str__(self) -> str:
        return f"letters {self.symbol:.2f}, words {self.word:.2f}, lines {self.line:.2f}"

    @staticmethod
    def unit(strokes: Sequence[Points]) -> float:
        """The median height of the strokes."""
        return float(np.median([np.ptp(stroke[:, 1]) for stroke in strokes]))
