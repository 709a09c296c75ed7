"""Carry the words that corrections have pushed past the margin over to the next line."""

from dataclasses import replace
from itertools import pairwise
from statistics import median

from inkd.ink import Box
from inkd.marks.flow import Flow, Spot
from inkd.marks.manuscript import Manuscript
from inkd.marks.measures import blanks
from inkd.marks.pieces import Piece, extent

# Where the paper's width is unknown, this many lines that end near the ink's right edge show a
# margin, and a line may pass it by a share of the width.
FULL_LINES, FULL_SHARE, ALLOWANCE = 3, 0.8, 0.15
USUAL_PITCH = 4.0
"""In x-heights."""


def reflow(manuscript: Manuscript, paper_width: float | None) -> None:
    boxes = manuscript.boxes
    ink = Box(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())
    limit = ink.right + ALLOWANCE * ink.width
    if paper_width:
        limit = max(ink.right, paper_width - min(max(ink.left, 0.0), 0.05 * paper_width))
    if not any(flow.pieces and extent(flow.pieces)[1] > limit for flow in manuscript.flows):
        return
    manuscript.place_all()
    flows = [flow for flow in manuscript.flows if flow.pieces]
    flows.sort(key=lambda flow: flow.measures.baseline_at(ink.centre[0]))
    full = sum(flow.paper_right > ink.left + FULL_SHARE * ink.width for flow in flows)
    if not paper_width and full < FULL_LINES:
        return
    levels = [flow.measures.baseline_at(ink.centre[0]) for flow in flows]
    drops = [b - a for a, b in pairwise(levels) if b - a > 2 * flows[0].measures.x_height]
    for number, flow in enumerate(flows):  # the list grows as lines are added
        if not (carried := _overflow(flow, limit)):
            continue
        pitch = median(drops) if drops else USUAL_PITCH * flow.measures.x_height
        start = extent(flow.pieces)[0]
        flow.take_out(carried)
        below = flows[number + 1] if number + 1 < len(flows) else None
        if below and _continues(flow, below, pitch, ink):
            _lower(carried, flow, below)
            first = min(below.pieces, key=lambda piece: piece.place)
            below.put_in(carried, Spot(first, after=False), 0.0, below.measures.space)
            continue
        below = Flow(_lowered(flow, pitch).measures, carried, flow.first, flow.paper_right)
        _lower(carried, flow, below)
        below.slide(carried, start - extent(carried)[0])
        for later in flows[number + 1 :]:
            later.measures, later.changed = _lowered(later, pitch).measures, True
            for piece in later.pieces:
                piece.move(0.0, pitch)
        flows.insert(number + 1, below)
        manuscript.flows.append(below)


def _overflow(flow: Flow, limit: float) -> list[Piece]:
    """The last words, from the first that passes the limit. A formula is never broken."""
    if not flow.changed or extent(flow.pieces)[1] <= limit or any(p.roof for p in flow.pieces):
        return []
    now = [replace(p, low=p.left, high=p.right, key=p.place) for p in flow.pieces]
    spaces = [
        (a + b) / 2 for a, b in blanks(now) if b - a >= flow.measures.threshold and a <= limit
    ]
    return [piece for piece in flow.pieces if piece.place > spaces[-1]] if spaces else []


def _continues(flow: Flow, below: Flow, pitch: float, ink: Box) -> bool:
    """The next line carries on the same paragraph."""
    start = extent(below.pieces)[0]
    drop = below.measures.baseline_at(start) - flow.measures.baseline_at(start)
    aligned = start < extent(flow.pieces)[0] + 2 * flow.measures.x_height
    ran_on = flow.paper_right > ink.left + 0.7 * ink.width
    prose = not any(piece.roof for piece in below.pieces)
    return 0.5 * pitch < drop < 1.5 * pitch and aligned and ran_on and prose


def _lowered(flow: Flow, drop: float) -> Flow:
    return Flow(replace(flow.measures, baseline=flow.measures.baseline + drop), [], flow.first, 0.0)


def _lower(pieces: list[Piece], flow: Flow, below: Flow) -> None:
    x = extent(pieces)[0]
    for piece in pieces:
        piece.move(0.0, below.measures.baseline_at(x) - flow.measures.baseline_at(x))
