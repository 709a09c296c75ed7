"""Find the baseline and size of new ink, which is often too short to show them by itself."""

from collections.abc import Sequence

from inkd.ink import Box
from inkd.layout.baseline import Ruling, fit_ruling
from inkd.marks.paper import Trace
from inkd.marks.row import ReadText, Row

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
    baseline, slope, own = fit_ruling(ink)
    baseline += slope * box.width / 2
    text = ""
    if read_text and sum(trace.runs for trace in traces) < SELF_EVIDENT_RUNS:
        text = "".join(c.lower() if c in EITHER_CASE else c for c in read_text(ink).text)
    bars = all(t.straightness > 0.8 and t.box.height < 0.4 * t.box.width for t in traces)
    if bars or (text and set(text) <= OPERATORS):
        return Ruling(box.centre[1] + x_height / 2, 0.0, x_height)
    if read_text and text:
        letters = set(text) - {" "}
        depth = DESCENT if letters & {*DESCENDING, "j"} else 0.0
        top = DOT_HEIGHT if letters & set("ij") else 1.0
        if letters - SHORT - DESCENDING - OPERATORS - set("ij.,"):
            top = _ascent(host, read_text)
        own = box.height / (top + depth)
        baseline = box.bottom - depth * own
    return Ruling(baseline, 0.0, min(max(own, x_height / SCALES[1]), x_height / SCALES[0]))


def _ascent(host: Row, read_text: ReadText) -> float:
    """How tall the line's tall letters are. Among digits or capitals, none stands out."""
    tops = sorted(-float(host.measures.depth(piece.points).min()) for piece in host.pieces)
    if (tall := tops[int(0.85 * len(tops))]) > 1.3:
        return min(tall, 1.15 * ASCENT)
    text = read_text([piece.points for piece in host.pieces[:12]]).text
    small = sum(letter.lower() in SHORT for letter in text if letter in SHORT | EITHER_CASE)
    return ASCENT if 2 * small >= len(text.replace(" ", "")) else max(tall, 1.0)
