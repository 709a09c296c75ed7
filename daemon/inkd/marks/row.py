"""A line as it lies on the paper: find the gap that a mark means, or the ink that it covers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from inkd.ink import Points
from inkd.marks.curves import Values
from inkd.marks.measures import BODY, JOINED_WIDTH, Measures, blanks, paper_blanks, seeming_width
from inkd.marks.pieces import Piece
from inkd.text import TextLine

ReadText: TypeAlias = Callable[[Sequence[Points]], TextLine]

# What it costs to take a place for the one that a mark means. A space costs nothing, and a miss
# by the mark's tolerance costs 1/2.
LETTER_GAP_COST = 0.8
LIGATURE_COST = 1.6
OVERLAP_COST = 6.0
"""For each x-height by which the ink on the two sides overlaps."""
OFF_LETTER_COST = 3.0
"""For each x-height between a cut and the nearest border of a letter that was read."""


@dataclass(frozen=True)
class Gap:
    """A place between letters. Pieces whose key is below `key` are on its left."""

    key: float
    width: float
    is_space: bool
    cost: float
    ligature: tuple[Piece, int] | None = None
    """The stroke that has to be cut for it, and where."""


@dataclass(eq=False)
class Row:
    measures: Measures
    pieces: list[Piece]
    read_text: ReadText | None
    _borders: dict[int, Values] = field(default_factory=dict)

    def before(self, stop: int) -> list[Piece]:
        """What was on the paper when stroke number `stop` was drawn, deleted or not."""
        return [piece for piece in self.pieces if piece.index < stop]

    def storey(self, pieces: list[Piece], low: float, high: float, y: float) -> list[Piece]:
        """Only a numerator, a denominator or a radicand, where the place is inside one."""
        for roof in sorted((p for p in pieces if p.roof), key=lambda p: p.low - p.high):
            inset = min(0.15 * (roof.high - roof.low), 0.3 * self.measures.x_height)
            if roof in pieces and roof.low + inset < low and high < roof.high - inset:
                line = roof_level(roof)
                inside = [
                    piece
                    for piece in pieces
                    if piece is not roof
                    and roof.low < piece.key < roof.high
                    and (piece.box.centre[1] < line) == (y < line)
                ]
                pieces = inside or pieces
        return pieces

    def gap(
        self,
        pieces: list[Piece],
        along: float,
        tolerance: float,
        *,
        inside_cost: float = 0.0,
        space_cost: float = 0.0,
        key_cost: Callable[[float], float] = lambda key: 0.0,
    ) -> Gap:
        """The likeliest gap near a position. The costs say which a mark expects."""
        x_height, threshold = self.measures.x_height, self.measures.threshold
        solid = [piece for piece in pieces if not piece.minor] or pieces
        keys = sorted(piece.key for piece in solid)
        spans = [
            (-np.inf, min(piece.low for piece in solid)),
            *blanks(pieces),
            (max(piece.high for piece in solid), np.inf),
        ]

        def misfit(low: float, high: float) -> float:
            miss = max(low - along, along - high, 0.0) if low < high else along - (low + high) / 2
            return (miss / tolerance) ** 2 / 2 + OVERLAP_COST * max(low - high, 0) / x_height

        best, boxed = None, [spans[0], *paper_blanks(pieces), spans[-1]]
        for number, (low, high) in enumerate(spans):
            # Some aim between the letters' bodies, others at the blank between their boxes.
            cost = misfit(low, high)
            if boxed[number][0] < boxed[number][1]:
                cost = min(cost, misfit(*boxed[number]))
            # A gap near the threshold may be either kind, and a wider one is the better guess.
            width = seeming_width((low, high), boxed[number])
            narrow = min(max(1.6 - 1.6 * width / threshold, 0.0), 1.0)
            cost += narrow * (LETTER_GAP_COST + inside_cost) + (1 - narrow) * space_cost
            key = -np.inf if not number else np.inf
            if 0 < number < len(spans) - 1:
                key = min(max((low + high) / 2, keys[number - 1] + 1e-9 * x_height), keys[number])
            if best is None or (cost < best.cost and cost + key_cost(key) < best.cost):
                best = Gap(key, width, width >= threshold, cost + key_cost(key))
        assert best is not None
        for piece in solid:
            joined = piece.high - piece.low > JOINED_WIDTH * x_height and not piece.roof
            if (
                joined
                and piece.low < along < piece.high
                and best.cost > LIGATURE_COST + inside_cost
            ):
                cut = self._ligature(piece, along, tolerance, inside_cost + key_cost(along))
                best = cut if cut and cut.cost < best.cost else best
        return best

    def _ligature(self, piece: Piece, along: float, tolerance: float, extra: float) -> Gap | None:
        x_height, depth = self.measures.x_height, self.measures.depth(piece.points)
        if len(depth) < 4:
            return None
        body = (depth > BODY[0]) & (depth < BODY[1])
        rightward = 1 if piece.along[0] <= piece.along[-1] + x_height else -1
        ahead = piece.along * rightward
        behind = np.maximum.accumulate(np.where(body, ahead, -np.inf))[:-1]
        to_come = np.minimum.accumulate(np.where(body, ahead, np.inf)[::-1])[::-1][1:]
        at = (piece.along[1:] + piece.along[:-1]) / 2
        miss = np.maximum(np.abs(at - along) - np.abs(np.diff(piece.along)) / 2, 0)
        cost = LIGATURE_COST + extra + (miss / tolerance) ** 2 / 2
        cost += OVERLAP_COST * np.maximum(behind - to_come, 0) / x_height
        cost += 0.5 * np.maximum(-0.5 - depth[1:], 0)  # letters mostly join low
        if len(borders := self._letter_borders(piece)):
            off = np.abs(piece.points[1:, :1] - borders).min(axis=1) / x_height
            cost += OFF_LETTER_COST * off.clip(max=0.6) - 0.4
        cost[np.minimum(at - piece.low, piece.high - at) < 0.3 * x_height] = np.inf
        best = int(cost.argmin())
        return Gap(float(at[best]), 0.0, False, float(cost[best]), (piece, best + 1))

    def _letter_borders(self, piece: Piece) -> Values:
        if self.read_text and piece.index not in self._borders:
            room = self.measures.threshold
            word = [
                p for p in self.pieces if p.high > piece.low - room and p.low < piece.high + room
            ]
            letters = self.read_text([p.points for p in word]).letters
            pairs = pairwise(letters)
            self._borders[piece.index] = np.array([(a.right + b.left) / 2 for a, b in pairs])
        return self._borders.get(piece.index, np.empty(0))

    def cut(self, gap: Gap) -> None:
        """Part the stroke that runs through a gap."""
        if not gap.ligature:
            return
        source, at = gap.ligature
        at += source.first
        # An earlier cut may have parted it already.
        for piece in self.pieces:
            if piece.index == source.index and piece.first < at < piece.stop:
                parts = [
                    piece.part(0, at - piece.first),
                    piece.part(at - piece.first, piece.stop - piece.first),
                ]
                left, right = sorted(parts, key=lambda part: float(part.along.mean()))
                left.high, right.low = min(left.high, gap.key), max(right.low, gap.key)
                for part in parts:
                    part.key = (part.low + part.high) / 2
                for pieces in (self.pieces, piece.flow.pieces if piece.flow else [piece]):
                    position = pieces.index(piece)
                    pieces[position : position + 1] = parts
                return


def roof_level(roof: Piece) -> float:
    return float(roof.points[roof.points[:, 0] >= roof.box.centre[0], 1].mean())
