"""Train the `art` engine: ART2 on unlabelled components, then ARTMAP on STORE's patterns."""

from collections.abc import Sequence

import numpy as np

from inkd.symbols.arrays import Arrays
from inkd.symbols.art import MOST_CELLS, REPEATS, Pattern, components, resonance, stored, unit
from inkd.symbols.chain import Codes
from inkd.symbols.native import Floats
from inkd.symbols.shape import normalised
from training.symbols.samples import Sample
from training.symbols.styles import spread_sample

MOST_EXAMPLES = 700
"""Of one label."""
COMPONENT_VIGILANCE = 0.965
MOST_CATEGORIES = 1000
PATTERN_VIGILANCE = 0.85
TRACKING = -0.1
"""Below zero, so that equal patterns with two labels do not breed nodes without end."""
SLOWEST_RATE = 0.03


def train(samples: Sequence[Sample]) -> Arrays:
    names, classes = np.unique([sample.label for sample in samples], return_inverse=True)
    kept, weights = spread_sample(classes, MOST_EXAMPLES)
    symbols = [components(normalised(samples[n].strokes)) for n in kept]
    categories = _as_bytes(_art2(np.concatenate(symbols)))
    expectations = unit(categories.astype(np.float32)).T
    patterns = [stored(symbol @ expectations) for symbol in symbols]
    nodes = _artmap(patterns, classes[kept], REPEATS * len(categories))
    stands_for = np.bincount(classes[kept], weights) / np.bincount(classes[kept])
    support = (nodes["support"] * stands_for[nodes["classes"]]).astype(np.float32)
    return nodes | {"names": names, "categories": categories, "support": support}


def _art2(inputs: Floats) -> Floats:
    """An input goes to the category that matches best, or commits a new one if that is reset."""
    weights, sightings = np.empty((MOST_CATEGORIES, inputs.shape[1]), np.float32), [1]
    weights[0] = inputs[0]
    for pattern in inputs[1:]:
        matches = weights[: len(sightings)] @ pattern
        winner = matches.argmax()
        if matches[winner] < COMPONENT_VIGILANCE and len(sightings) < MOST_CATEGORIES:
            weights[len(sightings)] = pattern
            sightings.append(1)
        else:
            sightings[winner] += 1
            weights[winner] = _learnt(weights[winner], pattern, sightings[winner])
    return weights[: len(sightings)]


def _artmap(patterns: Sequence[Pattern], classes: Codes, size: int) -> Arrays:
    cells = np.zeros((MOST_CELLS, len(patterns)), np.intp)
    weights = np.zeros(cells.shape, np.float32)
    names, support, used = np.zeros_like(classes), np.zeros_like(classes), 0
    for pattern, name in zip(patterns, classes, strict=True):
        matches = resonance(pattern, cells[:, :used], weights[:, :used], size)
        # Match tracking: a node that predicts wrongly raises the vigilance to its own match.
        right = names[:used] == name
        vigilance = max(PATTERN_VIGILANCE, matches[~right].max(initial=0) + TRACKING)
        passing = np.flatnonzero(right & (matches >= vigilance))
        if len(passing):
            node = passing[matches[passing].argmax()]
            # As in ART2, a weight that is zero stays so.
            shared = (cells[:, node, None] == pattern.cells) @ pattern.activities
            shared = unit(shared * (weights[:, node] > 0))
            weights[:, node] = _learnt(weights[:, node], shared, support[node] + 1)
        else:
            node, used, own = used, used + 1, slice(len(pattern.cells))
            cells[own, node], weights[own, node], names[node] = *pattern, name
        support[node] += 1
    return {
        "cells": cells[:, :used].astype(np.uint16),
        "weights": _as_bytes(weights[:, :used]),
        "classes": names[:used].astype(np.uint16),
        "support": support[:used],
    }


def _learnt(weights: Floats, pattern: Floats, sightings: int) -> Floats:
    rate = max(1 / int(sightings), SLOWEST_RATE)
    return unit(rate * pattern + (1 - rate) * weights)


def _as_bytes(weights: Floats) -> np.ndarray:
    """In 64 levels, which are as good as more and compress better."""
    return np.asarray(np.rint(weights * (63 / weights.max())), np.uint8)
