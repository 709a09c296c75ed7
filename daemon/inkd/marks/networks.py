"""What a stroke looks like: a glance at its features, then a close look unless it is writing."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.marks.curves import Values
from inkd.marks.features import Candidate, features
from inkd.marks.paper import Paper
from inkd.marks.picture import picture
from inkd.marks.shape import Shape

GLANCE, CLOSE_LOOK = "marks.npz", "marks.onnx"
PLAINLY_WRITING = 0.999
"""With this probability at a glance, as most strokes have, no picture is drawn."""


def classify(paper: Paper, ink: Candidate) -> Values:
    """The probability of each Shape. The two networks err on different strokes, and vote alike."""
    measured = features(paper, ink)
    scores = glance(measured)
    if shares_of(scores)[Shape.WRITING] < PLAINLY_WRITING:
        inputs = {"features": measured[None], "picture": picture(paper, ink)[None]}
        scores = (scores + models.session(CLOSE_LOOK).run(None, inputs)[0][0]) / 2
    return shares_of(scores)


def glance(inputs: NDArray[np.float32]) -> Values:
    """A score for each Shape."""
    *hidden, (weight, bias) = _layers()
    for hidden_weight, hidden_bias in hidden:
        inputs = np.maximum(inputs @ hidden_weight + hidden_bias, 0)
    return (inputs @ weight + bias).astype(np.float64)


def shares_of(scores: Values) -> Values:
    shares: Values = np.exp(scores - scores.max())
    return shares / float(shares.sum())


@cache
def _layers() -> list[tuple[NDArray[np.float32], NDArray[np.float32]]]:
    with np.load(models.path(GLANCE)) as stored:
        return [
            (stored[f"weight{n}"].astype(np.float32), stored[f"bias{n}"].astype(np.float32))
            for n in range(int(stored["layers"]))
        ]
