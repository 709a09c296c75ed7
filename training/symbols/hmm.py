"""Train the `hmm` engine: frequencies within the first cut into states, then Baum-Welch."""

from collections.abc import Sequence

import numpy as np

from inkd.symbols import hmm
from inkd.symbols.arrays import Arrays
from inkd.symbols.native import Floats
from training.symbols.styles import counted, find_styles, first_shares

VARIETY = 0.45
STATES = 10
ROUNDS = 3
BATCH = 512
BLUR = 0.12
"""The share of a sighting that also goes to each neighbouring direction or cell."""
UNSEEN = 0.5
"""Sightings that are spread over all codes, so that none is impossible."""


def train(outlines: Floats, labels: Sequence[str]) -> Arrays:
    styles = find_styles(outlines, labels, VARIETY, STATES)
    motions, places = hmm.observed(styles.chain)
    shares, examples = first_shares(styles), np.bincount(styles.owners)
    motion_blur, place_blur = _blurs()
    for round_ in range(ROUNDS + 1):
        motion_counts = counted(styles, motions, len(motion_blur), shares)
        of_motion = _chances(motion_counts, motion_blur)
        of_place = _chances(counted(styles, places, len(place_blur), shares), place_blur)
        # With no skips, every example leaves each state exactly once.
        stays = (1 - examples / motion_counts.sum(axis=0)).clip(0.1, 0.9).astype(np.float64)
        for first in range(0, len(motions) if round_ < ROUNDS else 0, BATCH):
            batch = slice(first, first + BATCH)
            owners = styles.owners[batch]
            emitted = of_motion[motions[batch].T, :, owners] * of_place[places[batch].T, :, owners]
            emitted = np.ascontiguousarray(emitted.swapaxes(1, 2))
            shares[..., batch] = _occupancy(emitted, stays[:, owners])
    stored = {
        name: np.rint(np.log(chances) * -hmm.STEPS_IN_LOG).astype(np.uint8)
        for name, chances in (("motions", of_motion), ("places", of_place))
    }
    return styles.header | stored | {"stays": stays.astype(np.float16)}


def _occupancy(emitted: hmm.Chances, stays: hmm.Chances) -> hmm.Chances:
    """[step, state, example]: the chance of being in that state, given the whole chain."""
    alphas, betas = hmm.forward(emitted, stays), np.zeros_like(emitted)
    betas[-1, -1] = 1
    for step in reversed(range(len(emitted) - 1)):
        ahead = betas[step + 1] * emitted[step + 1]
        betas[step] = stays * ahead
        betas[step, :-1] += (1 - stays[:-1]) * ahead[1:]
    shares: hmm.Chances = alphas * betas / alphas[-1, -1]
    return shares


def _chances(counts: Floats, blur: hmm.Chances) -> hmm.Chances:
    smooth = np.tensordot(blur / blur.sum(axis=0), counts, 1) + UNSEEN / len(counts)
    chances: hmm.Chances = smooth / smooth.sum(axis=0)
    return chances


def _blurs() -> tuple[hmm.Chances, hmm.Chances]:
    """How much of each code's count goes to each other code: for motions, and for places."""
    counts = (hmm.DIRECTIONS, hmm.LIFTED_DIRECTIONS)
    turns = np.concatenate([np.arange(count) / count for count in counts])
    lifted = np.repeat([False, True], counts)
    apart = hmm.DIRECTIONS * np.abs((turns[:, None] - turns + 0.5) % 1 - 0.5)
    cells = np.arange(hmm.CELLS)
    along = BLUR ** np.abs(cells[:, None] - cells)
    return (2 * BLUR) ** (apart + 2 * (lifted[:, None] != lifted)), np.kron(along, along)
