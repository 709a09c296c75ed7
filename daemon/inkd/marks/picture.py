"""A small picture of a stroke on the ink that was there before it, for the spotter's network."""

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Points
from inkd.marks.curves import Values
from inkd.marks.features import Candidate
from inkd.marks.paper import Paper

ROWS, COLUMNS = 24, 32
LAYERS = 4
"""The stroke; older ink that runs across; older ink that runs down; the ink written last."""
MARGIN = np.array([1.5, 1.8])
"""Around the stroke, in units of the nearby letters."""
FADING = 0.6
"""Of the last ink, with each stroke since."""
STEP = 0.7
"""Lines are drawn as dots, this many pixels apart."""
_SIZE = np.array([COLUMNS, ROWS])


def picture(paper: Paper, mark: Candidate) -> NDArray[np.uint8]:
    """The frame follows the stroke's box, so a long stroke is seen foreshortened."""
    box = mark.trace.box
    frame = 1.15 * np.array([box.width, box.height]) + 2 * mark.unit * MARGIN
    traces = [mark.trace, *(paper.traces[index] for index in mark.neighbours)]
    counts = np.array([len(trace.points) for trace in traces])
    owners = np.repeat(np.arange(len(traces)), counts)
    pixels = (np.concatenate([trace.points for trace in traces]) - box.centre) * (_SIZE / frame)
    dots, moves, owners = _dots(pixels + (_SIZE - 1) / 2, owners)

    length = np.hypot(*moves.T) + 1e-9
    across, older = (moves[:, 0] / length) ** 2, owners > 0
    freshness = np.append(0.0, FADING ** (mark.first - 1.0 - mark.neighbours))
    shares = np.stack([~older, older * across, older * (1 - across), freshness[owners]])
    ink = _spread(dots, shares * (length + 1 / counts[owners]))  # so that an i's dot shows
    return (127 * np.sqrt(ink)).clip(max=255).astype(np.uint8)


def _dots(pixels: Points, owners: NDArray[np.intp]) -> tuple[Points, Points, NDArray[np.intp]]:
    """Those within the frame: where they are, the way to the next, and their strokes."""
    starts, ends = pixels[:-1], pixels[1:]
    seen = ((np.maximum(starts, ends) > -1) & (np.minimum(starts, ends) < _SIZE)).all(axis=1)
    segments = np.flatnonzero(seen & (owners[:-1] == owners[1:]))
    moves = ends[segments] - starts[segments]
    counts = np.ceil(np.hypot(*moves.T) / STEP).clip(1, 2 * COLUMNS).astype(np.intp)
    which = np.repeat(np.arange(len(segments)), counts)
    number = np.arange(len(which)) - (np.cumsum(counts) - counts)[which]
    steps = (moves / counts[:, None])[which]
    dots = starts[segments][which] + (number[:, None] + 0.5) * steps
    inside = ((dots > -1) & (dots < _SIZE)).all(axis=1)
    return dots[inside], steps[inside], owners[segments][which][inside]


def _spread(dots: Points, amounts: Values) -> Values:
    """Share each dot's ink, layer by layer, among the four pixels around it."""
    width, area = COLUMNS + 3, (ROWS + 3) * (COLUMNS + 3)
    corner = np.floor(dots)
    x, y = (dots - corner).T
    first = (corner @ (1, width)).astype(np.intp) + width + 1
    cells = first + np.array([0, 1, width, width + 1])[:, None]
    parts = np.stack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])
    layered = cells + area * np.arange(LAYERS)[:, None, None]
    ink = np.bincount(layered.ravel(), (amounts[:, None] * parts).ravel(), LAYERS * area)
    return ink.reshape(LAYERS, ROWS + 3, width)[:, 1 : ROWS + 1, 1 : COLUMNS + 1].astype(np.float64)
