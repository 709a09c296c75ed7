"""Turn the classifier's votes on pairs of strokes into groups."""

import itertools

import numpy as np

from inkd.ink import Points
from inkd.layout.neighbours import Floats, Indices

SUREST = 8.0
"""No single vote counts for more than this, so that several can outweigh one."""
SURE, OPENING_ROUNDS = 3.0, 2
CAREFUL_ROUNDS = 40


def group(neighbours: Indices, links: Floats) -> Indices:
    """A group number for each stroke. Groups merge while the votes between them favour it.

    Sure links first make clumps of a few strokes. After that only two groups that like each other
    best merge, so a false link is weighed last, against all the votes between two whole lines.
    """
    count = len(neighbours)
    ours, theirs = np.repeat(np.arange(count), neighbours.shape[1]), neighbours.ravel()
    votes, voters = SUREST * np.tanh(links.ravel().astype(float) / SUREST), np.ones(links.size)
    leader = np.arange(count)
    for number in itertools.count():
        low, high = np.minimum(ours, theirs), np.maximum(ours, theirs)
        apart = low != high
        pairs, pair = np.unique((low * count + high)[apart], return_inverse=True)
        votes, voters = (np.bincount(pair, x[apart]).astype(float) for x in (votes, voters))
        ours, theirs = np.divmod(pairs, count)
        if not (votes > 0).any():
            break
        liked = votes > (SURE * voters if number < OPENING_ROUNDS else 0)
        mutual = OPENING_ROUNDS <= number < CAREFUL_ROUNDS
        merged = _follow_best(count, ours[liked], theirs[liked], votes[liked], mutual)
        leader, ours, theirs = merged[leader], merged[ours], merged[theirs]
    return leader


def _follow_best(count: int, low: Indices, high: Indices, votes: Points, mutual: bool) -> Indices:
    """Each group joins the one that it likes best, as in Borůvka's algorithm."""
    order = np.argsort(-votes, kind="stable")
    ends = np.stack([low[order], high[order]], axis=1)
    groups, first = np.unique(ends.ravel(), return_index=True)
    own = np.arange(count)
    leader = own.copy()
    leader[groups] = ends[:, ::-1].ravel()[first]
    leader = np.where(leader[leader] == own, np.minimum(leader, own), own if mutual else leader)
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
