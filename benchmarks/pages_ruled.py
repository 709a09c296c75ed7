"""Pages composed otherwise than those that the stroke classifier was trained on.

Nothing here fits a baseline or knows a symbol. Sizes follow the mean height of the strokes, a
formula stands in the widest gap of a real sentence, and some are filled in after the rest.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from benchmarks.pages_composed import DevelopmentInk, Item, Sheet
from inkd.ink import Box, Points, Stroke

STROKE_HEIGHT = 4.0  # mm
RULING = 4.0
"""Every line's middle lies on a multiple of this."""
TALLEST_INLINE = 3.5  # stroke heights


def ruled_sheets(source: DevelopmentInk, seed: int = 0, formulas: int = 8) -> Iterator[Sheet]:
    random = Random(seed)
    for first in range(0, len(source.formulas), formulas):
        sheet, tilt = Sheet(), random.gauss(0, 0.02)
        late: list[Stroke] = []
        for record in source.formulas[first : first + formulas]:
            formula = _sized(record["strokes"], random.uniform(0.7, 1.3) * STROKE_HEIGHT)
            truth, words = random.choice(source.prose[0])
            words, box = _sized(words, STROKE_HEIGHT), Box.around(formula)
            if box.height < TALLEST_INLINE * STROKE_HEIGHT and random.random() < 0.55:
                row, cut = _inserted(words, formula, random.uniform(0.8, 1.6) * STROKE_HEIGHT)
                strokes = _on_the_next_rule(sheet, row, tilt)
                inline = strokes[cut : cut + len(formula)]
                prose = strokes[:cut] + strokes[cut + len(formula) :]
                sheet.items.append(Item("text", truth, prose, list(map(Stroke, words))))
                sheet.items.append(Item("inline", record["latex"], inline))
                is_late = random.random() < 0.15
                sheet.strokes += prose if is_late else strokes
                late += inline if is_late else []
                continue
            if random.random() < 0.7:
                sheet.items.append(Item("text", truth, _on_the_next_rule(sheet, words, tilt)))
                sheet.strokes += sheet.items[-1].strokes
            centred = [np.add(points, (max(60 - box.width / 2, 0), 0)) for points in formula]
            strokes = _on_the_next_rule(sheet, centred, tilt)
            sheet.items.append(Item("displayed", record["latex"], strokes))
            sheet.strokes += strokes
        sheet.strokes += late
        yield sheet


def _sized(ink: list[Points], height: float) -> list[Points]:
    """From x = 0, with its centre of gravity on y = 0. Dots and bars do not count for the size."""
    heights = np.array([np.ptp(points[:, 1]) for points in ink])
    scale = height / (heights[heights >= 0.5 * np.median(heights)].mean() or 1.0)
    origin = Box.around(ink).left, np.concatenate(ink)[:, 1].mean()
    return [(points - origin) * scale for points in ink]


def _inserted(words: list[Points], formula: list[Points], gap: float) -> tuple[list[Points], int]:
    """The sentence with the formula in it, and the number of strokes before that."""
    before = np.maximum.accumulate([points[:, 0].max() for points in words])[:-1]
    after = np.minimum.accumulate([points[:, 0].min() for points in words][::-1])[::-1][1:]
    cut = int(np.argmax(after - before)) + 1
    start = before[cut - 1] + gap
    shift = start + Box.around(formula).width + gap - after[cut - 1]
    level = np.concatenate(words[max(cut - 3, 0) : cut + 3])[:, 1].mean()
    moved = [np.add(points, (start, level)) for points in formula]
    return words[:cut] + moved + [np.add(points, (shift, 0)) for points in words[cut:]], cut


def _on_the_next_rule(sheet: Sheet, row: list[Points], tilt: float) -> list[Stroke]:
    box = Box.around(row)
    y = RULING * np.ceil((sheet.bottom + 1 - box.top) / RULING)
    sheet.bottom = y + box.bottom
    turn = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    return [Stroke(np.add(points, (0, y)) @ turn) for points in row]
