"""Scale new ink and set it on the baseline. It is often too short to show its own."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from inkd.ink import Box
from inkd.layout.baseline import Ruling, fit_ruling
from inkd.marks.curves import weighted_quantile
from inkd.marks.paper import Trace
from inkd.marks.pieces import Piece, extent
from inkd.marks.row import ReadText, Row
from inkd.text.line import Letter

SHORT = frozenset("acemnorsuvwxz")
DESCENDING = frozenset("gpqy")
EITHER_CASE = frozenset("COPSUVWXYZ")
"""Out of context these capitals cannot be told from small letters, which are likelier."""
OPERATORS = frozenset("+-=<>*~")
ASCENT, DOT_HEIGHT, DESCENT = 1.65, 1.45, 0.7
SELF_EVIDENT_RUNS = 14
"""Ink that runs up and down this often shows its own ruling."""
SCALES = (0.7, 2.2)
"""Writers squeeze insertions in, and rarely enlarge them."""


def ruling_of_insertion(traces: Sequence[Trace], host: Row, read_text: ReadText | None) -> Ruling:
    ink, x_height = [trace.points for trace in traces], host.measures.x_height
    box = Box.around(ink)
    if max(box.width, box.height) < 0.3 * x_height:
        return Ruling(box.bottom, 0.0, x_height)
    letters = read_text(ink).letters if read_text else ()
    text = "".join(x.text.lower() if x.text in EITHER_CASE else x.text for x in letters)
    if read_text and box.height < x_height and _is_in_small_letters(host, read_text):
        text = text.lower().replace("0", "o")  # a capital would not have been squeezed so far
    bars = all(t.straightness > 0.8 and t.box.height < 0.4 * t.box.width for t in traces)
    if bars or (text and set(text) <= OPERATORS):
        return Ruling(box.centre[1] + x_height / 2, 0.0, x_height)
    baseline, slope, own = fit_ruling(ink)
    baseline += slope * box.width / 2
    if read_text and text:
        depth = DESCENT if set(text) & {*DESCENDING, "j"} else 0.0
        top = DOT_HEIGHT if set(text) & set("ij") else 1.0
        if set(text) - SHORT - DESCENDING - OPERATORS - set("ij.,"):
            top = _ascent(host, read_text)
        spelt = box.height / (top + depth)
        foot = _foot(traces, letters)
        if foot is None or foot < box.top + 0.45 * box.height:
            foot = box.bottom - depth * spelt
        if sum(trace.runs for trace in traces) < SELF_EVIDENT_RUNS:
            baseline, own = foot, _small_height(traces, letters) or (foot - box.top) / top
        else:
            # Each estimate fails now and then, but seldom two at once.
            beside = [Trace.of(piece.points) for piece in host.pieces[:40]]
            own = median([own, spelt, x_height * _rise(traces) / (_rise(beside) or x_height)])
            middle = float(np.median(np.concatenate(ink)[:, 1]))
            baseline = median([baseline, foot, middle + own / 2])
    return Ruling(baseline, 0.0, min(max(own, x_height / SCALES[1]), x_height / SCALES[0]))


def _is_in_small_letters(host: Row, read_text: ReadText) -> bool:
    text = _beginning(host, read_text)
    return sum(letter.islower() for letter in text) > 0.7 * len(text)


def _beginning(host: Row, read_text: ReadText) -> str:
    return read_text([piece.points for piece in host.pieces[:12]]).text.replace(" ", "")


def _rise(traces: Sequence[Trace]) -> float:
    rises, runs = np.array([(trace.rise, trace.runs) for trace in traces]).T
    return weighted_quantile(rises, runs * np.sqrt(rises), 0.5)


def _small_height(traces: Sequence[Trace], letters: Sequence[Letter]) -> float | None:
    """Of the letters with neither ascender nor tail, where they share no stroke with others."""
    others = {n for letter in letters if letter.text not in SHORT for n in letter.strokes}
    heights = [
        Box.around(traces[n].points for n in letter.strokes).height
        for letter in letters
        if letter.text in SHORT and letter.strokes and others.isdisjoint(letter.strokes)
    ]
    return median(heights) if heights else None


def _foot(traces: Sequence[Trace], letters: Sequence[Letter]) -> float | None:
    """Where the letters end that have no tail, and share no stroke with one that has."""
    tailed = {n for x in letters if x.text.lower() in {*DESCENDING, *"jf,"} for n in x.strokes}
    feet = [
        max(traces[n].box.bottom for n in letter.strokes)
        for letter in letters
        if letter.text.isalnum() and letter.strokes and tailed.isdisjoint(letter.strokes)
    ]
    return median(feet) if feet else None


def _ascent(host: Row, read_text: ReadText) -> float:
    """How tall the line's tall letters are. Among digits or capitals, none stands out."""
    tops = sorted(-float(host.measures.depth(piece.points).min()) for piece in host.pieces)
    if (tall := tops[int(0.85 * len(tops))]) > 1.3:
        return min(tall, 1.15 * ASCENT)
    text = _beginning(host, read_text)
    small = sum(letter.lower() in SHORT for letter in text if letter in SHORT | EITHER_CASE)
    return ASCENT if 2 * small >= len(text) else max(tall, 1.0)


def set_beside(new: Row, host: Row, neighbour: Piece) -> None:
    """Give new ink the size and height of the line where its neighbour now stands."""
    assert neighbour.flow
    line = neighbour.flow.measures
    scale = neighbour.scale * host.measures.x_height / new.measures.x_height
    x = scale * extent(new.pieces)[0]
    baseline = line.baseline_at(x)
    if any(piece.roof for piece in host.pieces):
        baseline = _axis(host, neighbour) + line.x_height / 2 + line.slope * (x - neighbour.place)
    for piece in new.pieces:
        piece.move(0.0, baseline - scale * new.measures.baseline, scale)


def _axis(host: Row, neighbour: Piece) -> float:
    """The middle of the nearest symbols on one storey. A formula's ruling says little of it."""
    storey = host.storey(host.pieces, neighbour.key, neighbour.key, neighbour.box.centre[1])
    if neighbour.roof:
        storey = host.pieces
    solid = [piece for piece in storey if piece.flow is neighbour.flow and not piece.minor]
    roofs = [piece for piece in solid if piece.roof]
    level = [p for p in solid if p.roof or not any(r.low < p.key < r.high for r in roofs)]
    near = sorted(level, key=lambda piece: abs(piece.key - neighbour.key))[:5] or [neighbour]
    slope = host.measures.slope
    return float(np.median([p.level + slope * (neighbour.place - p.place) for p in near]))


def set_in_place_of(new: Row, host: Row, old: list[Piece]) -> None:
    """On the baseline, or else as high and as large as the exponent or numerator that goes."""
    depth = np.concatenate([host.measures.depth(piece.points) for piece in old])
    if depth.min() < -0.55 and depth.max() > -0.35 and not any(p.roof for p in host.pieces):
        set_beside(new, host, old[0])
        return
    was = Box.around(piece.points * piece.scale + piece.shift for piece in old)
    box = Box.around(piece.points for piece in new.pieces)
    flat = was.height <= 0.4 * was.width or box.height <= 0.4 * box.width
    scale = 1.0 if flat else min(max(was.height / box.height, 0.3), SCALES[1])
    rise = host.measures.slope * (scale * box.left - was.left)
    for piece in new.pieces:
        piece.move(0.0, was.centre[1] - scale * box.centre[1] + rise, scale)
