"""Run the formula network on ink."""

from typing import NamedTuple, TypeAlias

import numpy as np

from inkd import models
from inkd.math.relations import Relation
from inkd.symbols.network import Array, look

Groups: TypeAlias = tuple[tuple[int, ...], ...]
"""Strokes, by index, sorted into symbols."""

SHAPE_WEIGHT = 0.3


class Scores(NamedTuple):
    """Log-probabilities for one grouping of S symbols."""

    labels: Array  # (S, labels + 1); the last says that the group is no symbol
    parents: Array  # (S, S * relations + 1); the last says that it is the first symbol
    children: Array  # (S, relations, S + 1); the last says that there is none
    looks: Array  # (S, width) what each looks like; no probabilities

    def links(self, child_weight: float) -> Array:
        """Both views in one table like `parents`: a child's of its parent, and the reverse."""
        count = len(self.labels)
        gain = (self.children[:, :, :-1] - self.children[:, :, -1:]).transpose(2, 0, 1)
        links = self.parents.copy()
        links[:, :-1] += child_weight * gain.reshape(count, count * len(Relation))
        return links


class Sighting:
    """One formula's prepared ink, which can be scored under any grouping of its strokes."""

    def __init__(self, ink: Array) -> None:
        self._ink = ink[None]
        self._context, together = models.session("math-strokes.onnx").run(None, {"ink": self._ink})
        self.together: Array = together[0]
        """The log-odds that two strokes are of one symbol."""

    def scores(self, groups: Groups) -> Scores:
        member = np.zeros((1, len(groups), self._ink.shape[1]), np.float32)
        for symbol, strokes in enumerate(groups):
            member[0, symbol, strokes] = 1
        looks, alone = look(self._ink, member)
        inputs = {"ink": self._ink, "context": self._context, "looks": looks, "member": member}
        labels, parents, children = models.session("math-layout.onnx").run(None, inputs)
        return Scores(_tempered(labels[0], alone[0]), parents[0], children[0], looks[0])


def _tempered(in_context: Array, alone: Array) -> Array:
    """Blend in each symbol's own shape, lest a usual context overrule what is plainly written."""
    blend = (1 - SHAPE_WEIGHT) * in_context[:, :-1] + SHAPE_WEIGHT * alone
    is_symbol = np.logaddexp.reduce(in_context[:, :-1], axis=1, keepdims=True)
    blend += is_symbol - np.logaddexp.reduce(blend, axis=1, keepdims=True)
    return np.concatenate([blend, in_context[:, -1:]], axis=1)
