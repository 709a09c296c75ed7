"""A formula reader made of a symbol engine, the segmentation and one paper's structure analysis."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from inkd.errors import InkdError
from inkd.ink.geometry import Box, Points
from inkd.math.classic import grammar, markov
from inkd.math.classic.segmentation import segmentations
from inkd.math.classic.statistics import Statistics, shipped_statistics
from inkd.math.classic.strokes import in_units
from inkd.math.classic.symbols import Structure, Symbols
from inkd.math.formula import Formula
from inkd.math.reader import MOST_STROKES
from inkd.math.spelling import spelt
from inkd.symbols import SymbolEngine, load_engine
from inkd.symbols.network import legible
from inkd.tokens import Alternative, Token

Analysis: TypeAlias = Callable[[Symbols, Statistics], Structure]

READERS: dict[str, Analysis] = {"markov": markov.analyse, "grammar": grammar.analyse}
USUAL_ENGINE = "dtw"


class ClassicReader:
    def __init__(self, analyse: Analysis, engine: SymbolEngine, statistics: Statistics) -> None:
        self._analyse, self._engine, self._statistics = analyse, engine, statistics

    def read(self, strokes: Sequence[Points], seen: Mapping[str, int] = {}) -> Formula:
        """As `MathReader.read`, but the rest of the page has no say."""
        if len(strokes) > MOST_STROKES:
            raise InkdError(f"a formula has at most {MOST_STROKES} strokes, not {len(strokes)}")
        if not (inked := legible(strokes)):
            return Formula()
        ink, number = in_units(list(inked.values())), list(inked)
        readings = [
            (cut, self._analyse(Symbols.of(cut.symbols, self._statistics), self._statistics))
            for cut in segmentations(ink, self._engine, self._statistics)
        ]
        cut, structure = max(readings, key=lambda pair: pair[0].score + pair[1].score)
        tokens = []
        for symbol, beliefs in zip(cut.symbols, structure.beliefs, strict=True):
            ranked = np.argsort(-beliefs, kind="stable")
            best, *others = (Alternative(symbol.labels[n], float(beliefs[n])) for n in ranked)
            own = tuple(number[n] for n in symbol.strokes)
            tokens.append(Token(best.text, own, best.confidence, tuple(others)))
        boxes = [Box(*symbol.box.tolist()) for symbol in cut.symbols]
        return Formula.linked(*spelt(tokens, structure.links, boxes))


def load_reader(name: str) -> ClassicReader:
    """`markov` or `grammar`, and after a colon the symbol engine, as in `markov:hmm`."""
    reader, _, engine = name.partition(":")
    if reader not in READERS:
        raise InkdError(f"there is no formula reader {reader!r}; choose from {', '.join(READERS)}")
    return ClassicReader(READERS[reader], load_engine(engine or USUAL_ENGINE), shipped_statistics())
