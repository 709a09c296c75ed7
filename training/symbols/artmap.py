"""Train the `artmap` engine: discriminant axes, then one pass of Fuzzy ARTMAP."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inkd.symbols.arrays import Arrays
from inkd.symbols.artmap import CHOICE, GRID, project
from inkd.symbols.native import Floats, FuzzyArtmap

AXES = 40
SHRINKAGE = 0.05
DEVIATIONS_IN_RANGE = 8
VIGILANCE = 0.89
TRACKING = -1e-3
"""Below zero, so that equal ink with two labels does not breed categories without end."""


def _discriminants(centred: Floats, classes: NDArray[np.int64]) -> Floats:
    counts = np.bincount(classes)
    means = np.stack([centred[classes == number].mean(axis=0) for number in range(len(counts))])
    residuals = centred - means[classes]
    scatter = (residuals.T @ residuals).astype(np.float64) / len(residuals)
    scatter += np.eye(len(scatter)) * (SHRINKAGE * scatter.diagonal().mean() + 1e-6)
    whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
    between = (means * counts[:, None] ** 0.25) @ whitening
    axes = whitening @ np.linalg.svd(between, full_matrices=False)[2][:AXES].T
    # A random rotation spreads the variance evenly, as ARTMAP's one range for all inputs needs.
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(axes.shape[1],) * 2))[0]
    rotated: Floats = (axes @ rotation).astype(np.float32)
    return rotated / (DEVIATIONS_IN_RANGE * (centred @ rotated).std())


def train(features: Floats, labels: Sequence[str]) -> Arrays:
    names, classes = np.unique(labels, return_inverse=True)
    mean = features.mean(axis=0)
    model = {"names": names, "mean": mean, "axes": _discriminants(features - mean, classes)}
    order = np.random.default_rng(0).permutation(len(classes))
    network = FuzzyArtmap(model["axes"].shape[1], VIGILANCE, CHOICE, tracking=TRACKING)
    support = np.bincount(network.learn(project(features, model)[order], classes[order]))
    low, complement = np.hsplit(network.weights, 2)
    return model | {
        "boxes": np.rint(np.stack([low, 1 - complement - low]) * GRID).astype(np.uint8),
        "classes": network.labels.astype(np.uint16),
        "support": support.astype(np.uint32),
    }
