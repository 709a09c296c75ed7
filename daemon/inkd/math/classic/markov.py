"""Structure as a Markov chain (Sakamoto and others, 1998).

A symbol's label, position and size depend only on its parent and on their relation, and the most
likely chain is the reading. The chain branches at scripts, fractions and roots. Links and labels
are estimated in turn, because each tells about the other.
"""

from collections.abc import Sequence

import numpy as np

from inkd.math.classic.brackets import paired
from inkd.math.classic.placing import link_features, possible_links
from inkd.math.classic.statistics import (
    RELATIONS,
    Numbers,
    Statistics,
    Values,
    log_density,
    log_shares,
)
from inkd.math.classic.symbols import LOWEST, Structure, Symbols
from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation
from inkd.math.tree import best_trees

ROOT_ODDS = -1.0
IMPOSSIBLE = -40.0
LINK_WEIGHT = 0.5
TRANSITION_WEIGHT = 0.7
ALIGNMENT_WEIGHT = 0.6
AXIS_SPREAD = 0.13
"""How far the axes of two neighbours on a line differ, as a share of their height."""
SCALE_SPREAD = 0.25
CHANGED = 0.3
"""The links are estimated anew if the context moves a label's probability by more."""


def analyse(symbols: Symbols, statistics: Statistics) -> Structure:
    alone = np.exp(symbols.scores)
    structure = _best_chain(symbols, alone, statistics)
    if np.abs(structure.beliefs - alone).max() > CHANGED:
        return _best_chain(symbols, structure.beliefs, statistics)
    return structure


def _best_chain(symbols: Symbols, beliefs: Values, statistics: Statistics) -> Structure:
    count = len(beliefs)
    parent, child = possible_links(symbols.boxes)
    features = link_features(symbols, beliefs, parent, child, statistics)
    odds = np.full((count, count, len(Relation)), IMPOSSIBLE)
    odds[child, parent, :RELATIONS] = statistics.linked(features) + log_shares(
        statistics.related(features)
    )
    scores = np.column_stack([odds.reshape(count, -1), np.full(count, ROOT_ODDS)])
    chains = []
    for tree in best_trees(log_shares(scores)):
        score, marginals = _labelled(symbols, tree.links, statistics)
        chains.append(Structure(LINK_WEIGHT * tree.score + score, tree.links, marginals))
    best = max(chains, key=lambda chain: chain.score)
    cost, beliefs = paired(symbols.labels, best.beliefs, _rows(best.links))
    return Structure(best.score - cost, best.links, beliefs)


def _labelled(symbols: Symbols, links: Sequence[Link], habits: Statistics) -> tuple[float, Values]:
    """The forward-backward algorithm on a tree: its log-likelihood, and each label's share."""
    parents, relations = np.array(links).T
    steps = np.exp(_steps(symbols, parents, np.minimum(relations, RELATIONS - 1), habits))
    order = np.flatnonzero(parents == NO_PARENT).tolist()
    for symbol in order:
        order += np.flatnonzero(parents == symbol).tolist()
    beliefs, messages = np.exp(symbols.scores), np.ones_like(symbols.scores)
    totals = np.ones(len(links))
    for symbol in reversed(order):
        totals[symbol] = beliefs[symbol].sum()
        beliefs[symbol] /= totals[symbol]
        if parents[symbol] != NO_PARENT:
            messages[symbol] = steps[symbol] @ beliefs[symbol]
            beliefs[parents[symbol]] *= messages[symbol]
    for symbol in order[1:]:
        beliefs[symbol] *= (beliefs[parents[symbol]] / messages[symbol]) @ steps[symbol]
    return float(np.log(totals).sum()), beliefs


def _steps(symbols: Symbols, parents: Numbers, relations: Numbers, habits: Statistics) -> Values:
    """For each symbol, the score of [its parent's label, its own label]."""
    rows, axes, scales = symbols.rows, symbols.axes, symbols.scales
    usual = habits.transitions[relations[:, None, None], rows[parents, :, None], rows[:, None]]
    likely = np.log(habits.as_parent[rows[parents], relations[:, None]] + 1e-3)
    likely -= likely.max(axis=1, keepdims=True)
    heights = np.maximum(symbols.boxes[:, 3] - symbols.boxes[:, 1], LOWEST)
    height = np.maximum(heights, heights[parents])[:, None, None]
    aligned = log_density((axes[:, None] - axes[parents, :, None]) / height, AXIS_SPREAD)
    aligned += log_density(scales[:, None] - scales[parents, :, None], SCALE_SPREAD) / 2
    aligned -= aligned.max(axis=(1, 2), keepdims=True)
    beside = (relations == Relation.RIGHT)[:, None, None]
    steps: Values = TRANSITION_WEIGHT * (usual + likely[:, :, None])
    steps += ALIGNMENT_WEIGHT * aligned * beside
    return steps


def _rows(links: Sequence[Link]) -> list[list[int]]:
    after = {parent: n for n, (parent, relation) in enumerate(links) if relation == Relation.RIGHT}
    rows = [
        [n] for n, link in enumerate(links) if link[0] == NO_PARENT or link[1] != Relation.RIGHT
    ]
    for row in rows:
        while row[-1] in after:
            row.append(after[row[-1]])
    return rows
