"""The isolated symbols of a set of formulas."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from inkd.ink import Points
from training.corpora import records


class Sample(NamedTuple):
    label: str
    strokes: list[Points]
    writer: str | None


def isolated_symbols(folder: Path, name: str, every: int = 1) -> Iterator[Sample]:
    """The symbols of every `every`-th formula, each with its strokes in writing order."""
    for record in records(folder, name, every):
        for symbol in record.get("symbols", ()):
            strokes = [record["strokes"][index] for index in sorted(symbol["strokes"])]
            yield Sample(symbol["label"], strokes, record["writer"])
