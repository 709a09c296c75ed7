"""Corpus records as pieces of a line: level, on a baseline, in their writer's units."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from inkd.ink.geometry import Points
from inkd.text.alphabet import CLASS_OF
from inkd.text.trace import Trace, survey

TALLEST_LINE = 6.0
ROW_DROP = 2.2
ROW_GAP = 1.6
PATH_PER_LETTER = (1.2, 12.0)
"""In units. Outside this range, ink and label do not belong together."""


class Word(NamedTuple):
    """A word or phrase whose left edge is at x = 0 and whose baseline is at y = 0."""

    text: str
    trace: Trace
    width: float
    letter_gap: float = 0.0
    """The widest gap inside it that is no space. The spaces around it must be wider."""


def words_by_writer(records: Iterable[Mapping[str, Any]]) -> dict[str, list[Word]]:
    inks: dict[str, list[tuple[str, Trace, float]]] = defaultdict(list)
    for record in records:
        text = re.sub(r" (?=[.,;:!?])", "", " ".join(record["text"].split()))
        # A sign that stands alone has no line to say how high it is.
        if any(map(str.isalnum, text)) and all(letter in CLASS_OF for letter in text):
            trace = Trace.of(record["strokes"])
            inks[record["writer"]].append((text, trace, survey(trace).unit))
    words = {}
    for writer, own in inks.items():
        usual = float(np.median([unit for _, _, unit in own]))
        made = (_word(text, trace, _size(text, unit, usual)) for text, trace, unit in own)
        if kept := [word for word in made if word and _is_one_clean_line(writer, word)]:
            words[writer] = kept
    return words


def _is_one_clean_line(writer: str, word: Word) -> bool:
    if writer.startswith("hp") and re.search(r"\d \d", word.text):
        return False  # these labels have spaces between digits that the ink has not
    low, high = word.trace.corners()
    far_behind = high[:, 0] < np.maximum.accumulate(low[:, 0]) - 5
    return bool(np.mean(far_behind & (high[:, 1] - low[:, 1] > 0.7)) < 0.12)


def _size(text: str, unit: float, usual: float) -> float:
    """A short word's own size misleads: `I` is not as small as `a`."""
    trust = len(text) / (len(text) + 6)
    return float(np.clip(unit**trust * usual ** (1 - trust), unit / 1.9, unit * 1.4))


def _word(text: str, trace: Trace, size: float) -> Word | None:
    trace = Trace(trace.points / size, trace.sizes)
    if " " in text:
        trace = _rows_side_by_side(trace.strokes())
    slope = survey(trace).slope
    points = trace.points @ np.array([[1, -slope], [slope, 1]]) / np.hypot(1, slope)
    trace = Trace(points - [points[:, 0].min(), _baseline(points)], trace.sizes)
    moves = trace.moves()
    moves[trace.starts] = 0
    shortest, longest = PATH_PER_LETTER
    if np.ptp(points[:, 1]) > TALLEST_LINE or not shortest < moves.sum() / len(text) < longest:
        return None
    gaps = np.sort(gaps_between(trace)[1])[::-1][text.count(" ") :]
    return Word(text, trace, float(np.ptp(points[:, 0])), float(gaps.max(initial=0)))


def gaps_between(trace: Trace) -> tuple[Points, Points]:
    """Where each stroke but the leftmost begins, and the clear width to the left of it."""
    low, high = trace.corners()
    order = low[:, 0].argsort()
    lefts = low[order, 0][1:]
    return lefts, lefts - np.maximum.accumulate(high[order, 0])[:-1]


def _baseline(points: Points) -> float:
    y = points[:, 1]
    middle = float(np.median(y))
    is_bottom = (y[1:-1] >= y[:-2]) & (y[1:-1] > y[2:]) & (y[1:-1] > middle)
    bottom = np.median(np.append(y[1:-1][is_bottom], middle + 0.5))
    return float(np.clip(bottom, middle + 0.25, middle + 0.8))


def _rows_side_by_side(strokes: Sequence[Points]) -> Trace:
    """Many phrases run over several rows. Their label has a space where a row ends."""
    rows = [[strokes[0]]]
    levels = [strokes[0][:, 1].mean()]
    for stroke in strokes[1:]:
        level = stroke[:, 1].mean()
        goes_back = stroke[:, 0].min() < rows[-1][-1][:, 0].max()
        if goes_back and level - sorted(levels)[len(levels) // 2] > ROW_DROP:
            rows.append([])
            levels = []
        rows[-1].append(stroke)
        levels.append(level)
    placed: list[Points] = []
    left = 0.0
    for row in rows:
        points = np.concatenate(row)
        corner = points[:, 0].min() - left, np.median(points[:, 1])
        placed += [stroke - corner for stroke in row]
        left += np.ptp(points[:, 0]) + ROW_GAP
    return Trace.of(placed)
