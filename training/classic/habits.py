"""Count how each label is written, and what follows it."""

from collections.abc import Sequence

import numpy as np

from inkd.math.classic.statistics import LONGEST_SYMBOL, RELATIONS, Numbers, Values
from inkd.math.classic.strokes import log_sizes
from inkd.math.classic.symbols import LOWEST
from inkd.math.formula import NO_PARENT
from inkd.math.relations import Relation
from inkd.math.signs import role_of
from inkd.symbols.arrays import Arrays
from training.classic.formulas import Truth

SMOOTHING = 40
"""In sightings: the weight of what a label's kin do, against what it was seen to do itself."""
LEAST_SPREAD = 0.25


def count_habits(formulas: Sequence[Truth]) -> Arrays:
    names, labels = np.unique([n for one in formulas for n in one.labels], return_inverse=True)
    boxes = np.concatenate([one.boxes for one in formulas])
    strokes = np.concatenate([one.stroke_counts for one in formulas]).clip(1, LONGEST_SYMBOL)
    has_parent = np.concatenate([one.parents != NO_PARENT for one in formulas])
    starts = np.cumsum([0, *(len(one.labels) for one in formulas)])
    parent = np.concatenate([one.parents + starts[n] for n, one in enumerate(formulas)])[has_parent]
    relation = np.concatenate([one.relations for one in formulas])[has_parent]
    child = np.flatnonzero(has_parent)

    members = [labels == number for number in range(len(names))] + [labels >= 0]
    counts, sizes = np.array([own.sum() for own in members]), log_sizes(boxes)
    by_strokes = np.array([np.bincount(strokes[m] - 1, minlength=LONGEST_SYMBOL) for m in members])
    pairs = np.zeros((RELATIONS, len(members), len(members)))
    np.add.at(pairs, (relation, labels[parent], labels[child]), 1)
    as_parent, as_child = pairs.sum(axis=2).T, pairs.sum(axis=1).T
    letters = [role_of(name) == "letter" for name in names] + [False]
    as_parent[-1], as_child[-1] = as_parent[letters].sum(axis=0), as_child[letters].sum(axis=0)
    sightings = np.append(counts[:-1], counts[letters].sum() or 1)[:, None]
    beside = relation == Relation.RIGHT
    return {
        "names": names,
        "shares": counts / counts[-1],
        "stroke_counts": np.log((by_strokes + 0.2) / (by_strokes + 0.2).sum(1, keepdims=True)),
        "sizes": np.array([np.median(sizes[own], axis=0) for own in members]),
        "size_spreads": np.array([sizes[own].std(axis=0) for own in members]).clip(LEAST_SPREAD),
        "axes": _axes(boxes, labels, parent[beside], child[beside], len(members)),
        "as_parent": as_parent / sightings,
        "as_child": as_child / sightings,
        "transitions": _transitions(pairs, counts, names.tolist()).astype(np.float16),
    }


def _axes(boxes: Values, labels: Numbers, left: Numbers, right: Numbers, count: int) -> Values:
    """By least squares, so that neighbours on a line agree where its axis runs."""
    centres = boxes[:, 1::2].mean(axis=1)
    heights = np.maximum(boxes[:, 3] - boxes[:, 1], LOWEST)
    weights = 1 / (heights[left] + heights[right])
    terms = np.zeros((len(left), count), np.float32)
    terms[np.arange(len(left)), labels[left]] += heights[left] * weights
    terms[np.arange(len(left)), labels[right]] -= heights[right] * weights
    drops = (centres[right] - centres[left]) * weights
    return np.linalg.solve(terms.T @ terms + np.eye(count), terms.T @ drops)


def _transitions(pairs: Values, counts: Numbers, names: list[str]) -> Values:
    """Pairs of labels, smoothed towards pairs of roles, which carry over to other subjects."""
    roles = np.array([role_of(name) for name in [*names, "an unknown label"]])
    kin = (roles[:, None] == roles).astype(float)
    shares = np.append(counts[:-1], 1) / counts[-1]
    of_kin = kin @ pairs + SMOOTHING * shares
    of_kin /= of_kin.sum(axis=2, keepdims=True)
    by_role = (of_kin @ kin) * shares / (kin @ shares)
    expected = (of_kin + by_role) / 2
    own = (pairs + SMOOTHING * expected) / (pairs.sum(axis=2, keepdims=True) + SMOOTHING)
    ratios: Values = np.log((own + expected) / 2 / shares)
    return ratios
