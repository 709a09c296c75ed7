"""Build the machines of the `fsm` engine. A state accepts what most examples do in it."""

from collections.abc import Sequence

import numpy as np

from inkd.symbols.arrays import Arrays
from inkd.symbols.chain import Codes
from inkd.symbols.fsm import CELLS, DIRECTIONS
from inkd.symbols.native import Floats
from training.symbols.styles import counted, find_styles, first_shares

VARIETY = 1.5
STATES = 10
USUAL = 0.4
"""An input is accepted if it is at least this frequent, as a share of the commonest."""


def train(outlines: Floats, labels: Sequence[str]) -> Arrays:
    styles = find_styles(outlines, labels, VARIETY, STATES)
    shares, chain = first_shares(styles), styles.chain

    def usual(codes: Codes, kinds: int) -> np.ndarray:
        counts = counted(styles, codes, kinds, shares)
        return np.asarray(counts >= USUAL * counts.max(axis=0))

    cells = np.array([usual(chain.cells(CELLS)[..., axis], CELLS) for axis in (0, 1)])
    corners = cells.argmax(axis=1), CELLS - 1 - cells[:, ::-1].argmax(axis=1)
    return styles.header | {
        "directions": usual(chain.directions(DIRECTIONS), DIRECTIONS),
        "regions": np.array(corners, np.uint8),
        "pen_states": usual(chain.lifted.astype(np.intp), 2),
    }
