"""The formula reader."""

from collections.abc import Mapping, Sequence

import numpy as np

from inkd.errors import InkdError
from inkd.ink.geometry import Box, Points
from inkd.math.formula import Formula
from inkd.math.grouping import best_groups
from inkd.math.scores import Sighting
from inkd.math.spelling import spelt
from inkd.math.tree import best_trees
from inkd.symbols.network import labels, legible, prepared
from inkd.symbols.personal import PersonalModel
from inkd.tokens import Alternative, Token

MOST_STROKES = 400


class MathReader:
    def __init__(self, personal: PersonalModel | None = None) -> None:
        self._personal = personal

    def read(self, strokes: Sequence[Points], seen: Mapping[str, int] = {}) -> Formula:
        if len(strokes) > MOST_STROKES:
            raise InkdError(f"a formula has at most {MOST_STROKES} strokes, not {len(strokes)}")
        if not (inked := legible(strokes)):
            return Formula()
        ink, number = list(inked.values()), list(inked)
        sighting = Sighting(prepared(ink), [[[1, 0], [0, 1]]])
        groups = best_groups(sighting.together)
        scores = sighting.scores(groups)
        tokens = []
        for group, row in zip(groups, np.exp(scores.labels[:, :-1])):
            best, *others = (Alternative(labels()[n], float(row[n])) for n in np.argsort(-row)[:5])
            tokens.append(Token(best.text, tuple(number[n] for n in group), best.confidence, tuple(others)))
        boxes = [Box.around(ink[n] for n in group) for group in groups]
        return Formula.linked(*spelt(tokens, best_trees(scores.links(0.5))[0].links, boxes))
