"""Which ink a deletion covers, and which a loop encloses."""

from collections.abc import Callable

import numpy as np

from inkd.ink import Box
from inkd.marks.curves import encloses
from inkd.marks.manuscript import Manuscript
from inkd.marks.measures import JOINED_WIDTH
from inkd.marks.pieces import Piece
from inkd.marks.requests import Request
from inkd.marks.row import Gap, Row

# The ends of a mark may miss by this much of an x-height, plus this much of its own width.
END_TOLERANCE = (0.18, 0.075)
UNTOUCHED_COST, SPARED_COST = 1.2, 2.5
"""Of deleting a letter that the mark does not reach, and of keeping one that it covers."""
WORD_WIDTH = 5.0
LARGEST_LETTER = 7.0
"""In units of the nearby letters. A taller stroke is part of a drawing."""


def covered(manuscript: Manuscript, request: Request) -> list[tuple[Row, list[Piece]]]:
    """The lines under a deletion, from the top, each with what it loses."""
    box, unit = request.trace.box, request.unit
    pad = max(0.25 * unit - box.height / 2, 0.0)
    band = Box(box.left, box.top - pad, box.right, box.bottom + pad)
    amounts: dict[Row, float] = {}
    for index in manuscript.writing_near(band, request.first):
        trace = manuscript.paper.traces[index]
        if trace.box.height < LARGEST_LETTER * unit and (length := trace.length_in(band)):
            row = manuscript.row_of(index, unit)
            amounts[row] = amounts.get(row, 0.0) + length
    found = []
    for row, amount in amounts.items():
        # A mark that only grazes the tails of the line above does not mean that line.
        middle = row.measures.middle_at(box.centre[0])
        if amount == max(amounts.values()) or (
            band.top < middle < band.bottom and amount > 0.3 * max(amounts.values())
        ):
            found.append((middle, row, _within(row, request, band)[0]))
    return [(row, pieces) for _, row, pieces in sorted(found, key=lambda x: x[0]) if pieces]


def encircled(manuscript: Manuscript, request: Request) -> tuple[Row | None, list[Piece], bool]:
    """The line inside a loop, the pieces, and whether they are whole words."""
    box, outline = request.trace.box, request.trace.points[::2]
    amounts = {}
    for index in manuscript.writing_near(box, request.first):
        trace = manuscript.paper.traces[index]
        amounts[index] = trace.length * encloses(outline, trace.points[::3]).mean()
    if not any(amounts.values()):
        return None, [], False
    row = manuscript.row_of(max(amounts, key=lambda index: amounts[index]), request.unit)
    inset = min(0.08 * box.width, 0.3 * request.unit)
    pieces, gaps = _within(
        row, request, box._replace(left=box.left + inset, right=box.right - inset)
    )
    return row, pieces, all(gap.is_space for gap in gaps)


