"""From weighted votes to ranked alternatives."""

from collections import defaultdict
from collections.abc import Iterable

from inkd.tokens import Alternative


def tally(labels: Iterable[str], weights: Iterable[float]) -> list[Alternative]:
    """Each label's share of all the weight, largest first."""
    sums: defaultdict[str, float] = defaultdict(float)
    for label, weight in zip(labels, weights, strict=True):
        sums[str(label)] += float(weight)
    total = sum(sums.values()) or 1.0
    ranked = sorted(sums.items(), key=lambda vote: -vote[1])
    return [Alternative(label, weight / total) for label, weight in ranked]
