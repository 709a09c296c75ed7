"""Turn the classifier's votes on pairs of strokes into groups."""

import numpy as np

from inkd.layout.neighbours import Floats, Indices

SUREST = 6.0
"""No single vote counts for more than this, so that several can outweigh one."""
MARGINS = (4.0, 1.5, 0.0)
"""Sure links are made first. A doubtful stroke is then weighed against whole words."""


def group(neighbours: Indices, links: Floats) -> Indices:
    """A group number for each stroke. Groups merge while the votes between them favour it."""
    count = len(neighbours)
    ours, theirs = np.repeat(np.arange(count), neighbours.shape[1]), neighbours.ravel()
    votes, voters = np.clip(links.ravel(), -SUREST, SUREST).astype(float), np.ones(links.size)
    leader = np.arange(count)
    for margin in MARGINS:
        while True:
            low, high = np.minimum(ours, theirs), np.maximum(ours, theirs)
            apart = low != high
            pairs, pair = np.unique((low * count + high)[apart], return_inverse=True)
            votes, voters = np.bincount(pair, votes[apart]), np.bincount(pair, voters[apart])
            ours, theirs = np.divmod(pairs, count)
            liked = votes > margin * voters
            if not liked.any():
                break
            merged = _follow_best(count, ours[liked], theirs[liked], votes[liked])
            leader, ours, theirs = merged[leader], merged[ours], merged[theirs]
    return leader


def _follow_best(count: int, low: Indices, high: Indices, votes: Floats) -> Indices:
    """Each group joins the one that it likes best, as in Borůvka's algorithm."""
    order = np.argsort(-votes, kind="stable")
    ends = np.stack([low[order], high[order]], axis=1)
    groups, first = np.unique(ends.ravel(), return_index=True)
    own = np.arange(count)
    leader = own.copy()
    leader[groups] = ends[:, ::-1].ravel()[first]
    leader = np.where(leader[leader] == own, np.minimum(leader, own), leader)
    while (leader[leader] != leader).any():
        leader = leader[leader]
    return leader


def members_of(groups: Indices) -> list[list[int]]:
    """A negative number is no group."""
    members: dict[int, list[int]] = {}
    for index, number in enumerate(groups.tolist()):
        if number >= 0:
            members.setdefault(number, []).append(index)
    return list(members.values())