def _within(row: Row, request: Request, band: Box) -> tuple[list[Piece], list[Gap]]:
    """Whole letters between the two ends of the band, and whole words where that is near enough."""
    x_height, older = row.measures.x_height, row.before(request.first)
    touched = [p for p in older if p.box.top < band.bottom and p.box.bottom > band.top]
    level_with = [
        p for p in touched if not _is_over(p, band) and _is_level_with(p, band)
    ] or touched
    if not any(p.box.left < band.right and p.box.right > band.left for p in level_with):
        return [], []
    tolerance = END_TOLERANCE[0] * x_height + END_TOLERANCE[1] * min(band.width, 8 * x_height)
    ends = [band.left, band.right]
    if min(band.height, band.width) > 0.5 * x_height and request.trace.straightness < 0.35:
        ends = np.quantile(request.trace.points[:, 0], [0.02, 0.98]).tolist()
    lean = row.measures.slant * (
        np.clip(band.centre[1] - row.measures.middle_at(band.centre[0]), -2 * x_height, x_height)
    )
    # The wider the mark, the likelier that it means whole words.
    inside = min(band.width / (WORD_WIDTH * x_height), 1.0)
    gaps = [
        row.gap(
            level_with,
            end + lean,
            tolerance,
            inside_cost=inside,
            key_cost=_mismatch(level_with, band, side, x_height),
        )
        for end, side in zip(ends, (-1, 1), strict=True)
    ]
    if gaps[0].key >= gaps[1].key:
        # So small a mark means the one letter that it is on.
        gaps = [row.gap(level_with, end + lean, tolerance / 4) for end in ends]
    strokes = {piece.index for piece in level_with}
    for gap in gaps:
        row.cut(gap)
    between = [p for p in row.before(request.first) if gaps[0].key <= p.key < gaps[1].key]
    hit = [p for p in between if p.index in strokes and not p.minor] or [
        p for p in between if p.index in strokes
    ]
    # A dot may hang nearer to the next letter than to its own, and a tiny exponent passes for one.
    dots = [p for p in row.before(request.first) if p.minor and band.union(p.box) == band]
    if not hit:
        return dots, gaps
    low, high = min(band.left, *(p.low for p in hit)), max(band.right, *(p.high for p in hit))
    gone = [p for p in between if p in hit or _goes_with(p, hit, low, high, row)]
    return gone + [piece for piece in dots if piece not in gone], gaps


def _mismatch(
    pieces: list[Piece], band: Box, side: int, x_height: float
) -> Callable[[float], float]:
    """The cost of ending a deletion at a key, on its left (-1) or right (1)."""
    letters = [
        (
            p.key,
            (min(p.box.right, band.right) - max(p.box.left, band.left)) / max(p.box.width, 1e-12),
        )
        for p in pieces
        if not p.minor
        and p.high - p.low < 2 * JOINED_WIDTH * x_height
        and side * (p.box.centre[0] - band.centre[0]) > 0
    ]

    def cost(end: float) -> float:
        return sum(
            UNTOUCHED_COST * (share < 0.1)
            if side * (end - key) > 0
            else SPARED_COST * max(2 * share - 1, 0.0)
            for key, share in letters
        )

    return cost


def _is_over(piece: Piece, band: Box) -> bool:
    """A radical or a fraction bar that reaches well beyond the mark."""
    return (
        piece.roof
        and max(band.left - piece.box.left, piece.box.right - band.right) > 0.2 * piece.box.width
    )


def _is_level_with(piece: Piece, band: Box) -> bool:
    shared = min(piece.box.bottom, band.bottom) - max(piece.box.top, band.top)
    return shared >= 0.4 * min(piece.box.height, band.height)


def _goes_with(piece: Piece, hit: list[Piece], low: float, high: float, row: Row) -> bool:
    """Ink that the mark did not touch: dots and bars go, another storey of a formula stays."""
    x_height = row.measures.x_height
    if (
        piece.box.width > 1.4 * (high - low) + 0.5 * x_height
        or not low - x_height / 2 < piece.key < high + x_height / 2
    ):
        return False
    top, bottom = min(p.box.top for p in hit), max(p.box.bottom for p in hit)
    roofs = [p for p in row.pieces if p.roof and p.low < piece.key < p.high]
    if any(roof not in hit and not top < roof.box.centre[1] < bottom for roof in roofs):
        return piece.minor and any(p.key == piece.key for p in hit)
    apart = max(piece.box.top - bottom, top - piece.box.bottom)
    if roofs or high - low > 2 * x_height:
        return (
            bool(roofs)
            or apart < (2 if piece.minor or piece.box.height < x_height / 2 else 0.8) * x_height
        )
    if piece.minor:
        owners = [p for p in row.pieces if p.key == piece.key and not p.minor]
        hangs_below = piece.box.top > bottom + 0.3 * x_height
        return all(p in hit for p in owners) and not hangs_below
    return apart < -0.3 * piece.box.height
