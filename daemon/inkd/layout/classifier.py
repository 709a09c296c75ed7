"""Run the stroke classifier, and group the strokes by its votes."""

from typing import NamedTuple

import numpy as np

from inkd import models
from inkd.ink import Points
from inkd.layout.features import boxes_of, describe
from inkd.layout.grouping import group, members_of
from inkd.layout.mending import mended
from inkd.layout.neighbours import Floats

WEIGHTS = "layout.onnx"


class Verdicts(NamedTuple):
    roles: Floats
    """For each stroke, the log probability of each `Role`."""
    groups: list[list[int]]
    """The strokes of each line or figure, in writing order."""


def classify(paths: Points) -> Verdicts:
    """`paths` are the strokes as `even_paths` gives them."""
    graph = describe(paths)
    roles, links = models.session(WEIGHTS).run(None, graph._asdict())
    roles -= np.logaddexp.reduce(roles, axis=1)[:, None]
    groups = members_of(group(graph.neighbours, links))
    return Verdicts(roles, mended(groups, paths, boxes_of(paths), roles))
