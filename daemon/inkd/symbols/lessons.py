"""A lesson, and the several views of a symbol's ink by which lessons are compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from inkd.ink import Points
from inkd.symbols import network, shape
from inkd.symbols.native import Floats

Kind: TypeAlias = Literal["symbol", "word"]

THINNEST = 0.15


class Views:
    """One symbol as the network, DTW and a picture see it. There must be some legible ink."""

    def __init__(self, strokes: Sequence[Points]) -> None:
        self.ink = shape.normalised(strokes[: network.MOST_STROKES])
        self.size = shape.size_of(strokes[: network.MOST_STROKES])
        member = np.ones((1, 1, len(self.ink)), np.float32)
        looks, scores = network.look(network.prepared(self.ink)[None], member)
        self.embedding: Floats = looks[0, 0] / np.linalg.norm(looks[0, 0])
        self.chances: Floats = np.exp(scores[0, 0])
        """Of each of the network's labels, with no context."""

    @cached_property
    def trace(self) -> Floats:
        return shape.trace(shape.outline(self.ink))

    @cached_property
    def proportions(self) -> float:
        """The log of width over height."""
        width, height = np.ptp(np.concatenate(self.ink), axis=0) + THINNEST
        return float(np.log(width / height))

    @cached_property
    def slopes(self) -> Floats:
        slopes = shape.features(self.ink)[shape.SLOPE_MAP] + np.float32(1e-4)  # a dot has none
        return slopes / np.linalg.norm(slopes)


@dataclass(frozen=True, eq=False)
class Lesson:
    """Ink, and what its writer says that it reads."""

    label: str
    strokes: tuple[Points, ...]
    kind: Kind = "symbol"

    @cached_property
    def views(self) -> Views:
        return Views(self.strokes)
