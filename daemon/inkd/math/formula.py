"""A formula as read: its tokens, and the tree that arranges them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from inkd.math.relations import Relation
from inkd.tokens import Token

Row: TypeAlias = tuple["Node", ...]
Link: TypeAlias = tuple[int, Relation]
"""A token's parent, or NO_PARENT, and where the token stands from it."""

NO_PARENT = -1
DEEPEST = 8  # TeX's time grows steeply with nesting, so anything deeper is set on one line


@dataclass(frozen=True, slots=True)
class Node:
    """A token, by its index, and what hangs on it.

    The token's text decides the meaning: "-" with `above` and `below` is a fraction, a root's
    `above` is its index, and on other symbols `above` is an accent or a limit.
    """

    token: int
    above: Row = ()
    below: Row = ()
    inside: Row = ()
    grid: tuple[tuple[Row, ...], ...] = ()  # a matrix's rows of entries, on its opening bracket
    sub: Row = ()
    sup: Row = ()

    @property
    def parts(self) -> tuple[Row, ...]:
        """The rows that hang on it, in reading order."""
        cells = (cell for line in self.grid for cell in line)
        return tuple(
            filter(None, (self.above, self.below, self.inside, *cells, self.sub, self.sup))
        )


def walk(row: Row) -> Iterator[Node]:
    """Every node of a row and of its parts, in reading order."""
    for node in row:
        yield node
        for part in node.parts:
            yield from walk(part)


@dataclass(frozen=True, slots=True)
class Formula:
    """`confidence` is the chance that all of it is right. A derivation has several `lines`."""

    tokens: tuple[Token, ...] = ()
    lines: tuple[Row, ...] = ()
    confidence: float = 0.0
    apart: frozenset[int] = frozenset()  # tokens that begin a further statement on their line

    @classmethod
    def linked(
        cls, tokens: Sequence[Token], links: Sequence[Link], confidence: float | None = None
    ) -> "Formula":
        """Build the tree from each token's link to its parent, and sort the tokens by it."""
        lines = arrange([token.text for token in tokens], links)
        order = [node.token for line in lines for node in walk(line)]
        number = {old: new for new, old in enumerate(order)}

        def renumbered(row: Row) -> Row:
            return tuple(map(moved, row))

        def moved(node: Node) -> Node:
            above, below, inside = map(renumbered, (node.above, node.below, node.inside))
            grid = tuple(tuple(map(renumbered, line)) for line in node.grid)
            sub, sup = renumbered(node.sub), renumbered(node.sup)
            return Node(number[node.token], above, below, inside, grid, sub, sup)

        if confidence is None:
            confidence = math.prod(token.confidence for token in tokens)
        return cls(tuple(tokens[n] for n in order), tuple(map(renumbered, lines)), confidence)

    def text_of(self, node: Node) -> str:
        return self.tokens[node.token].text

    def with_token(self, index: int, text: str) -> "Formula":
        """The formula with one token corrected. An empty text hides it; the numbering stays."""
        old, tokens = self.tokens[index], list(self.tokens)
        others = tuple(other for other in old.alternatives if other.text != text)
        tokens[index] = Token(text, old.strokes, 1.0, others)
        rest = min(self.confidence / max(old.confidence, 1e-3), *(t.confidence for t in tokens))
        return replace(self, tokens=tuple(tokens), confidence=rest)


def arrange(texts: Sequence[str], links: Sequence[Link]) -> tuple[Row, ...]:
    """The lines of any forest of links. A link that makes no sense sets its token on the line."""
    children: dict[Link, list[int]] = defaultdict(list)
    for child, (parent, relation) in enumerate(links):
        children[parent, Relation.RIGHT if parent == NO_PARENT else relation].append(child)

    def grid(heads: list[int], depth: int) -> list[list[Row]]:
        lines, waiting = [], [heads]
        while waiting:
            cells: list[list[Node]] = [[]]
            stack = [(head, False) for head in reversed(waiting.pop(0))]
            while stack:
                token, new_cell = stack.pop()
                cells += [[]] * new_cell
                waiting += [[head] for head in children[token, Relation.ROW]]
                stack += [(next_, True) for next_ in children[token, Relation.CELL]]
                stack += [(next_, False) for next_ in reversed(children[token, Relation.RIGHT])]
                if depth < DEEPEST:
                    cells[-1].append(node(token, depth + 1))
                else:
                    cells[-1].append(Node(token))
                    stack += [(n, False) for kind in _NESTED for n in children[token, kind]]
            lines.append([tuple(cell) for cell in cells if cell])
        return [line for line in lines if line]

    def node(token: int, depth: int) -> Node:
        sup, sub, above, below, inside = (
            grid(heads, depth) if (heads := children.get((token, kind))) else [] for kind in _NESTED
        )
        made = Node(token, _joined(above), _joined(below), sub=_joined(sub), sup=_joined(sup))
        if texts[token] != r"\sqrt" and sum(map(len, inside)) > 1:
            return replace(made, grid=tuple(map(tuple, inside)))
        return replace(made, inside=_joined(inside)) if inside else made

    return tuple(_joined([line]) for line in grid(children[NO_PARENT, Relation.RIGHT], 0))


_NESTED = (Relation.SUP, Relation.SUB, Relation.ABOVE, Relation.BELOW, Relation.INSIDE)


def _joined(grid: list[list[Row]]) -> Row:
    return tuple(node for line in grid for cell in line for node in cell)
