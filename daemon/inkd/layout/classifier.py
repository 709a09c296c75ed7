"""Run the stroke classifier, and group the strokes by its votes."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from inkd import models
from inkd.ink import Points
from inkd.layout.features import SAMPLES, boxes_of, describe
from inkd.layout.grouping import group, members_of
from inkd.layout.mending import mended
from inkd.layout.neighbours import SLOTS, Floats, Indices
from inkd.layout.roles import Role

WEIGHTS = "layout.onnx"
WHOLE_PAGE, BAND, MARGIN = 700, 200, 90  # strokes
"""A fuller page is looked at band by band, each with a margin of about two lines."""
REMEMBERED_BANDS = 16


class Verdicts(NamedTuple):
    roles: Floats
    """For each stroke, the log probability of each `Role`."""
    groups: list[list[int]]
    """The strokes of each line or figure, in writing order."""


def classify(paths: Points) -> Verdicts:
    """`paths` are the strokes as `even_paths` gives them."""
    count, boxes = len(paths), boxes_of(paths)
    roles, links = np.empty((count, len(Role)), np.float32), np.empty((count, SLOTS), np.float32)
    neighbours = np.empty((count, SLOTS), np.int64)
    for band, seen in _bands(boxes[:, 1] + boxes[:, 3]):
        at = np.searchsorted(seen, band)
        own_roles, own_links, own_neighbours = _votes(paths[seen].tobytes())
        roles[band], links[band] = own_roles[at], own_links[at]
        neighbours[band] = seen[own_neighbours[at]]
    roles -= np.logaddexp.reduce(roles, axis=1)[:, None]
    groups = members_of(group(neighbours, links))
    return Verdicts(roles, mended(groups, paths, boxes, roles))


def _bands(levels: Points) -> Iterator[tuple[Indices, Indices]]:
    """The strokes of each band, and those with its margins in writing order.

    Bands end at the levels of certain strokes, so a new stroke leaves the other bands as they were.
    """
    ranked = np.argsort(levels, kind="stable")
    marks = np.arange(BAND, len(levels) - MARGIN if len(levels) > WHOLE_PAGE else 0, BAND)
    for first, stop in pairwise([0, *np.flatnonzero(np.isin(ranked, marks)), len(levels)]):
        if first < stop:
            yield ranked[first:stop], np.sort(ranked[max(first - MARGIN, 0) : stop + MARGIN])


@lru_cache(maxsize=REMEMBERED_BANDS)
def _votes(paths: bytes) -> tuple[Floats, Floats, Indices]:
    graph = describe(np.frombuffer(paths).reshape(-1, SAMPLES, 2))
    roles, links = models.session(WEIGHTS).run(None, graph._asdict())
    return roles, links, graph.neighbours
