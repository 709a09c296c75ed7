"""Strokes and parts of strokes, which remember the paper while corrections move them."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from inkd.ink import Box, Points, Stroke
from inkd.marks.curves import Values

if TYPE_CHECKING:
    from inkd.marks.flow import Flow


@dataclass(eq=False)
class Piece:
    """Points `first` to `stop` - 1 of the page's stroke number `index`.

    `along` is x with the slant of the writing taken out, so that letters do not overlap in it.
    """

    index: int
    first: int
    stop: int
    points: Points
    along: Values
    box: Box
    low: float
    high: float
    """The extent in `along` of what counts for the gaps beside it."""
    key: float
    """What decides on which side of a cut it falls."""
    minor: bool = False
    """A dot, a bar or an underline, which follows its letter and bridges no gap."""
    roof: bool = False
    """A fraction bar or a radical, which grows with what it spans."""

    flow: "Flow | None" = None
    """The corrected line in which it now stands. None once it is deleted."""
    travelled: bool = False
    scale: float = 1.0
    shift: tuple[float, float] = field(default=(0.0, 0.0))
    stretch: float = 0.0

    def now(self, along: float) -> float:
        return along * self.scale + self.shift[0]

    @property
    def place(self) -> float:
        return self.now(self.key)

    @property
    def left(self) -> float:
        return self.now(self.low)

    @property
    def right(self) -> float:
        return self.now(self.high) + self.stretch

    @property
    def level(self) -> float:
        return self.box.centre[1] * self.scale + self.shift[1]

    def move(self, dx: float, dy: float, scale: float = 1.0) -> None:
        """Scale about the origin, then shift."""
        self.scale *= scale
        self.stretch *= scale
        self.shift = self.shift[0] * scale + dx, self.shift[1] * scale + dy

    def part(self, first: int, stop: int) -> "Piece":
        points, along = self.points[first:stop], self.along[first:stop]
        low, high = max(self.low, float(along.min())), min(self.high, float(along.max()))
        return replace(
            self,
            first=self.first + first,
            stop=self.first + stop,
            points=points,
            along=along,
            box=Box.around([points]),
            low=low,
            high=high,
            key=(low + high) / 2,
        )

    def corrected(self, source: Stroke) -> Stroke:
        whole = self.stop - self.first == len(source.points)
        stroke = source if whole else source.piece(self.first, self.stop)
        if (self.scale, self.shift, self.stretch) == (1.0, (0.0, 0.0), 0.0):
            return stroke
        points = self.points * self.scale + self.shift
        if self.stretch:
            outer_half = (self.points[:, 0] - self.box.centre[0]) / (self.box.width / 2)
            points[:, 0] += self.stretch * np.maximum(outer_half, 0)
        return stroke.moved_to(points)


def extent(pieces: list[Piece]) -> tuple[float, float]:
    """Where they now begin and end."""
    return min(piece.left for piece in pieces), max(piece.right for piece in pieces)


def overhang(left: list[Piece], right: list[Piece]) -> float:
    """How much nearer than their `extent` two groups come with their ascenders and tails."""
    end = max(p.now(p.box.right) if p.low < p.high else p.right for p in left)
    start = min(p.now(p.box.left) if p.low < p.high else p.left for p in right)
    return (end - extent(left)[1]) + (extent(right)[0] - start)
