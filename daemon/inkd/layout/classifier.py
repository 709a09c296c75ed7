"""Run the stroke classifier."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inkd import models
from inkd.ink import Points
from inkd.layout.features import describe, even_paths
from inkd.layout.neighbours import Floats, Indices

WEIGHTS = "layout.onnx"


class Verdicts(NamedTuple):
    roles: Floats
    """For each stroke, the log probability of each `Role`."""
    neighbours: Indices
    links: Floats
    """For each stroke and each of its neighbours, the log odds that they share a line."""


def classify(strokes: Sequence[Points]) -> Verdicts:
    graph = describe(even_paths(strokes))
    roles, links = models.session(WEIGHTS).run(None, graph._asdict())
    return Verdicts(roles - np.logaddexp.reduce(roles, axis=1)[:, None], graph.neighbours, links)
