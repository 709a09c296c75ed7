"""What a formula's tree means in print. LaTeX and MathML are two spellings of the result."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from inkd.math.formula import DEEPEST, Formula, Node, Row, walk
from inkd.math.signs import CLOSING, role_of

_MOST_IN_BINOMIAL = 5  # symbols in either half


def bracket_pairs(texts: Sequence[str]) -> dict[int, int]:
    """The place of each opening bracket's partner. [0, 1) pairs up, and so do bars."""
    pairs: dict[int, int] = {}
    opened: list[int] = []
    for place, text in enumerate(texts):
        role = role_of(text)
        if role == "closing":
            while opened and role_of(texts[opened[-1]]) == "bar" and text != r"\rangle":
                opened.pop()
        last = texts[opened[-1]] if opened else ""
        if CLOSING.get(last) == text or (last in ("(", "[") and text in (")", "]")):
            pairs[opened.pop()] = place
        elif text in CLOSING:
            opened.append(place)
    return pairs


class Typesetter(ABC):
    """Walks the tree and decides on structure. Subclasses only spell it."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.text = formula, formula.text_of

    @abstractmethod
    def symbol(self, node: Node) -> str: ...

    @abstractmethod
    def space(self) -> str: ...

    @abstractmethod
    def join(self, parts: Sequence[str]) -> str: ...

    @abstractmethod
    def fraction(self, bar: Node, upper: str, lower: str) -> str: ...

    @abstractmethod
    def root(self, sign: Node, inside: str, index: str) -> str: ...

    @abstractmethod
    def accent(self, mark: Node, base: str, wide: bool) -> str: ...

    @abstractmethod
    def scripts(self, node: Node, base: str, lower: Row, upper: Row) -> str: ...

    @abstractmethod
    def fenced(self, opening: Node, inside: str, closing: Node, tall: bool) -> str: ...

    @abstractmethod
    def matrix(self, opening: Node, cells: list[list[str]], closing: Node | None) -> str: ...

    @abstractmethod
    def binomial(self, opening: Node, upper: str, lower: str, closing: Node) -> str: ...

    def row(self, row: Row) -> str:
        return self.join([text for _, text in self.pieces(row)])

    def aligned(self, line: Row) -> tuple[str, str]:
        """A derivation's line, cut before its first relation."""
        pieces = self.pieces(line)
        cut = next((n for n, (node, _) in enumerate(pieces) if self._is(node, "relation")), 0)
        texts = [text for _, text in pieces]
        return self.join(texts[:cut]), self.join(texts[cut:])

    def pieces(self, row: Row, depth: int = 0) -> list[tuple[Node, str]]:
        """The row's top-level items, each with its first node. A bracketed part is one item."""
        row, shallow = self._flattened(row), depth < DEEPEST
        pairs, pieces, place = bracket_pairs([self.text(node) for node in row]), [], 0
        while place < len(row):
            first = last = row[place]
            end = place
            if first.grid:
                closing = row[place + 1] if place + 1 < len(row) else None
                if closing and not closing.grid and self.text(closing) in CLOSING.values():
                    end, last = place + 1, closing
                base = self._matrix(first, last if end > place else None)
            elif place in pairs and not first.parts and not row[pairs[place]].grid and shallow:
                end, last = pairs[place], row[pairs[place]]
                held = row[place + 1 : end]
                inside = self.join([text for _, text in self.pieces(held, depth + 1)])
                base = self.fenced(first, inside, last, any(map(self._is_tall, held)))
            else:
                base, last = self._nucleus(first)
            lower, upper = last.below + last.sub, last.above + last.sup
            pieces.append(
                (first, self.scripts(last, base, lower, upper) if lower or upper else base)
            )
            if first.token in self.formula.apart:
                pieces.insert(-1, (first, self.space()))
            place = end + 1
        return pieces

    def _flattened(self, row: Row) -> Row:
        """Without hidden tokens, and with what a symbol cannot hold set after it."""
        flat: list[Node] = []
        for node in row:
            text = self.text(node)
            spilt = () if text == r"\sqrt" else node.inside
            if node.grid and text not in CLOSING:
                spilt += tuple(n for line in node.grid for cell in line for n in cell)
            if node.grid and text in CLOSING:
                spilt = node.above + node.below + node.sub + node.sup
                node = Node(node.token, grid=node.grid)
            elif spilt:
                node = replace(node, inside=(), grid=())
            if text:
                flat.append(node)
            else:
                spilt = node.above + node.below + node.sub + node.sup + spilt
            flat += self._flattened(spilt)
        return tuple(flat)

    def _is(self, node: Node, role: str) -> bool:
        return role_of(self.text(node)) == role

    def _is_tall(self, node: Node) -> bool:
        if node.grid or (node.above and node.below) or self._is(node, "integral"):
            return True
        return self._is(node, "large") or any(map(self._is_tall, node.inside))

    def _nucleus(self, node: Node) -> tuple[str, Node]:
        """The symbol with what it holds, and the node with only the parts that are left."""
        text, above, below = self.text(node), node.above, node.below
        if text == "-" and above and below:
            return self.fraction(node, self.row(above), self.row(below)), _scripts_of(node)
        if text == r"\sqrt":
            base = self.root(node, self.row(node.inside), self.row(above))
            return base, replace(node, above=())
        if self._is(node, "accent"):
            base = self.accent(node, self.row(below), sum(1 for _ in walk(below)) > 1)
            return base, replace(node, below=())
        if len(above) == 1 and self._is(above[0], "accent") and not above[0].parts:
            return self.accent(above[0], self.symbol(node), False), replace(node, above=())
        return self.symbol(node), node

    def _matrix(self, opening: Node, closing: Node | None) -> str:
        cells = [[self.row(cell) for cell in line] for line in opening.grid]
        if closing and self.text(opening) + self.text(closing) == "()" and self._chooses(opening):
            return self.binomial(opening, cells[0][0], cells[1][0], closing)
        return self.matrix(opening, cells, closing)

    def _chooses(self, opening: Node) -> bool:
        """Tell a binomial coefficient from a column vector, which is written alike."""
        if [len(line) for line in opening.grid] != [1, 1]:
            return False
        halves = [[self.text(node) for node in walk(line[0])] for line in opening.grid]
        if max(map(len, halves)) > _MOST_IN_BINOMIAL:
            return False
        upper, lower = ("".join(half) for half in halves)
        if re.search(r"^\d*[nNm]", upper) or re.fullmatch(r"[kr]([+-]\d)?", lower):
            return not any(node.sub for line in opening.grid for node in line[0])
        return any(token.text == "!" for token in self.formula.tokens)


def _scripts_of(node: Node) -> Node:
    return Node(node.token, sub=node.sub, sup=node.sup)
