"""The formula reader: from strokes to a `Formula`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from inkd.errors import InkdError
from inkd.ink.geometry import Box, Points
from inkd.math.confidence import rated
from inkd.math.formula import Formula
from inkd.math.grouping import best_groups
from inkd.math.pieces import Piece, read_in_pieces
from inkd.math.scores import Sighting
from inkd.math.search import Reading, search
from inkd.math.spacing import spaced
from inkd.math.spelling import spelt
from inkd.symbols.network import legible, prepared
from inkd.symbols.personal import PersonalModel
from inkd.tokens import Alternative

MOST_STROKES = 400


class MathReader:
    def __init__(self, personal: PersonalModel | None = None) -> None:
        self._personal = personal

    def read(self, strokes: Sequence[Points], seen: Mapping[str, int] = {}) -> Formula:
        """`seen` counts the symbols that are used elsewhere on the page."""
        if len(strokes) > MOST_STROKES:
            raise InkdError(f"a formula has at most {MOST_STROKES} strokes, not {len(strokes)}")
        if not (inked := legible(strokes)):
            return Formula()

        def read_piece(numbers: list[int]) -> Piece:
            readings = self.readings([inked[n] for n in numbers], seen)
            tokens, confidence = rated(readings)
            tokens = [replace(t, strokes=tuple(numbers[n] for n in t.strokes)) for t in tokens]
            return Piece(tokens, readings[0].links, confidence)

        tokens, links, confidence = read_in_pieces(inked, read_piece)
        boxes = [Box.around(inked[n] for n in token.strokes) for token in tokens]
        return spaced(Formula.linked(*spelt(tokens, links, boxes), confidence), inked)

    def readings(self, ink: Sequence[Points], seen: Mapping[str, int] = {}) -> list[Reading]:
        """The rival readings of legible ink, best first."""

        def advise(group: tuple[int, ...], prior: list[Alternative]) -> list[Alternative]:
            return (
                self._personal.advise([ink[n] for n in group], prior) if self._personal else prior
            )

        sighting = Sighting(prepared(ink))
        return search(sighting, best_groups(sighting.together), seen, advise)
