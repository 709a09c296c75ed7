"""What both readers have counted in a corpus of formulas."""

from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.symbols.arrays import Arrays, load_arrays
from inkd.symbols.trees import Trees

Values: TypeAlias = NDArray[np.floating[Any]]
Numbers: TypeAlias = NDArray[np.intp]

SHIPPED = Path(models.__file__).with_name("math-classic.npz")
RELATIONS = 6
"""The first so many of `Relation`: these readers know no matrices."""
LONGEST_SYMBOL = 6
"""In strokes."""
TAILS = 4
"""The degrees of freedom of Student's distribution, since handwriting has many outliers."""


class Odds:
    """Boosted trees, whose leaves add up to the log-odds of each outcome."""

    def __init__(self, model: Arrays, name: str) -> None:
        self._trees = Trees.of(model, f"{name}.")
        self._gains = model[f"{name}.gains"].astype(np.float32)
        self._base = model[f"{name}.base"]

    def __call__(self, rows: Values) -> Values:
        gains = self._gains[self._trees.leaves(rows.astype(np.float32))]
        rounds = gains.shape[1] // len(self._base)
        odds: Values = gains.reshape(len(rows), rounds, len(self._base)).sum(axis=1) + self._base
        return odds


class Habits:
    """How each label is written and used. The last row of a table stands for unknown labels."""

    def __init__(self, model: Arrays) -> None:
        self.names: list[str] = model["names"].tolist()
        self.number = {name: number for number, name in enumerate(self.names)}
        self.shares: Values = model["shares"]
        self.stroke_counts: Values = model["stroke_counts"]
        self.sizes: Values = model["sizes"]
        self.size_spreads: Values = model["size_spreads"]
        self.axes: Values = model["axes"]
        """How far below a symbol's centre the axis of its line runs, as a share of its height."""
        self.as_parent: Values = model["as_parent"]
        self.as_child: Values = model["as_child"]
        """How often the label has, and is, a child in each relation."""
        self.transitions: Values = model["transitions"].astype(np.float32)
        """[relation, parent, child]: the log of how much likelier the parent makes the child."""


class Statistics(Habits):
    def __init__(self, model: Arrays) -> None:
        super().__init__(model)
        self.joined, self.linked, self.related = (
            Odds(model, name) for name in ("joined", "linked", "related")
        )


@cache
def shipped_statistics() -> Statistics:
    return Statistics(load_arrays(SHIPPED))


def log_density(deviations: Values, spreads: Values | float) -> Values:
    """Up to a constant."""
    return -(TAILS + 1) / 2 * np.log1p((deviations / spreads) ** 2 / TAILS) - np.log(spreads)


def log_shares(scores: Values) -> Values:
    """Scores as log-probabilities along their last axis."""
    shares: Values = scores - np.logaddexp.reduce(scores, axis=-1, keepdims=True)
    return shares
