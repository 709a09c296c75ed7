"""Pages of ink for tests, in the project's own alphabet."""

from datetime import UTC, datetime, timedelta

import numpy as np

from inkd.demo.alphabet import write, write_formula
from inkd.formats import stroke_xml
from inkd.ink import Box, Page, Stroke
from inkd.ink.geometry import resample

MORNING = datetime(2026, 3, 2, 9, tzinfo=UTC)


def timed(ink, start=MORNING):
    return [Stroke(points, start + timedelta(seconds=n)) for n, points in enumerate(ink)]


def formula_page(latex, **identity):
    return Page(timed(write_formula(latex, (30, 40))), **identity)


def sentence_and_strike(text, word, origin=(20, 40)):
    """A line of prose, and a stroke through one of its words, made a day later."""
    ink = write(text, origin)
    first = len(write(text[: text.index(word)]))
    box = Box.around(ink[first : first + len(write(word))])
    y = origin[1] - 2
    strike = resample(np.array([[box.left - 1, y + 0.2], [box.right + 1, y - 0.2]]), 30)
    return timed(ink), timed([strike], MORNING + timedelta(days=1))


def save(path, strokes, **identity):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(stroke_xml.write(Page(strokes, **identity)))
    return path
