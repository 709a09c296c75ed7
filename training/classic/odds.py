"""Fit the odds that two strokes are one symbol, that two symbols are linked, and how."""

from collections.abc import Sequence

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from inkd.math.classic.placing import link_features, possible_links
from inkd.math.classic.statistics import RELATIONS, Habits, Numbers, Odds, Values
from inkd.math.classic.strokes import join_features
from inkd.math.classic.symbols import Symbol, Symbols
from inkd.symbols.arrays import Arrays
from training.classic.formulas import Truth
from training.symbols.trees import Tree, packed

MISREAD = 0.04
"""The share of labels that are replaced at random, so that the trees do not rely on them."""
UNLINKED_KEPT = 0.35


def fit_joins(formulas: Sequence[Truth]) -> Arrays:
    rows = np.concatenate([join_features(one.ink) for one in formulas])
    owners = (np.repeat(np.arange(len(one.labels)), one.stroke_counts) for one in formulas)
    joined = np.concatenate([np.diff(owner) == 0 for owner in owners])
    return _boosted("joined", rows, joined.astype(np.intp), rounds=250, leaves=48)


def fit_links(formulas: Sequence[Truth], habits: Habits) -> Arrays:
    random = np.random.default_rng(0)
    features, outcomes = [], []
    for one in formulas:
        count = len(one.labels)
        wrong = random.choice(habits.names, count, p=habits.shares[:-1])
        labels = np.where(random.random(count) < MISREAD, wrong, one.labels).tolist()
        read = zip(one.boxes, labels, strict=True)
        symbols = Symbols.of([Symbol((), box, [n], np.zeros(1), 0) for box, n in read], habits)
        parent, child = possible_links(one.boxes)
        kept = (one.parents[child] == parent) | (random.random(len(child)) < UNLINKED_KEPT)
        parent, child = parent[kept], child[kept]
        features.append(link_features(symbols, np.ones((count, 1)), parent, child, habits))
        outcomes.append(np.where(one.parents[child] == parent, one.relations[child], -1))
    rows, relations = np.concatenate(features), np.concatenate(outcomes)
    linked = relations >= 0
    if len(np.unique(relations[linked])) < RELATIONS:
        raise SystemExit("the formulas must show every relation: scripts, fractions and roots")
    whether = _boosted("linked", rows, linked.astype(np.intp), rounds=120, leaves=48)
    return whether | _boosted("related", rows[linked], relations[linked], rounds=40, leaves=20)


def _boosted(name: str, rows: Values, outcomes: Numbers, rounds: int, leaves: int) -> Arrays:
    fitted = HistGradientBoostingClassifier(
        learning_rate=0.2 if outcomes.max() > 1 else 0.15,
        max_iter=rounds,
        max_leaf_nodes=leaves,
        max_depth=8,
        max_features=0.4,
        max_bins=63,
        l2_regularization=5.0,
        early_stopping=False,
        random_state=0,
    ).fit(rows, outcomes)
    nodes = [tree.nodes for trees in fitted._predictors for tree in trees]
    fields = ("is_leaf", "feature_idx", "num_threshold", "left", "right")
    arrays = packed([Tree(*(tree[field] for field in fields)) for tree in nodes])
    gains = np.concatenate([tree["value"] * tree["is_leaf"] for tree in nodes])
    arrays |= {"gains": gains.astype(np.float16), "base": fitted._baseline_prediction.ravel()}
    model = {f"{name}.{key}": values for key, values in arrays.items()}
    # scikit-learn does not promise to keep the fields that were read above.
    ours, theirs = Odds(model, name)(rows[:500]), fitted.decision_function(rows[:500])
    if np.abs(ours.ravel() - theirs.ravel()).mean() > 0.05:
        raise SystemExit("the exported trees disagree with this version of scikit-learn")
    return model
