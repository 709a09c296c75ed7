"""Decision trees as plain arrays."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from inkd.symbols.arrays import Arrays


class Trees(NamedTuple):
    """The nodes of all trees in one row. Both branches of a leaf lead back to it."""

    roots: NDArray[np.intp]
    tested: NDArray[np.intp]
    limits: NDArray[np.float32]
    branches: NDArray[np.intp]
    """Two for each node: where to go if the tested value is within the limit, and if above."""

    @classmethod
    def of(cls, model: Arrays, prefix: str = "") -> Self:
        roots, tested, steps = (
            model[prefix + name].astype(np.intp) for name in ("roots", "tested", "steps")
        )
        branches = np.arange(len(tested))[:, None] + steps
        return cls(roots, tested, model[prefix + "limits"], branches.ravel())

    def leaves(self, rows: NDArray[np.float32]) -> NDArray[np.intp]:
        """The leaf that each row reaches in each tree."""
        values, starts = rows.ravel(), np.arange(len(rows))[:, None] * rows.shape[1]
        nodes = np.tile(self.roots, (len(rows), 1))
        while True:
            above = values.take(starts + self.tested.take(nodes)) > self.limits.take(nodes)
            reached = self.branches.take(2 * nodes + above)
            if np.array_equal(reached, nodes):
                return nodes
            nodes = reached
