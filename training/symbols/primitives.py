"""Grow the decision tree of the `primitives` engine."""

from collections.abc import Sequence

import numpy as np

from inkd.symbols.arrays import Arrays
from inkd.symbols.primitives import TOLERANCES, descriptions
from inkd.symbols.shape import normalised
from training.symbols.samples import Sample
from training.symbols.styles import spread_sample
from training.symbols.trees import Tree, packed

MOST_EXAMPLES = 1200
"""Of one label."""
SMALLEST_LEAF = 6
LABELS_IN_LEAF = 4
BORROWED = 4
"""A node's labels are mixed with so many sightings of its parent's, since a leaf has seen few."""


def train(samples: Sequence[Sample]) -> Arrays:
    from sklearn.tree import DecisionTreeClassifier

    names, classes = np.unique([sample.label for sample in samples], return_inverse=True)
    kept, weights = spread_sample(classes, MOST_EXAMPLES)
    ways = len(TOLERANCES)
    rows = np.concatenate([descriptions(normalised(samples[n].strokes)) for n in kept])
    grower = DecisionTreeClassifier(
        criterion="entropy", min_samples_leaf=SMALLEST_LEAF, random_state=0
    )
    # Coarse attributes, like the paper's classes of length and direction, also grow a tree faster.
    rows = np.rint(rows * 32) / 32
    tree = grower.fit(rows, classes[kept].repeat(ways), weights.repeat(ways) ** 0.5).tree_
    is_leaf, shares = tree.children_left < 0, tree.value[:, 0].copy()
    for parent in np.flatnonzero(~is_leaf):
        for child in (tree.children_left[parent], tree.children_right[parent]):
            own = tree.n_node_samples[child] / (tree.n_node_samples[child] + BORROWED)
            shares[child] = own * shares[child] + (1 - own) * shares[parent]
    likeliest = np.argsort(-shares, axis=1)[:, :LABELS_IN_LEAF] * is_leaf[:, None]
    shares = np.take_along_axis(shares, likeliest, axis=1) * is_leaf[:, None]
    nodes = Tree(is_leaf, tree.feature, tree.threshold, tree.children_left, tree.children_right)
    return packed([nodes]) | {
        "names": names,
        "classes": likeliest.astype(np.uint16),
        "shares": np.rint(255 * shares).astype(np.uint8),
    }
