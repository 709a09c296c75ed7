"""Symbols as the readers see them, with the guesses that lessons are blended with."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from inkd.ink import Box, Points
from inkd.math.scores import Sighting
from inkd.math.signs import SIGNS
from inkd.symbols.lessons import Lesson
from inkd.symbols.network import guesses, labels, legible, prepared
from inkd.tokens import Alternative
from training.corpora import Record
from training.math.alphabet import SYNONYMS
from training.symbols.rewriting import own_groups

QUIRK, SIZE_QUIRK = 0.16, 0.2


class Seen(NamedTuple):
    lesson: Lesson
    """The ink with its true label."""
    in_context: list[Alternative]

    def prior(self, alone: bool) -> list[Alternative]:
        return guesses(self.lesson.views.chances, alone=True) if alone else self.in_context


def label_of(text: str) -> str | None:
    """A corpus's label as the network spells it, or None if LaTeX has no such symbol."""
    spellings = (SYNONYMS.get(text, text), f"\\{text}")
    return next((one for one in spellings if one in SIGNS or one in labels()), None)


def by_writer(records: Iterable[Record], least: int) -> list[list[Record]]:
    """The records of each known writer who has at least so many."""
    writers = defaultdict(list)
    for record in records:
        if record["writer"]:
            writers[record["writer"]].append(record)
    return [own for own in writers.values() if len(own) >= least]


def in_formula(formula: Record) -> list[Seen]:
    """The writer's own symbols, given that the strokes are grouped rightly."""
    strokes, truth, own = formula["strokes"], truth_of(formula), own_groups(formula)
    sighting = Sighting(prepared(list(legible(strokes).values())))
    chances = np.exp(sighting.scores(tuple(truth)).labels[:, :-1])
    return [
        Seen(
            Lesson(label, tuple(strokes[index] / own[group] for index in group)),
            guesses(row, alone=False),
        )
        for (group, label), row in zip(truth.items(), chances, strict=True)
        if group in own
    ]


def truth_of(formula: Record) -> dict[tuple[int, ...], str]:
    symbols = (symbol for symbol in formula["symbols"] if symbol["strokes"])
    return {tuple(sorted(s["strokes"])): SYNONYMS.get(s["label"], s["label"]) for s in symbols}


def in_a_strange_hand(formulas: Sequence[Record], random: np.random.Generator) -> list[Seen]:
    """The network knows its training writers too well, so each label gets a lasting quirk."""
    quirks: defaultdict[str, Points] = defaultdict(
        lambda: (np.eye(2) + random.normal(0, QUIRK, (2, 2))) * random.lognormal(0, SIZE_QUIRK)
    )
    seen = []
    for formula in formulas:
        strokes, truth = list(formula["strokes"]), truth_of(formula)
        for group, label in truth.items():
            centre = np.array(Box.around(strokes[index] for index in group).centre)
            for index in group if label not in ("-", r"\sqrt") else ():
                strokes[index] = (strokes[index] - centre) @ quirks[label] + centre
        seen += in_formula(formula | {"strokes": strokes})
    return seen
