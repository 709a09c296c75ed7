"""Parse LaTeX as found in the wild into what a hand would write of it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation
from training.math.alphabet import CURSIVE_NAMES, INDEX, SYNONYMS

Row: TypeAlias = list["Atom"]

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[a-zA-Z*]+\}|\\[A-Za-z]+|\\.|\.\.\.|\S")
_UNWRITTEN = r"""~ \, \; \! \: \displaystyle \textstyle \scriptstyle \limits \nolimits \rm \bf \it
    \left \right \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \biggl \biggr \mathbf \boldsymbol
    \bold \mathit \mathsf \textbf \mathfrak"""
_SILENT = {"\\ ", *_UNWRITTEN.split()}
_WORDS = {r"\mathrm", r"\text", r"\mbox", r"\operatorname", r"\textrm", r"\hbox"}
_NAMES = "ln exp max min det sup inf cot sec csc deg arg dim gcd ker sgn Pr mod Re Im"
_SPELT = {"\\" + name: list(name) for name in _NAMES.split()} | {r"\bmod": list("mod")}
for _name in (r"\sin", r"\cos", r"\tan"):
    _SPELT |= {_name + "h": [_name, "h"], r"\arc" + _name[1:]: [*"arc", _name]}
_ACCENTS = {r"\hat": r"\hat", r"\widehat": r"\hat", r"\bar": "-", r"\overline": "-", r"\dot": "."}
_ACCENTS |= {r"\vec": r"\rightarrow", r"\overrightarrow": r"\rightarrow", r"\ddot": r"\ddot"}
_ACCENTS |= {r"\tilde": r"\sim", r"\widetilde": r"\sim"}
_FENCES = {"pmatrix": ("(", ")"), "bmatrix": ("[", "]"), "vmatrix": ("|", "|")}
_FENCES |= {"Vmatrix": (r"\|", r"\|"), "Bmatrix": (r"\{", r"\}"), "cases": (r"\{", "")}
_SHORTHAND = {r"\R": "R", r"\N": "N", r"\Z": "Z", r"\Q": "Q", r"\C": "C"}
_ENDS = ("}", "&", "\\\\")


class UnwritableError(ValueError):
    """The source uses something that the alphabet or the layout lacks."""


@dataclass(slots=True)
class Atom:
    """A symbol with what hangs on it. A fraction is a "-" with `above` and `below`."""

    label: str
    sup: Row = field(default_factory=list)
    sub: Row = field(default_factory=list)
    above: Row = field(default_factory=list)
    below: Row = field(default_factory=list)
    inside: Row = field(default_factory=list)
    grid: list[list[Row]] = field(default_factory=list)  # on a matrix's opening bracket
    accent: str = ""
    raised: bool = False  # \cdot and \cdots
    space: float = 0.0  # before it: negative within a word, positive for a \quad


def labels_in(row: Row) -> Iterator[str]:
    for atom in row:
        yield atom.label
        if atom.accent:
            yield atom.accent
        cells = (cell for line in atom.grid for cell in line)
        for part in (atom.sup, atom.sub, atom.above, atom.below, atom.inside, *cells):
            if part:
                yield from labels_in(part)


def fenced(grid: list[list[Row]], kind: str) -> Row:
    opening, closing = _FENCES[kind]
    return [Atom(opening, grid=grid), *([Atom(closing)] if closing else [])]


def _word(atoms: Row) -> Row:
    for place, atom in enumerate(atoms):
        atom.space = -0.1 if place else 0.2
    return atoms


class _Parser:
    def __init__(self, source: str, cursive: bool) -> None:
        self.cursive = cursive
        source = re.sub(r"\\(left|right)\s*\.", "", source)
        source = re.sub(r"\\not\s*\\in\b", r"\\notin ", re.sub(r"\\not\s*=", r"\\neq ", source))
        self.tokens = [t for t in reversed(_TOKEN.findall(source)) if t not in _SILENT]

    def take(self) -> str:
        if not self.tokens:
            raise UnwritableError
        return str(self.tokens.pop())

    def row(self, until: str = "") -> Row:
        row: Row = []
        space = 0.0
        while self.tokens and (token := self.tokens[-1]) not in (*_ENDS, until):
            if token.startswith(r"\end"):
                break
            if token in (r"\over", r"\choose"):
                self.take()
                return self.stack(token == r"\over", row, self.row())
            if token in (r"\quad", r"\qquad"):
                space = bool(self.take()) * 1.2
            elif token in ("^", "_", "'"):
                self.take()
                if not row or row[-1].grid:
                    raise UnwritableError
                script = [Atom(r"\prime")] if token == "'" else self.item()
                (row[-1].sub if token == "_" else row[-1].sup).extend(script)
            elif atoms := self.item():
                atoms[0].space, space = atoms[0].space + space, 0.0
                row += atoms
        return row

    def stack(self, barred: bool, upper: Row, lower: Row) -> Row:
        if not upper or not lower:
            raise UnwritableError
        if barred:
            return [Atom("-", above=upper, below=lower)]
        return fenced([[upper], [lower]], "pmatrix")

    def item(self) -> Row:
        token = self.take()
        if token == "{":
            row = self.row()
            if self.take() != "}":
                raise UnwritableError
            return row
        if token in (r"\frac", r"\tfrac", r"\dfrac", r"\cfrac", r"\binom", r"\tbinom"):
            return self.stack("frac" in token, self.item(), self.item())
        if token == r"\sqrt":
            return self.root()
        if token in _ACCENTS:
            return self.accent(_ACCENTS[token], self.item())
        if token in _WORDS:
            return _word(self.item())
        if token in _SPELT and not (self.cursive and token in CURSIVE_NAMES):
            return _word([Atom(label) for label in _SPELT[token]])
        if token == r"\pmod":
            return [Atom("(", space=0.8), *_word([*map(Atom, "mod")]), *self.item(), Atom(")")]
        if token.startswith(r"\begin"):
            return self.matrix(token[token.index("{") + 1 : -1])
        return [self.symbol(token)]

    def symbol(self, token: str) -> Atom:
        if token in (r"\mathbb", r"\Bbb", r"\mathcal"):
            letter = "".join(labels_in(self.item()))
            fancy = f"{token}{{{letter}}}".replace("Bbb", "mathbb")
            token = fancy if fancy in INDEX else letter
        elif token in _SHORTHAND:
            token = rf"\mathbb{{{_SHORTHAND[token]}}}"
        label = {"...": r"\ldots", r"\cdot": "."}.get(token) or SYNONYMS.get(token, token)
        if label not in INDEX:
            raise UnwritableError
        return Atom(label, raised=token in (r"\cdot", r"\cdots"))

    def root(self) -> Row:
        index: Row = []
        if self.tokens[-1:] == ["["]:
            self.take()
            index = self.row("]")
            self.take()
        if not (inside := self.item()):
            raise UnwritableError
        return [Atom(r"\sqrt", above=index, inside=inside)]

    def accent(self, mark: str, base: Row) -> Row:
        if len(base) == 1 and not (base[0].accent or base[0].below or base[0].inside):
            base[0].accent = mark
            return base
        if not base or mark in (".", r"\ddot"):
            raise UnwritableError
        return [Atom(mark, below=base)]

    def matrix(self, kind: str) -> Row:
        grid: list[list[Row]] = [[]]
        while True:
            if cell := self.row():
                grid[-1].append(cell)
            if (token := self.take()).startswith(r"\end"):
                break
            if token == "\\\\":
                grid.append([])
        grid = [line for line in grid if line]
        if kind not in _FENCES or not grid or (len(grid) == 1 and len(grid[0]) == 1):
            raise UnwritableError
        return fenced(grid, kind)


def parse(source: str, cursive: bool = False) -> Row:
    """The formula without its closing punctuation. Raises UnwritableError."""
    parser = _Parser(source, cursive)
    row = parser.row()
    while row and row[-1].label in (".", ",", ";"):
        row.pop()
    if parser.tokens or not row:
        raise UnwritableError
    return row


def links_of(
    row: Row, stacks: Callable[[str], bool] = lambda label: False
) -> tuple[list[str], list[Link]]:
    """The formula as the network should see it. `stacks` picks who has limits over and under."""
    labels: list[str] = []
    links: list[Link] = []

    def add(row: Row, link: Link) -> tuple[int, int]:
        first = last = len(labels)
        for atom in row:
            last = len(labels)
            labels.append(atom.label)
            links.append(link)
            link = last, Relation.RIGHT
            if atom.accent:
                labels.append(atom.accent)
                links.append((last, Relation.ABOVE))
            stacked = stacks(atom.label)
            up, down = (Relation.ABOVE, Relation.BELOW) if stacked else (Relation.SUP, Relation.SUB)
            parts = [(atom.above, Relation.ABOVE), (atom.below, Relation.BELOW)]
            parts += [(atom.inside, Relation.INSIDE), (atom.sup, up), (atom.sub, down)]
            for part, relation in parts:
                if part:
                    add(part, (last, relation))
            head = last, Relation.INSIDE
            for line in atom.grid:
                start, end = add(line[0], head)
                head = start, Relation.ROW
                for cell in line[1:]:
                    end = add(cell, (end, Relation.CELL))[1]
        return first, last

    add(row, (NO_PARENT, Relation.RIGHT))
    return labels, links
