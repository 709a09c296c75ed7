"""Running the line network on a line of ink."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.ink.geometry import Points
from inkd.text.features import STEPS_PER_FRAME, features
from inkd.text.trace import Indices, Trace, Values, reading_order, straightened

PADDING = 2
"""Empty frames after the ink, as nearly all lines had in training."""


@dataclass(frozen=True, eq=False)
class Frames:
    """What the network makes of a line, a few times for each letter."""

    probabilities: Values
    """(frames, classes of the alphabet)"""
    hidden: NDArray[np.float32]
    """(frames, width): the input of the network's last, linear layer."""
    order: Indices
    """The line's strokes in the order in which they were read."""
    trace: Trace
    """Those strokes, straightened."""
    source: Values
    """For each of a frame's STEPS_PER_FRAME steps, its position among the trace's points."""


def run_network(strokes: Sequence[Points]) -> Frames:
    """There must be at least one stroke, and every coordinate must be finite."""
    trace = straightened(Trace.of(strokes))
    order = reading_order(trace)
    trace = trace.select(order)
    path, around, source = features(trace)
    inputs = {
        "path": np.pad(path, ((0, PADDING * STEPS_PER_FRAME), (0, 0))),
        "around": np.pad(around, ((0, PADDING), (0, 0))),
    }
    scores, hidden = models.session("text.onnx").run(None, inputs)
    return Frames(np.exp(scores[:-PADDING], dtype=float), hidden[:-PADDING], order, trace, source)
