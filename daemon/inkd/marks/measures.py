"""How a line was written: its ruling, slant and spacing, and the part that each stroke plays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.baseline import Ruling
from inkd.marks.curves import Values, weighted_quantile
from inkd.marks.paper import Trace
from inkd.marks.pieces import Piece

# In x-heights.
BODY = (-1.25, 0.2)
"""The band about the baseline in which gaps are measured: ascenders and tails may overhang."""
LONGEST_BAR = 2.5
"""Of a letter. A longer one, such as an underline, takes up no room in the line."""
JOINED_WIDTH = 1.5
"""A narrower stroke is one letter, and is never cut."""
LONE_LETTER_GAP = 1.1
"""Two or three letters by themselves are one word up to this far apart."""
USUAL_THRESHOLD = 0.75
USUAL_LETTER_GAP, USUAL_SPACE = 0.3, 1.5


@dataclass(frozen=True)
class Measures:
    origin: float
    """The x at which `baseline` is given."""
    baseline: float
    slope: float
    x_height: float
    slant: float = 0.0
    threshold: float = 0.0
    """A wider gap is a space."""
    letter_gap: float = 0.0
    space: float = 0.0

    def baseline_at(self, x: float) -> float:
        return self.baseline + self.slope * (x - self.origin)

    def middle_at(self, x: float) -> float:
        return self.baseline_at(x) - self.x_height / 2

    def depth(self, points: Points) -> Values:
        """Below the baseline, in x-heights."""
        below = points[..., 1] - self.baseline - self.slope * (points[..., 0] - self.origin)
        return below / self.x_height

    def along(self, points: Points) -> Values:
        lean: Values = self.slant * self.x_height * (self.depth(points).clip(-2.5, 1.5) + 0.5)
        return points[..., 0] + lean


def measure(
    strokes: dict[int, Points], traces: Sequence[Trace], ruling: Ruling
) -> tuple[Measures, list[Piece]]:
    """`strokes` are a line's, by their position among the page's `traces`."""
    mine = [traces[index] for index in strokes]
    origin = min(trace.box.left for trace in mine)
    ruling = _levelled(ruling, mine)
    frame = Measures(origin, *ruling, _slant(mine))
    pieces = [_piece(index, points, traces[index], frame) for index, points in strokes.items()]
    _find_roles(pieces, mine, ruling.x_height)
    widths = np.array(list(map(seeming_width, blanks(pieces), paper_blanks(pieces))))
    widths /= ruling.x_height
    threshold, letter_gap, space = _spacing(widths[widths > 0])
    if len(widths) < 3 and all(p.high - p.low < JOINED_WIDTH * ruling.x_height for p in pieces):
        threshold = max(threshold, LONE_LETTER_GAP)
        space = max(space, USUAL_SPACE)
    spacing = (ruling.x_height * value for value in (threshold, letter_gap, space))
    return Measures(origin, *ruling, frame.slant, *spacing), pieces


def blanks(pieces: Sequence[Piece]) -> list[tuple[float, float]]:
    """The gap after each solid piece but the last, from the left. Overlaps come out reversed."""
    solid = sorted((piece for piece in pieces if not piece.minor), key=lambda piece: piece.key)
    lows = np.maximum.accumulate([piece.high for piece in solid])
    highs = np.minimum.accumulate([piece.low for piece in reversed(solid)])[::-1]
    return list(zip(lows[:-1].tolist(), highs[1:].tolist(), strict=True))


def paper_blanks(pieces: Sequence[Piece]) -> list[tuple[float, float]]:
    """As `blanks`, but between upright boxes, with their ascenders, tails and bars."""
    solid = sorted((piece for piece in pieces if not piece.minor), key=lambda piece: piece.key)
    if not solid:
        return []
    keys, lefts, rights = np.array([(p.key, p.box.left, p.box.right) for p in solid]).T
    for bar in (piece for piece in pieces if piece.minor and piece.low < piece.high):
        owner = np.abs(keys - bar.key).argmin()
        lefts[owner], rights[owner] = (
            min(lefts[owner], bar.box.left),
            max(rights[owner], bar.box.right),
        )
    lows, highs = np.maximum.accumulate(rights), np.minimum.accumulate(lefts[::-1])[::-1]
    return list(zip(lows[:-1].tolist(), highs[1:].tolist(), strict=True))


def seeming_width(blank: tuple[float, float], paper_blank: tuple[float, float]) -> float:
    """Letters look closer than their bodies are when a bar or a tail reaches across."""
    body = blank[1] - blank[0]
    return (body + min(max(paper_blank[1] - paper_blank[0], 0.0), 1.5 * body)) / 2


def _levelled(ruling: Ruling, traces: Sequence[Trace]) -> Ruling:
    """Keep only the slope that stands out from the scatter: exponents and limits mimic one."""
    points = np.concatenate([trace.points for trace in traces])
    x, y = points.T
    width = float(np.ptp(x))
    scatter = float(np.std(y - ruling.slope * x))
    if not (rise := abs(ruling.slope) * width):
        return ruling
    slope = ruling.slope / (1 + (2 * scatter / width / 0.12) ** 4 * (4 * scatter / rise) ** 2)
    return Ruling(ruling.baseline + (ruling.slope - slope) * width / 2, slope, ruling.x_height)


def _slant(traces: Sequence[Trace]) -> float:
    moves = np.concatenate([trace.points[1:] - trace.points[:-1] for trace in traces])
    # Downstrokes keep the slant. Upstrokes join letters, and lean further.
    down = moves[moves[:, 1] > np.abs(moves[:, 0])]
    if len(down) < 30:
        return 0.0
    return float(np.clip(weighted_quantile(-down[:, 0] / down[:, 1], down[:, 1], 0.5), -0.3, 0.7))


def _piece(index: int, points: Points, trace: Trace, frame: Measures) -> Piece:
    depth, along = frame.depth(trace.points), frame.along(trace.points)
    inside = (depth > BODY[0]) & (depth < BODY[1])
    core = along[inside] if inside.mean() > 0.3 else along
    low, high = float(core.min()), float(core.max())
    return Piece(
        index, 0, len(points), points, frame.along(points), trace.box, low, high, (low + high) / 2
    )


def _find_roles(pieces: list[Piece], traces: list[Trace], x_height: float) -> None:
    boxes = np.array([piece.box for piece in pieces])
    low, high, key = np.array([(piece.low, piece.high, piece.key) for piece in pieces]).T
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    level = (boxes[:, 1] + boxes[:, 3]) / 2
    straight = np.array([trace.straightness > 0.8 for trace in traces])
    flat = straight & (height < 0.4 * width) & (width > 0.3 * x_height)
    dot = np.maximum(width, height) < 0.4 * x_height
    solid = ~flat & ~dot
    for n in np.flatnonzero(~solid | (width > 1.3 * x_height)):
        piece = pieces[n]
        spanned = solid & (key > low[n]) & (key < high[n])
        spanned[n] = False
        if solid[n]:
            inside = spanned & (boxes[:, 1] > piece.box.top) & (level < piece.box.bottom)
            piece.roof = bool(inside.any()) and _ends_in_a_roof(traces[n].points, piece.box)
            piece.minor = bool(inside.any()) and _is_closed(traces[n])
        elif flat[n] and _divides(piece.box, boxes[spanned]):
            piece.roof = True
        elif solid.any():
            apart = np.where(solid, np.maximum(low - key[n], key[n] - high), np.inf)
            owner = int(
                (apart + dot[n] * x_height * _unlike_an_i(boxes, int(n), x_height)).argmin()
            )
            touches = min(high[n], high[owner]) > max(low[n], low[owner]) - 0.05 * x_height
            hovers = dot[n] and level[n] < boxes[owner, 1] and apart[owner] < 0.7 * x_height
            if (touches and apart[owner] < 0.3 * x_height) or hovers or spanned.any():
                piece.minor = True
                piece.key = float(np.clip(key[n], low[owner], high[owner]))
                if high[owner] - low[owner] < 1.8 * x_height:
                    piece.key = float(key[owner])
        t_bar = flat[n] and spanned.sum() < 3 and (level[n] < level[spanned]).all()
        if piece.minor and ((width[n] > LONGEST_BAR * x_height and not t_bar) or dot[n]):
            piece.low = piece.high = piece.key


def _unlike_an_i(boxes: Values, dot: int, x_height: float) -> Values:
    """In x-heights. A dot often lands nearer to the next letter than to its own stem."""
    below = boxes[:, 1] > boxes[dot, 3]
    narrow = boxes[:, 2] - boxes[:, 0] < 0.5 * x_height
    just_written = np.abs(np.arange(len(boxes)) - dot) == 1
    return np.where(below & narrow, 0, 0.3) + np.where(below & just_written, 0, 0.15)


def _divides(bar: Box, spanned: Values) -> bool:
    top, bottom = spanned[:, 1], spanned[:, 3]
    slack, level = 0.2 * (bottom - top) + bar.height / 2, bar.centre[1]
    return bool((bottom < level + slack).any() and (top > level - slack).any())


def _ends_in_a_roof(points: Points, box: Box) -> bool:
    right_half = points[points[:, 0] > box.centre[0], 1]
    return bool(right_half.max() < box.top + 0.35 * box.height)


def _is_closed(trace: Trace) -> bool:
    """A ring or a frame around words."""
    return (
        math.dist(trace.points[0], trace.points[-1]) < 0.5 * trace.size < 0.3 * trace.length
        and trace.runs < 5
    )


def _spacing(widths: Values) -> tuple[float, float, float]:
    """Part letter gaps from spaces by Otsu's method. Usual gaps stand in where there are few."""
    ordered = np.sort([*widths, *[USUAL_LETTER_GAP / 2] * 3, USUAL_SPACE])
    # One far word must not make all the spaces look narrow.
    ordered[-1] = min(ordered[-1], max(1.3 * ordered[-2], USUAL_SPACE))
    total, count = np.cumsum(ordered**0.7), np.arange(1, len(ordered))
    rest = len(ordered) - count
    contrast = count * rest * ((total[-1] - total[:-1]) / rest - total[:-1] / count) ** 2
    nearest = np.clip(USUAL_THRESHOLD, ordered[:-1], ordered[1:])
    at = int((np.log(contrast + 1e-9) - 0.15 * np.log(nearest / USUAL_THRESHOLD) ** 2).argmax())
    threshold = float(ordered[at : at + 2].mean())
    narrow, wide = widths[widths < threshold], widths[widths >= threshold]
    space = float(np.median(wide)) if len(wide) else max(USUAL_SPACE, 2 * threshold)
    letter_gap = float(np.median(narrow)) if len(narrow) else USUAL_LETTER_GAP / 2
    return threshold, min(letter_gap, USUAL_LETTER_GAP), min(max(space, 1.2), 4 * threshold)
