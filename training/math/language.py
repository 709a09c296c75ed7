"""Count the formula language model, with interpolated Kneser-Ney smoothing."""

from array import array
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inkd.math.formula import Link
from inkd.math.language import FIRST_LABEL, HISTORY, phrase, steps
from inkd.math.relations import Relation
from training.math.alphabet import INDEX, LABELS, stacks_limits
from training.math.samples import Sample
from training.math.source import Row, links_of

DISCOUNT = 0.9
RAREST = {4: 3, 3: 2}  # longer phrases that were seen less often are left to their backoff
UNIT = 0.08  # costs are stored as bytes, in this many nats
REAL_WEIGHT = 3  # handwritten formulas count for more than an encyclopedia's
VERSION = 1
_Entries = list[tuple[NDArray[np.int64], NDArray[np.float64]]]


def _table(name: str, parts: _Entries) -> dict[str, NDArray[np.generic]]:
    keys, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    costs = np.clip(np.round(-np.log(values) / UNIT), 0, 255).astype(np.uint8)
    return {f"{name}_gaps": np.diff(keys, prepend=0).astype(np.uint32), name: costs}


def count_language(rows: Iterable[Row], real: Iterable[Sample], folder: Path) -> None:
    found = array("q")

    def count(labels: list[str], links: list[Link], weight: int = 1) -> None:
        words = [FIRST_LABEL + INDEX[label] for label in labels]
        found.extend([phrase(step, words) for step in steps(links)] * weight)

    for row in rows:
        count(*links_of(row, stacks_limits))
    for sample in {tuple(sample.labels): sample for sample in real}.values():
        links = list(zip(sample.parents, map(Relation, sample.relations), strict=True))
        count(sample.labels, links, REAL_WEIGHT)

    counted, keys = {}, np.array(found)
    for length in range(HISTORY + 1, 0, -1):  # a shorter phrase counts the words seen before it
        counted[length] = np.unique(keys & (1 << 8 * length) - 1, return_counts=True)
        keys = counted[length][0]
    chances, backoffs, shorter = _Entries(), _Entries(), np.full(1, 1 / 256)
    for length in range(1, HISTORY + 2):
        keys, counts = counted[length]
        histories, history = np.unique(keys >> 8, return_inverse=True)
        kept = counts >= RAREST.get(length, 1)
        own = kept * (counts - DISCOUNT) / np.bincount(history, counts)[history]
        backoff = 1 - np.bincount(history, own).astype(float)
        if length > 1:
            shorter = shorter[np.searchsorted(counted[length - 1][0], keys % 256 ** (length - 1))]
        shorter = own + backoff[history] * shorter
        chances.append((keys[kept], shorter[kept]))
        backoffs.append((histories[backoff < 1], backoff[backoff < 1]))
    tables = _table("chances", chances) | _table("backoffs", backoffs)
    tables |= {"labels": np.array(LABELS), "unit": np.array(UNIT), "version": np.array(VERSION)}
    np.savez_compressed(folder / "math-language.npz", allow_pickle=False, **tables)
