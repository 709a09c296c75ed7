"""Which ink is which letter. CTC says only roughly where a letter is; pen lifts say the rest."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inkd.ink.geometry import Points
from inkd.text.features import STEPS_PER_FRAME
from inkd.text.line import Letter
from inkd.text.network import Frames
from inkd.text.search import Spelling
from inkd.text.trace import Indices, Trace, Values

EMISSION_STEP = 5.0
"""Where in its frame a letter's middle lies, on average."""
LIFT_SLACK = 5.0
"""A pen lift may lie this many steps beyond either letter's middle and still part the two."""
WORD_LIFT_SLACK = 14.0
DEEPEST_OVERLAP = -0.35
"""In units. Strokes that overlap more belong to one letter."""
COST_PER_STEP = 0.04
SHARED_STROKE = 0.2
"""A letter lies on a stroke that makes up at least this share of it."""
MARK_HEIGHT = 0.55


def place_letters(spelling: Spelling, frames: Frames, strokes: Sequence[Points]) -> list[Letter]:
    """Gives every letter some ink, and every stroke to some letter."""
    kept = [index for index, character in enumerate(spelling.text) if character != " "]
    words = np.cumsum([0] + [after - before > 1 for before, after in pairwise(kept)])
    middles = np.array(spelling.frames)[kept] * STEPS_PER_FRAME + EMISSION_STEP
    cuts = _cuts(middles, words, frames)

    written = Trace.of([strokes[index] for index in frames.order])
    source, stroke_at = frames.source, _stroke_of_steps(frames)
    x = np.interp(source, np.arange(len(written.points)), written.points[:, 0])
    on_paper = np.flatnonzero(stroke_at >= 0)
    letter_at = cuts.searchsorted(np.arange(len(source)), "right")
    marks = _marks(frames, stroke_at, letter_at)
    for stroke, letter in marks.items():
        letter_at[stroke_at == stroke] = letter

    steps = [on_paper[letter_at[on_paper] == index] for index in range(len(kept))]
    steps = [
        own if len(own) else on_paper[[np.abs(on_paper - middle).argmin()]]
        for own, middle in zip(steps, middles, strict=True)
    ]
    owned = _owned_strokes(steps, stroke_at, len(strokes))
    # A long t-bar must not make its letter cover the neighbours.
    is_body = ~np.isin(stroke_at, list(marks))
    spans = [x[own[is_body[own]] if is_body[own].any() else own] for own in steps]
    return [
        Letter(
            spelling.text[index],
            float(span.min()),
            float(span.max()),
            tuple(sorted(frames.order[list(mine)].tolist())),
            int(word),
        )
        for index, span, mine, word in zip(kept, spans, owned, words, strict=True)
    ]


def clear_widths(trace: Trace) -> Values:
    """For each move in the air, the width between all ink before it and all ink after it."""
    low, high = trace.corners()
    return np.minimum.accumulate(low[::-1, 0])[::-1][1:] - np.maximum.accumulate(high[:, 0])[:-1]


def lifts(frames: Frames) -> tuple[Values, Values]:
    """For each move in the air: its middle step, and its clear width."""
    middles = frames.source.searchsorted(frames.trace.starts[1:] - 0.5) - 0.5
    return middles.astype(np.float64), clear_widths(frames.trace)


def _stroke_of_steps(frames: Frames) -> Indices:
    """The stroke that each step lies on, or -1 while the pen is in the air."""
    starts, source = frames.trace.starts, frames.source
    stroke = starts.searchsorted(source, "right") - 1
    return np.where(source <= (starts + frames.trace.sizes - 1)[stroke], stroke, -1)


def _cuts(middles: Values, words: Indices, frames: Frames) -> Values:
    """The step at which each letter gives way to the next."""
    at, gaps = lifts(frames)
    cuts = [0.0]
    for index, (before, after) in enumerate(pairwise(middles.tolist())):
        halfway = (before + after) / 2
        slack = LIFT_SLACK if words[index] == words[index + 1] else WORD_LIFT_SLACK
        first, stop = at.searchsorted([max(before - slack, cuts[-1] + 0.1), after + slack])
        widest = 0.2 if slack == LIFT_SLACK else 3.0
        merit = np.minimum(gaps[first:stop], widest) - COST_PER_STEP * abs(at[first:stop] - halfway)
        if slack == LIFT_SLACK:
            merit[gaps[first:stop] < DEEPEST_OVERLAP] = -np.inf
        found = len(merit) and merit.max() > -np.inf
        cuts.append(float(at[first + merit.argmax()]) if found else max(halfway, cuts[-1] + 1))
    return np.array(cuts[1:])


def _marks(frames: Frames, stroke_at: Indices, letter_at: Indices) -> dict[int, int]:
    """Dots, bars and accents made after the pen had moved on, with the letter beneath each."""
    trace = frames.trace
    low, high = trace.corners()
    centres = (low[:, 0] + high[:, 0]) / 2
    behind = centres < np.maximum.accumulate(np.append(-np.inf, high[:-1, 0])) - 0.5
    is_mark = behind & (high[:, 1] - low[:, 1] < MARK_HEIGHT)
    body = np.flatnonzero((stroke_at >= 0) & ~is_mark[stroke_at])
    x, y = trace.points[frames.source[body].astype(np.intp)].T
    return {
        stroke: int(
            letter_at[body[(abs(x - centres[stroke]) + abs(y - high[stroke, 1]) / 3).argmin()]]
        )
        for stroke in np.flatnonzero(is_mark).tolist()
    }


def _owned_strokes(steps: list[Indices], stroke_at: Indices, count: int) -> list[set[int]]:
    """Each letter's strokes. A stroke goes at least to the letter that has most of it."""
    owned: list[set[int]] = [set() for _ in steps]
    most = np.zeros(count)
    owner = np.zeros(count, np.intp)
    for letter, own in enumerate(steps):
        shares = np.bincount(stroke_at[own], minlength=count)
        owned[letter].update(
            np.flatnonzero(shares >= min(SHARED_STROKE * len(own), shares.max())).tolist()
        )
        owner[shares > most] = letter
        most = np.maximum(most, shares)
    for stroke, letter in enumerate(owner.tolist()):
        owned[letter if most[stroke] else owner[:stroke].max(initial=0)].add(stroke)
    return owned
