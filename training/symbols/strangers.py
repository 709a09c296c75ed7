"""Symbols that the network does not know."""

from collections import defaultdict
from pathlib import Path

from inkd.ink import Points
from inkd.math.signs import SIGNS
from inkd.symbols.network import labels
from training.corpora import records
from training.math.alphabet import SYNONYMS

LEAST_EXAMPLES = 25


def strangers(folder: Path, half: int) -> dict[str, list[list[Points]]]:
    """Detexify's examples, each by another hand, of every second symbol that the network lacks.

    The blend is fitted on half 0 and measured on half 1.
    """
    known = {SIGNS[label].character for label in (*labels(), *SYNONYMS) if label in SIGNS}
    known |= set("·⋅⋯")  # which the reader tells from other dots by their place
    examples = defaultdict(list)
    for record in records(folder, "symbols"):
        sign = SIGNS.get(record["text"])
        if sign and sign.role != "accent" and sign.character not in known and record["strokes"]:
            examples[record["text"]].append(record["strokes"])
    names = sorted(name for name in examples if len(examples[name]) >= LEAST_EXAMPLES)
    return {name: examples[name] for name in names[half::2]}
