"""Weigh whole readings against each other: groupings, then trees, then labels."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from inkd.math.context import Context
from inkd.math.formula import Link
from inkd.math.grouping import doubts, regrouped
from inkd.math.matrices import squared
from inkd.math.scores import Groups, Sighting
from inkd.math.tree import best_trees
from inkd.symbols.network import labels
from inkd.tokens import Alternative

Adviser = Callable[[tuple[int, ...], list[Alternative]], list[Alternative]]
"""Revises the labels that a group of strokes may have."""

OPTIONS, TRIED, LEAST_SHARE = 10, 5, 0.002  # labels of a symbol that are listed, and tried
TREES, TREE_REACH = 4, 6.0
REGROUPINGS, REGROUPING_REACH = 4, 4.0
WORK = 200  # strokes times regroupings: a long formula gets fewer
GROUPING, LAYOUT, CHILDREN = 0.6, 0.7, 0.5  # weights beside the labels' log-probabilities


class Reading(NamedTuple):
    score: float
    groups: Groups
    links: list[Link]
    texts: tuple[str, ...]
    layout: float  # the log-probability of its grouping and tree alone
    options: list[list[Alternative]]  # for each symbol, the labels before context


def search(
    sighting: Sighting, groups: Groups, seen: Mapping[str, int], advise: Adviser
) -> list[Reading]:
    """Readings, best first. Doubtful groupings are tried one by one, and kept where they win."""
    found = list(_readings(sighting, groups, 0, seen, advise))
    best, spent, changed = max(reading.score for reading in found), 0.0, set[int]()
    tries = min(REGROUPINGS, WORK // len(sighting.together))
    for cost, new in doubts(groups, sighting.together, REGROUPING_REACH)[:tries]:
        strokes = {stroke for group in new for stroke in group}
        if strokes & changed:
            continue
        other = regrouped(groups, *new)
        found += _readings(sighting, other, spent + GROUPING * cost, seen, advise)
        if (score := max(reading.score for reading in found)) > best:
            best, groups, spent, changed = score, other, spent + GROUPING * cost, changed | strokes
    return sorted(found, key=lambda reading: -reading.score)


def _readings(
    sighting: Sighting, groups: Groups, cost: float, seen: Mapping[str, int], advise: Adviser
) -> Iterator[Reading]:
    scores, options = sighting.scores(groups), []
    for group, chances in zip(groups, np.exp(scores.labels[:, :-1]), strict=True):
        best = np.argsort(-chances)[:OPTIONS]
        options.append(advise(group, [Alternative(labels()[n], float(chances[n])) for n in best]))
    tried = [
        [option for option in own[:TRIED] if option.confidence >= LEAST_SHARE * own[0].confidence]
        for own in options
    ]
    context, table = Context(tried, scores.looks, seen), scores.links(CHILDREN)
    childless = CHILDREN * float(scores.children[:, :, -1].sum())
    trees = {tuple(t.links): t for t in (squared(tree, table) for tree in best_trees(table))}
    ranked = sorted(trees.values(), reverse=True)
    for tree in ranked[:TREES]:
        if tree.score > ranked[0].score - TREE_REACH:
            layout = LAYOUT * (tree.score + childless) - cost
            for score, texts in context.labellings(tree.links):
                yield Reading(layout + score, groups, tree.links, texts, layout, options)
