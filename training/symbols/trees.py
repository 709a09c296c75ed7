"""Store decision trees as `inkd.symbols.trees` reads them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.symbols.arrays import Arrays


class Tree(NamedTuple):
    """One value for each node, with the root first."""

    is_leaf: NDArray[Any]
    tested: NDArray[Any]
    limits: NDArray[Any]
    within: NDArray[Any]
    above: NDArray[Any]


def packed(trees: Sequence[Tree]) -> Arrays:
    sizes = [len(tree.is_leaf) for tree in trees]
    is_leaf, tested, limits, within, above = map(np.concatenate, zip(*trees, strict=True))
    places = np.concatenate([np.arange(size) for size in sizes])
    steps = np.column_stack([within, above]).astype(np.int64) - places[:, None]
    return {
        "roots": np.cumsum([0, *sizes[:-1]]),
        "tested": np.where(is_leaf, 0, tested).astype(np.uint8),
        "limits": np.where(is_leaf, 0, limits).astype(np.float32),
        "steps": np.where(is_leaf[:, None], 0, steps).astype(np.uint32),
    }
