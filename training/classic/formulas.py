"""A corpus's formulas as the readers would see them if they made no mistake."""

from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.math.classic.statistics import Numbers, Values
from inkd.math.classic.strokes import around, boxes_of, in_units
from inkd.math.formula import NO_PARENT
from inkd.math.relations import Relation
from inkd.symbols.network import legible
from training.corpora import Record


class Truth(NamedTuple):
    ink: list[Points]
    """Reordered where need be, so that each symbol's strokes follow one another."""
    stroke_counts: Numbers
    labels: list[str]
    boxes: Values
    parents: Numbers
    relations: Numbers


def truth_of(record: Record) -> Truth | None:
    if "symbols" not in record or "edges" not in record:
        return None
    symbols = record["symbols"]
    order = sorted(range(len(symbols)), key=lambda n: min(symbols[n]["strokes"]))
    strokes = [record["strokes"][n] for place in order for n in sorted(symbols[place]["strokes"])]
    ink = in_units(list(legible(strokes).values()))
    counts = np.array([len(symbols[n]["strokes"]) for n in order])
    boxes = np.array([around(own) for own in np.split(boxes_of(ink), counts.cumsum()[:-1])])
    parents, relations = np.full(len(order), NO_PARENT), np.zeros(len(order), np.intp)
    for parent, child, relation in record["edges"]:
        parents[order.index(child)] = order.index(parent)
        relations[order.index(child)] = Relation[relation.upper()]
    return Truth(ink, counts, [symbols[n]["label"] for n in order], boxes, parents, relations)
