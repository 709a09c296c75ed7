"""Read a very long formula piece by piece.

The networks learnt from formulas of up to 88 strokes, and their memory grows with the square of
the number. So a window of the ink is read, all before its last operator or its last line is kept,
and the next window starts there.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from inkd.ink.geometry import Points
from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation
from inkd.math.signs import role_of
from inkd.tokens import Token

WHOLE, WINDOW = 110, 80  # strokes that are read at once; and in a window, if there are more


class Piece(NamedTuple):
    tokens: list[Token]
    links: list[Link]
    confidence: float

    def chain(self, relation: Relation) -> list[int]:
        """The first token, and those that follow it by `relation`."""
        child = {link: n for n, link in enumerate(self.links)}
        chain = [child[NO_PARENT, Relation.RIGHT]]
        while (chain[-1], relation) in child:
            chain.append(child[chain[-1], relation])
        return chain

    def before(self, cut: int) -> "Piece":
        """Without the token `cut` and all that hangs on it."""
        gone = [cut]
        for parent in gone:
            gone += [n for n, link in enumerate(self.links) if link[0] == parent]
        kept = [n for n in range(len(self.tokens)) if n not in gone]
        number = {old: new for new, old in enumerate(kept)} | {NO_PARENT: NO_PARENT}
        links = [(number[parent], relation) for parent, relation in (self.links[n] for n in kept)]
        return Piece([self.tokens[n] for n in kept], links, self.confidence)

    def followed_by(self, rest: "Piece", relation: Relation) -> "Piece":
        joint, offset = (self.chain(relation)[-1], relation), len(self.tokens)
        links = [joint if p == NO_PARENT else (p + offset, kind) for p, kind in rest.links]
        confidence = self.confidence * rest.confidence
        return Piece(self.tokens + rest.tokens, self.links + links, confidence)


def read_in_pieces(ink: Mapping[int, Points], read: Callable[[list[int]], Piece]) -> Piece:
    """`read` is given the numbers of some strokes, in writing order."""
    if len(ink) > WHOLE:
        for axis, relation in enumerate((Relation.RIGHT, Relation.ROW)):
            window = read(sorted(sorted(ink, key=lambda n: ink[n][:, axis].min())[:WINDOW]))
            if (cut := _last_cut(window, relation)) is None:
                continue
            head = window.before(cut)
            done = {n for token in head.tokens for n in token.strokes}
            rest = {n: stroke for n, stroke in ink.items() if n not in done}
            edge = max(ink[n][:, axis].mean() for n in done)
            clean = all(stroke[:, axis].min() > edge for stroke in rest.values())
            if clean and len(done) >= WINDOW // 4:
                return head.followed_by(read_in_pieces(rest, read), relation)
    return read(list(ink))


def _last_cut(window: Piece, relation: Relation) -> int | None:
    if relation == Relation.ROW:
        cuts = window.chain(relation)[1:]
    elif len(window.chain(Relation.ROW)) > 1:
        cuts = []
    else:
        # The window's very end may be half a symbol.
        line = window.chain(relation)[1:-2]
        cuts = [n for n in line if role_of(window.tokens[n].text) in ("binary", "relation")]
    return cuts[-1] if cuts else None
