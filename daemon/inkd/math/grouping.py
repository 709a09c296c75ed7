"""Sort strokes into symbols, from the odds that two belong together."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from inkd.math.scores import Groups
from inkd.symbols.network import Array

MOST_PARTED = 7  # a group of more strokes is not tried in parts


def best_groups(together: Array) -> Groups:
    """Merge the two groups with the best mean odds, for as long as those are above even."""
    groups = [[n] for n in range(len(together))]
    total, sizes = together.astype(float), np.ones(len(together))
    np.fill_diagonal(total, -np.inf)
    while (mean := total / np.outer(sizes, sizes)).max() > 0:
        kept, gone = divmod(int(mean.argmax()), len(mean))
        groups[kept], groups[gone] = groups[kept] + groups[gone], []
        sizes[kept] += sizes[gone]
        total[kept] = total[:, kept] = total[kept] + total[gone]
        total[gone] = total[:, gone] = -np.inf
    return tuple(sorted(tuple(sorted(group)) for group in groups if group))


def regrouped(groups: Groups, *new: tuple[int, ...]) -> Groups:
    """The grouping in which `new` are symbols, and all else stays."""
    taken = {stroke for group in new for stroke in group}
    rest = (tuple(stroke for stroke in group if stroke not in taken) for group in groups)
    return tuple(sorted(tuple(sorted(group)) for group in (*rest, *new) if group))


def doubts(groups: Groups, together: Array, reach: float) -> list[tuple[float, Groups]]:
    """Changes that cost less than `reach` in log-odds, cheapest first, each as its new groups."""
    return sorted(change for change in _changes(groups, together, reach) if change[0] < reach)


def _changes(groups: Groups, together: Array, reach: float) -> Iterator[tuple[float, Groups]]:
    def bond(some: tuple[int, ...], others: tuple[int, ...]) -> float:
        return float(together[np.ix_(some, others)].mean())

    owner = {stroke: group for group in groups for stroke in group}
    close = zip(*np.nonzero(together > -reach), strict=True)
    for one, other in {(owner[a], owner[b]) for a, b in close if owner[a] != owner[b]}:
        if one < other:
            yield -bond(one, other), (one + other,)
        for stroke in one if len(one) > 1 else ():
            rest = tuple(n for n in one if n != stroke)
            yield bond((stroke,), rest) - bond((stroke,), other), ((*other, stroke), rest)
    for group in groups:
        if 1 < len(group) <= MOST_PARTED and together[np.ix_(group, group)].min() < reach:
            cuts = (cut for size in range(1, len(group)) for cut in combinations(group[1:], size))
            halves = [(cut, tuple(n for n in group if n not in cut)) for cut in cuts]
            yield from sorted((bond(*pair), pair) for pair in halves)[:2]
