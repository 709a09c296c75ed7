"""Carry out a request: find what it means on the paper, then change the corrected lines."""

from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.marks import anatomy
from inkd.marks.coverage import covered, encircled
from inkd.marks.flow import Flow, Spot
from inkd.marks.manuscript import Manuscript
from inkd.marks.mark import Kind
from inkd.marks.pieces import Piece, extent
from inkd.marks.requests import Request
from inkd.marks.row import Gap, Row, roof_level
from inkd.marks.shape import DELETING, Shape
from inkd.marks.sizing import ruling_of_insertion, set_beside, set_in_place_of

# How far a mark may miss its place, in x-heights.
POINTING_TOLERANCE = 0.22
LINE_TOLERANCE = 0.4
WORST_FIT = 12.0
TIGHTER = 0.5
"""Of the gap between letters. Ink of another size has to be close to read as one word."""

INSERTIONS: dict[int, Kind] = {-1: "insert-end", 0: "insert", 1: "insert-start"}


class Place(NamedTuple):
    """A gap on the paper, with the surviving ink on either side."""

    row: Row
    gap: Gap
    left: Piece | None
    right: Piece | None

    @property
    def neighbours(self) -> list[Piece]:
        return [piece for piece in (self.left, self.right) if piece]

    def spot(self, prefer: int = 0) -> tuple[Flow, Spot]:
        """Where that is now. It stays with the ink that stayed, unless a side is preferred."""
        spots = [Spot(piece, piece is self.left) for piece in self.neighbours]
        spot = min(spots, key=lambda s: (prefer == (1 if s.after else -1), s.anchor.travelled))
        assert spot.anchor.flow
        return spot.anchor.flow, spot


def kind_of(request: Request) -> Kind:
    if request.shape in (Shape.CARET, Shape.VEE):
        return INSERTIONS[anatomy.caret(request.trace.points, request.shape == Shape.CARET).longer]
    if request.shape in DELETING:
        return "replace" if request.ink else "delete"
    if request.shape in (Shape.STEP, Shape.UPRIGHT):
        return "insert-space"
    if request.shape == Shape.CUP:
        return "delete-space"
    return "transpose" if request.shape == Shape.WAVE else "move"


