"""The ways in which each symbol is written. `hmm` and `fsm` give each way a model of its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.symbols import shape
from inkd.symbols.arrays import Arrays
from inkd.symbols.chain import Chain, Codes
from inkd.symbols.native import Floats

MOST_EXAMPLES = 1200
"""Of one label. More would cost time and teach little."""
ROUNDS = 6
LIFT_WEIGHT = 3.0


class Styles(NamedTuple):
    header: Arrays
    """The labels' `names`, and each style's place in them (`classes`) and frequency (`support`)."""
    chain: Chain
    owners: Codes
    """The style of each example in `chain`."""
    states: Codes
    """The state of each of its steps."""


def spread_sample(classes: Codes, most: int) -> tuple[Codes, NDArray[np.float64]]:
    """At most so many examples of each class, shuffled, and how many each of them stands for."""
    order = np.random.default_rng(0).permutation(len(classes))
    counts, turns = np.bincount(classes), np.empty(len(classes), np.intp)
    for number, count in enumerate(counts):
        turns[classes[order] == number] = np.arange(count)
    kept = order[turns < most]
    return kept, np.maximum(counts / most, 1)[classes[kept]]


def find_styles(outlines: Floats, labels: Sequence[str], variety: float, states: int) -> Styles:
    """A label gets `variety` times the root of its number of examples as styles."""
    names, classes = np.unique(labels, return_inverse=True)
    kept, weights = spread_sample(classes, MOST_EXAMPLES)
    outlines, classes = outlines[kept], classes[kept]
    traces = shape.trace(outlines).reshape(len(outlines), -1)
    owners, style_classes = np.empty(len(kept), np.intp), list[int]()
    for number in range(len(names)):
        own = classes == number
        clusters = _clusters(traces[own], max(1, round(variety * own.sum() ** 0.5)))
        owners[own] = len(style_classes) + clusters
        style_classes += [number] * (clusters.max() + 1)
    chain = Chain.of(outlines)
    signals = np.stack([np.cos(chain.angles), np.sin(chain.angles), LIFT_WEIGHT * chain.lifted], -1)
    signals = np.concatenate([signals, chain.places], axis=-1)
    cuts = [_states(signals[owners == n].mean(axis=0), states) for n in range(len(style_classes))]
    header = {
        "names": names,
        "classes": np.array(style_classes, np.uint16),
        "support": np.bincount(owners, weights).astype(np.float32),
    }
    return Styles(header, chain, owners, np.array(cuts)[owners])


def counted(styles: Styles, codes: Codes, kinds: int, shares: NDArray[np.float64]) -> Floats:
    """[code, state, style]: how often it was seen. `shares` is [step, state, example]."""
    count = len(styles.header["classes"])
    places = (codes.T * count + styles.owners).ravel()
    sums = [np.bincount(places, own.ravel(), kinds * count) for own in shares.swapaxes(0, 1)]
    return np.array(sums, np.float32).reshape(len(sums), kinds, count).swapaxes(0, 1)


def first_shares(styles: Styles) -> NDArray[np.float64]:
    """[step, state, example]: 1 where the step was cut into that state."""
    shares: NDArray[np.float64] = np.equal(
        styles.states.T[:, None], np.arange(styles.states.max() + 1)[:, None]
    ).astype(np.float64)
    return shares


def _clusters(rows: Floats, count: int) -> Codes:
    """By k-means, from the first rows, which are in random order."""
    centres = rows[:count]
    for _ in range(ROUNDS):
        nearest = ((centres**2).sum(axis=1) - 2 * rows @ centres.T).argmin(axis=1)
        clusters = np.unique(nearest, return_inverse=True)[1]
        members = np.eye(clusters.max() + 1, dtype=np.float32)[clusters].T
        centres = members @ rows / members.sum(axis=1, keepdims=True)
    return clusters


def _states(signals: Floats, count: int) -> Codes:
    """Cut the steps into runs that are as steady as can be, by joining the most alike in turn."""
    starts = np.arange(len(signals))
    while len(starts) > count:
        sizes = np.diff(starts, append=len(signals))
        means = np.add.reduceat(signals, starts) / sizes[:, None]
        losses = ((means[1:] - means[:-1]) ** 2).sum(axis=1) / (1 / sizes[1:] + 1 / sizes[:-1])
        starts = np.delete(starts, losses.argmin() + 1)
    return np.searchsorted(starts, np.arange(len(signals)), side="right") - 1
