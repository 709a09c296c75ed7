"""Read handwriting corpora.

A set is `<name>.jsonl.xz`, one JSON object a line. Its `strokes` are in writing order, each a
flat list `[x0, y0, dx1, dy1, ...]` with y downward. Other fields pass through.
"""

import json
import lzma
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

Record: TypeAlias = dict[str, Any]


def records(folder: Path, name: str, every: int = 1) -> Iterator[Record]:
    """Every `every`-th record of a set, with each stroke as an (n, 2) array of positions."""
    with lzma.open(Path(folder) / f"{name}.jsonl.xz", "rt", encoding="utf-8") as file:
        for line in islice(file, 0, None, every):
            record: Record = json.loads(line)
            record["strokes"] = [
                np.array(steps, dtype=np.float64).reshape(-1, 2).cumsum(axis=0)
                for steps in record["strokes"]
            ]
            yield record