class Editor:
    def __init__(self, manuscript: Manuscript) -> None:
        self.manuscript = manuscript

    def carry_out(self, request: Request, kind: Kind) -> list[Piece]:
        """Give the target, or nothing if the request makes no sense where it stands."""
        action = {
            "delete": self._delete,
            "replace": self._delete,
            "insert-space": self._split,
            "delete-space": self._join,
            "transpose": self._transpose,
            "move": self._move,
        }.get(kind, self._insert)
        return action(request)

    def _insert(self, request: Request) -> list[Piece]:
        under = request.shape == Shape.CARET
        tip, longer, _ = anatomy.caret(request.trace.points, under)
        probe = tip + np.array([0, -0.7 if under else 0.9]) * request.unit
        place = self._place(request, probe, POINTING_TOLERANCE, inside_cost=abs(longer) * 1.5)
        if not place or not request.ink:
            return place.neighbours if place else []
        flow, spot = place.spot(longer)
        new = self._new_ink(request, place.row)
        set_beside(new, place.row, spot.anchor)
        space, join = flow.measures.space, TIGHTER * flow.measures.letter_gap
        if place.left and place.right:
            space = min(max(space, place.gap.width), 1.5 * space)
        # Long legs say which word the ink joins, even where the gap looks narrow for a space.
        between_words = place.gap.width > (0.4 if longer else 1) * place.row.measures.threshold
        before = space if between_words and longer >= 0 else join
        after = space if between_words and longer <= 0 else join
        flow.put_in(new.pieces, spot, before, after)
        return place.neighbours

    def _delete(self, request: Request) -> list[Piece]:
        found = covered(self.manuscript, request)
        target = [piece for _, pieces in found for piece in pieces]
        for number, (row, pieces) in enumerate(found):
            for flow, old in _by_flow(pieces).items():
                if request.ink and not number and request.ink[0] not in self.manuscript.rows:
                    new = self._new_ink(request, row)
                    set_in_place_of(new, row, old)
                    flow.exchange(old, new.pieces)
                else:
                    flow.take_out(old)
        return target

    def _split(self, request: Request) -> list[Piece]:
        centre = np.array(request.trace.box.centre)
        row = self.manuscript.row_at(centre, request.unit, request.first)
        if not row:
            return []
        point = anatomy.upright(request.trace.points, row.measures.middle_at(centre[0]))
        place = self._place(request, point, POINTING_TOLERANCE, space_cost=1.0, row=row)
        if not place or not (place.left and place.right):
            return []
        flow, spot = place.spot()
        width = place.gap.width
        if request.shape == Shape.UPRIGHT and width > max(0.8 * row.measures.space, request.unit):
            return []  # a rule between two words
        flow.set_gap(spot, max(flow.measures.space, width + 0.7 * flow.measures.x_height))
        return place.neighbours

    def _join(self, request: Request) -> list[Piece]:
        left, right = anatomy.cup_ends(request.trace.points)
        probe = (left + right) / 2 - (0, 0.6 * request.unit)
        reach = (right[0] - left[0]) / request.unit
        place = self._place(request, probe, 0.15 + reach / 6, inside_cost=4.0, cut=False)
        if not place or not (place.left and place.right):
            return []
        width = place.gap.width
        if width < 0.15 * (right[0] - left[0]) or place.left.flow is not place.right.flow:
            return []
        flow, spot = place.spot()
        flow.set_gap(spot, min(flow.measures.letter_gap, width / 2))
        return place.neighbours

    def _transpose(self, request: Request) -> list[Piece]:
        box = request.trace.box
        row = self.manuscript.row_at(np.array(box.centre), request.unit, request.first)
        if not row:
            return []
        x_height, (x, y) = row.measures.x_height, box.centre
        high, low = y - box.height / 4, y + box.height / 4
        level = min(max(row.measures.middle_at(x), high), low)
        points = anatomy.wave_uprights(request.trace.points, level)
        uprights = [float(row.measures.along(point)) for point in points]
        pieces = row.before(request.first)
        if not any(piece.roof and high < roof_level(piece) < low for piece in pieces):
            pieces = row.storey(pieces, uprights[0] + x_height / 3, uprights[2] - x_height / 3, y)
        tolerance = POINTING_TOLERANCE * x_height + 0.03 * box.width
        # Around narrow letters, two uprights must not settle on the same gap.
        tolerance = min(tolerance, 0.3 * float(np.abs(np.diff(uprights)).min()) + 0.02 * x_height)
        for reach in (tolerance, tolerance / 4):
            gaps = [row.gap(pieces, along, reach) for along in uprights]
            if gaps[0].key < gaps[1].key < gaps[2].key:
                break
        else:
            return []
        strokes = {piece.index for piece in pieces}
        for gap in gaps:
            row.cut(gap)
        one, other = (
            [p for p in row.pieces if p.index in strokes and a.key <= p.key < b.key and p.flow]
            for a, b in (gaps[:2], gaps[1:])
        )
        flows = _by_flow(one + other)
        if not one or not other or len(flows) > 1:
            return []
        next(iter(flows)).swap(one, other)
        return one + other

    def _move(self, request: Request) -> list[Piece]:
        assert request.goal is not None
        row, pieces, whole_words = encircled(self.manuscript, request)
        moved = [piece for piece in pieces if piece.flow]
        if not row or not moved:
            return []
        place = self._place(
            request, request.goal, LINE_TOLERANCE, inside_cost=3.0 * whole_words, without=moved
        )
        if not place or not _reaches(request.goal, place):
            return []
        flow, spot = place.spot()
        origin = moved[0].flow
        assert origin
        moved = origin.span([piece for piece in moved if piece.flow is origin])
        if spot.anchor in moved:
            return []
        origin.take_out(moved)
        x = extent(moved)[0]
        drop = flow.measures.baseline_at(x) - origin.measures.baseline_at(x)
        for piece in moved:
            piece.move(0.0, drop)
            piece.travelled = True
        space = max(flow.measures.space, origin.measures.space)
        gap = space if place.gap.is_space or whole_words else flow.measures.letter_gap
        flow.put_in(moved, spot, gap, gap)
        return moved

    def _place(
        self,
        request: Request,
        point: Points,
        tolerance: float,
        *,
        inside_cost: float = 0.0,
        space_cost: float = 0.0,
        row: Row | None = None,
        cut: bool = True,
        without: list[Piece] | None = None,
    ) -> Place | None:
        row = row or self.manuscript.row_at(point, request.unit, request.first)
        if not row:
            return None
        x, y = point.tolist()
        pieces = row.storey(row.before(request.first), x, x, y)
        reach = tolerance * row.measures.x_height
        gap = row.gap(pieces, x, reach, inside_cost=inside_cost, space_cost=space_cost)
        if gap.cost > WORST_FIT or (gap.ligature and not cut):
            return None
        strokes = {piece.index for piece in pieces}
        row.cut(gap)
        alive = [
            p for p in row.pieces if p.index in strokes and p.flow and p not in (without or ())
        ]
        # Beside a fraction the neighbour is its bar, not a symbol of its numerator.
        roofs = [piece for piece in alive if piece.roof]
        alive = [p for p in alive if p.roof or not any(r.low < p.key < r.high for r in roofs)]
        left = max((p for p in alive if p.key < gap.key), key=_key, default=None)
        right = min((p for p in alive if p.key >= gap.key), key=_key, default=None)
        return Place(row, gap, left, right) if alive else None

    def _new_ink(self, request: Request, host: Row) -> Row:
        manuscript = self.manuscript
        traces = [manuscript.paper.traces[index] for index in request.ink]
        ruling = manuscript.memory.recall(
            ("insertion", *request.ink, host.measures, len(host.pieces)),
            lambda: ruling_of_insertion(traces, host, manuscript.read_text),
        )
        row = manuscript.add_row(request.ink, ruling)
        for piece in row.pieces:
            piece.travelled = True
        return row


def _key(piece: Piece) -> float:
    return piece.key


def _by_flow(pieces: list[Piece]) -> dict[Flow, list[Piece]]:
    flows: dict[Flow, list[Piece]] = {}
    for piece in pieces:
        if piece.flow:
            flows.setdefault(piece.flow, []).append(piece)
    return flows


def _reaches(goal: Points, place: Place) -> bool:
    """A line that ends out in the margin leads to a note, not to a gap."""
    measures = place.row.measures
    beside = min(max(p.low - goal[0], goal[0] - p.high) for p in place.row.pieces)
    top, bottom = (
        min(p.box.top for p in place.row.pieces),
        max(p.box.bottom for p in place.row.pieces),
    )
    level = top - measures.x_height < goal[1] < bottom + measures.x_height
    near = beside < max(2.5 * measures.x_height, measures.space)
    return bool(near and (level or -3.2 < measures.depth(goal) < 2.2))
