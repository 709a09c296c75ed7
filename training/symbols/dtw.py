"""Choose the reference patterns of the `dtw` engine."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inkd.symbols import shape
from inkd.symbols.arrays import Arrays
from inkd.symbols.dtw import pack
from inkd.symbols.native import LANES, Floats, Templates

REFERENCES = 20_000
MOST_CANDIDATES = 2500
"""Of one class. All their pairs are compared."""


def _shares(counts: NDArray[np.int64], total: int) -> NDArray[np.int64]:
    """References for each class: growing with the root of its count, and summing to `total`."""
    owners = np.repeat(np.arange(len(counts)), counts)
    turns = np.concatenate([np.arange(count) / np.sqrt(count) for count in counts])
    return np.bincount(owners[np.argsort(turns, kind="stable")[:total]], minlength=len(counts))


def _choose(distances: Floats, wanted: int) -> list[int]:
    """The paper's rule, repeated: take the pattern with most neighbours that none stands for yet.

    Whenever all have a reference near them, the threshold for being a neighbour is halved.
    """
    rank = min(2 * len(distances) // wanted, len(distances) - 1)
    threshold = float(np.median(np.partition(distances, rank, axis=1)[:, rank]))
    chosen: list[int] = []
    while len(chosen) < wanted:
        near = distances <= threshold
        np.fill_diagonal(near, True)
        alone = ~near[chosen].any(axis=0)
        neighbours = near[alone].sum(axis=0)
        while alone.any() and len(chosen) < wanted:
            chosen.append(int(neighbours.argmax()))
            neighbours -= near[alone & near[:, chosen[-1]]].sum(axis=0)
            alone &= ~near[:, chosen[-1]]
        threshold = threshold / 2 if threshold > 1e-6 else -1.0
    return chosen


def _alike_together(rows: Floats) -> NDArray[np.int64]:
    """An order in which each block of the C core holds similar rows, and so is pruned as one."""
    if len(rows) <= LANES:
        return np.arange(len(rows))
    centred = rows - rows.mean(axis=0)
    order = np.argsort(centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1])
    halves = np.split(order, [LANES * -(-len(rows) // (2 * LANES))])
    return np.concatenate([half[_alike_together(rows[half])] for half in halves])


def train(outlines: Floats, labels: Sequence[str], references: int = REFERENCES) -> Arrays:
    names, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    random = np.random.default_rng(0)
    kept, support = [], []
    for number, wanted in enumerate(_shares(counts, max(references, len(names)))):
        members = random.permutation(np.flatnonzero(classes == number))[:MOST_CANDIDATES]
        traces = shape.trace(outlines[members])
        templates = Templates(traces, shape.BAND)
        distances = np.stack([templates.distances(trace) for trace in traces])
        chosen = _choose(distances, min(wanted, len(members)))
        followers = np.bincount(distances[chosen].argmin(axis=0), minlength=len(chosen))
        kept.append(members[chosen])
        support.append(np.maximum(followers, 1) * counts[number] / len(members))
    indices = np.concatenate(kept)
    order = _alike_together(shape.trace(outlines[indices]).reshape(len(indices), -1))
    return {
        "names": names,
        "classes": classes[indices[order]].astype(np.uint16),
        "support": np.concatenate(support)[order].astype(np.float16),
        "outlines": pack(outlines[indices[order]]),
    }
