"""A corrected line: take ink out and close the gap, or open a gap and put ink in."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from inkd.marks.measures import Measures, seeming_width
from inkd.marks.pieces import Piece, extent, overhang
from inkd.marks.row import roof_level

CLEAR_SHARE = 0.85
"""So much of a new space is free of ascenders and tails."""
MOST_EASING = 0.45
"""In x-heights: how far joined letters move apart so that their boxes do not overlap."""


class Spot(NamedTuple):
    """A position in a corrected line: just before or after a piece."""

    anchor: Piece
    after: bool


@dataclass(eq=False)
class Flow:
    measures: Measures
    pieces: list[Piece]
    """In the order in which a clean page would have been written."""
    first: int
    """The position of its first stroke on the page."""
    paper_right: float
    """Where it ended before any correction."""
    changed: bool = False

    def __post_init__(self) -> None:
        for piece in self.pieces:
            piece.flow = self

    def slide(self, pieces: list[Piece], distance: float) -> None:
        self.changed = True
        for piece in pieces:
            piece.move(distance, distance * self.measures.slope)

    def take_out(self, gone: list[Piece]) -> None:
        low, high = extent(gone)
        middle = (min(piece.place for piece in gone) + max(piece.place for piece in gone)) / 2
        roofs = self._roofs(gone)
        self._drop(gone)
        left, right = self._sides(middle, gone[0], roofs)
        if not right:
            return
        start = extent(right)[0]
        goal = low
        if left:
            edge = extent(left)[1]
            narrow, wide = sorted((low - edge, start - high))
            goal = edge + (narrow if narrow >= self.measures.threshold else max(wide, 0.0))
            if wide < self.measures.threshold:
                goal = min(goal, edge + max(narrow, self.measures.letter_gap))
            else:
                # The space that remains shows as much blank as one of the two did.
                shown = max(low - edge - overhang(left, gone), start - high - overhang(gone, right))
                least = min(shown, CLEAR_SHARE * self.measures.space)
                goal = max(goal, edge + least + overhang(left, right))
        self._push(right, min(goal - start, 0.0), roofs)

    def put_in(self, new: list[Piece], spot: Spot, before: float, after: float) -> None:
        """The new pieces have their final size and stand on the baseline where they are."""
        roofs = self._roofs([spot.anchor])
        left, right = self._part(spot, roofs)
        low, high = extent(new)
        start = extent(left)[1] + self._gap(left, new, before) if left else extent(right)[0]
        self.slide(new, start - low)
        if right:
            end = start + high - low + self._gap(new, right, after)
            self._push(right, end - extent(right)[0], roofs)
        self._adopt(new, left, right)
        self._cover(new, roofs)

    def exchange(self, old: list[Piece], new: list[Piece]) -> None:
        """The new pieces take the place of the old, at the height that they have."""
        (low, high), (new_low, new_high) = extent(old), extent(new)
        roofs = self._roofs(old)
        position = self.pieces.index(old[0])
        left, right = self._sides(old[0].place, old[0], roofs)
        left, right = ([piece for piece in side if piece not in old] for side in (left, right))
        # What stands under an exponent stays under it.
        left += [piece for piece in right if piece.place < high]
        right = [piece for piece in right if piece.place >= high]
        widths = self._widths(left, old, right)
        self.slide(new, low - new_low)
        end = max([low + new_high - new_low, *(p.right for p in left if not p.minor)])
        self._push(right, end - max([high, *(p.right for p in left if not p.minor)]), roofs)
        self._keep_kinds(widths, roofs, left, new, right)
        self.pieces[position:position] = new
        self._drop(old)
        self._adopt(new, left, right)
        self._cover(new, roofs)

    def set_gap(self, spot: Spot, width: float) -> None:
        roofs = self._roofs([spot.anchor])
        left, right = self._part(spot, roofs)
        if left and right:
            goal = extent(left)[1] + self._gap(left, right, width)
            self._push(right, goal - extent(right)[0], roofs)
            self._adopt([], left, right)

    def swap(self, one: list[Piece], other: list[Piece]) -> None:
        """Exchange two groups, with whatever has been put inside them since."""
        one, other = sorted((self.span(one), self.span(other)), key=extent)
        other = [piece for piece in other if piece not in one]
        if not other:
            return
        (a, b), (c, d) = extent(one), extent(other)
        roofs = self._roofs(one + other)
        left, right = self._sides(min(p.place for p in other), other[0], roofs)
        between = [piece for piece in left if piece.place > b and piece not in one]
        moved = [*other, *between, *one]
        left, right = ([p for p in side if p not in moved] for side in (left, right))
        widths = self._widths(left, one, between, other, right)
        self.slide(other, a - c)
        self.slide(between, (d - c) - (b - a))
        self.slide(one, d - b)
        self._keep_kinds(widths, roofs, left, other, between, one, right)
        self._adopt(moved, left, right)

    def span(self, group: list[Piece]) -> list[Piece]:
        first, last = min(piece.place for piece in group), max(piece.place for piece in group)
        return [p for p in self.pieces if p in group or (p.travelled and first < p.place < last)]

    def _gap(self, left: list[Piece], right: list[Piece], width: float) -> float:
        """Adjust a gap until it also looks right between leaning letters and their tails."""
        x_height, lost = self.measures.x_height, overhang(left, right)
        if width <= self.measures.letter_gap:
            shown = min(max(width - lost, width / 2), width)
            return min(shown + lost, width + MOST_EASING * x_height)
        return min(max(width, CLEAR_SHARE * width + lost), width + 1.5 * x_height)

    def _widths(self, *groups: list[Piece]) -> list[float]:
        """How wide the gaps between these groups look."""
        return [_gap_widths(left, right)[1] for left, right in pairwise(filter(None, groups))]

    def _keep_kinds(self, widths: list[float], roofs: list[Piece], *groups: list[Piece]) -> None:
        """New neighbours bring other bars and tails. Let each gap still look a space, or none."""
        chain = list(filter(None, groups))
        for number, was in enumerate(widths):
            left, right = chain[number : number + 2]
            body, now = _gap_widths(left, right)
            if was >= self.measures.threshold:
                goal = max(body, self._gap(left, right, min(was, self.measures.space)))
            elif now > max(was, self.measures.letter_gap):
                goal = min(body, self._gap(left, right, self.measures.letter_gap))
            else:
                continue
            self._push([p for group in chain[number + 1 :] for p in group], goal - body, roofs)

    def _roofs(self, pieces: list[Piece]) -> list[Piece]:
        """The fraction bars and radicals that span all these pieces, innermost first."""
        roofs = [
            roof
            for roof in self.pieces
            if roof.roof
            and roof not in pieces
            and all(roof.left < piece.place < roof.right for piece in pieces)
            and not any(p.roof and p.right - p.left > roof.right - roof.left for p in pieces)
        ]
        return sorted(roofs, key=lambda roof: roof.right - roof.left)

    def _sides(self, at: float, near: Piece, roofs: list[Piece]) -> tuple[list[Piece], list[Piece]]:
        """The pieces left and right of a position, on the storey that `near` stands on."""
        storey = self.pieces
        for roof in roofs:
            line = roof_level(roof) * roof.scale + roof.shift[1]
            storey = [
                piece
                for piece in storey
                if piece is not roof
                and roof.left < piece.place < roof.right
                and (piece.level < line) == (near.level < line)
            ]
        return [p for p in storey if p.place < at], [p for p in storey if p.place >= at]

    def _part(self, spot: Spot, roofs: list[Piece]) -> tuple[list[Piece], list[Piece]]:
        anchor, hair = spot.anchor, 1e-6 * self.measures.x_height
        low, high = (anchor.left, anchor.right) if anchor.roof else (anchor.place, anchor.place)
        return self._sides(high + hair if spot.after else low - hair, anchor, roofs)

    def _push(self, pieces: list[Piece], distance: float, roofs: list[Piece]) -> None:
        self.slide(pieces, distance)
        if pieces and distance > 0:
            self._cover(pieces, roofs)

    def _cover(self, pieces: list[Piece], roofs: list[Piece]) -> None:
        """Lengthen the roofs over pieces that stick out, and make room for that."""
        for number, roof in enumerate(roofs):
            if (excess := extent(pieces)[1] - roof.right) <= 0:
                return
            beyond = self._sides(roof.right, roof, roofs[number + 1 :])[1]
            beyond = [piece for piece in beyond if piece not in pieces]
            self.slide(beyond, excess)
            roof.stretch += excess
            pieces = [*pieces, roof, *beyond]

    def _drop(self, gone: list[Piece]) -> None:
        self.changed = True
        for piece in gone:
            piece.flow = None
        self.pieces = [piece for piece in self.pieces if piece.flow]

    def _adopt(self, new: list[Piece], left: list[Piece], right: list[Piece]) -> None:
        """Rewrite the order, so that the left comes first, then the new, then the right."""
        involved = {*new, *left, *right}
        first = next((n for n, piece in enumerate(self.pieces) if piece in involved), 0)
        rest = [piece for piece in self.pieces[first:] if piece not in involved]
        self.pieces = [*self.pieces[:first], *left, *new, *right, *rest]
        for piece in new:
            piece.flow = self


def _gap_widths(left: list[Piece], right: list[Piece]) -> tuple[float, float]:
    """Between the letters' bodies, and as it looks with their bars and tails."""
    body = extent(right)[0] - extent(left)[1]
    return body, seeming_width((0.0, body), (0.0, body - overhang(left, right)))
