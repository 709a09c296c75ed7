"""Symbols that the network does not know, and formulas with one of them written in."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from inkd.ink import Box, Points
from inkd.math.signs import SIGNS, role_of
from inkd.symbols.network import labels
from training.corpora import Record, records
from training.math.alphabet import SYNONYMS

LEAST_EXAMPLES = 25
OPERATORS = ("+", "=", r"\times", r"\leq", r"\rightarrow")


def strangers(folder: Path, half: int) -> dict[str, list[list[Points]]]:
    """Detexify's examples, each by another hand, of every second symbol that the network lacks.

    The blend is fitted on half 0 and measured on half 1.
    """
    known = {SIGNS[label].character for label in (*labels(), *SYNONYMS) if label in SIGNS}
    examples = defaultdict(list)
    for record in records(folder, "symbols"):
        sign = SIGNS.get(record["text"])
        if sign and sign.role != "accent" and sign.character not in known and record["strokes"]:
            examples[record["text"]].append(record["strokes"])
    names = sorted(name for name in examples if len(examples[name]) >= LEAST_EXAMPLES)
    return {name: examples[name] for name in names[half::2]}


def written_in(
    formulas: Sequence[Record], label: str, ink: Sequence[Points], random: np.random.Generator
) -> Record:
    """One of the formulas, with `ink` in the place of a like symbol. It is the first `symbols`."""
    is_operator = role_of(label) in ("binary", "relation")
    while True:
        formula = formulas[random.integers(len(formulas))]
        old = formula["symbols"][random.integers(len(formula["symbols"]))]
        if old["label"] in OPERATORS if is_operator else role_of(old["label"]) == "letter":
            break
    strokes: list[Points] = formula["strokes"]
    place, own = Box.around(strokes[index] for index in old["strokes"]), Box.around(ink)
    scale = max(place.width, place.height) / max(own.width, own.height, 1)
    new = {"label": label, "strokes": range(len(strokes), len(strokes) + len(ink))}
    strokes = strokes + [(stroke - own.centre) * scale + place.centre for stroke in ink]
    order = [index for index in range(len(formula["strokes"])) if index not in old["strokes"]]
    first = min(old["strokes"])
    order[first:first] = range(len(formula["strokes"]), len(strokes))
    symbols = [new, *(symbol for symbol in formula["symbols"] if symbol is not old)]
    return {
        "strokes": [strokes[index] for index in order],
        "symbols": [one | {"strokes": list(map(order.index, one["strokes"]))} for one in symbols],
    }
