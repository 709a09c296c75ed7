"""A formula as the LaTeX that a careful person would type. It always compiles."""

import re
from collections.abc import Sequence

from inkd.math.formula import Formula, Node, Row
from inkd.math.own_commands import is_teachable
from inkd.math.signs import CLOSING, SIGNS, role_of
from inkd.math.text_symbols import TEXT_SYMBOLS
from inkd.math.typed import WIDE_ACCENTS, needs_no_braces
from inkd.math.typeset import Typesetter

PACKAGES = ("amsmath", "amssymb")

_MOST_COLUMNS = 10  # amsmath's limit for its matrices
_MATRICES = {"(": "pmatrix", "[": "bmatrix", r"\{": "Bmatrix", "|": "vmatrix", r"\|": "Vmatrix"}
_ENDS_IN_COMMAND = re.compile(r"(?<!\\)(\\\\)*\\[A-Za-z]+$")
_ENDS_IN_BARE_SCRIPT = re.compile(r"(?<!\\)[_^][^{]$")
_ONE_ITEM = re.compile(r"\\[A-Za-z]+\{[A-Za-z0-9]+\}")


def to_latex(formula: Formula) -> str:
    """The formula without delimiters, on one line."""
    latex = _Latex(formula)
    if len(formula.lines) < 2:
        return latex.row(formula.lines[0]) if formula.lines else ""
    return _environment("aligned", [list(latex.aligned(line)) for line in formula.lines])


def _environment(name: str, cells: list[list[str]], argument: str = "") -> str:
    # After \begin or \\, LaTeX would take a leading [ or * for an option.
    lines = [re.sub(r"^(?=[\[*])", "{}", " & ".join(line).strip()) for line in cells]
    body = r" \\ ".join(lines).replace("& =", "&=" if name == "aligned" else "& =")
    return rf"\begin{{{name}}}{argument} {body} \end{{{name}}}"


class _Latex(Typesetter):
    def symbol(self, node: Node) -> str:
        text = self.text(node)
        if text in SIGNS or text in TEXT_SYMBOLS:
            return TEXT_SYMBOLS.get(text, text)
        if not is_teachable(text):
            return rf"\text{{{re.sub(r'[^A-Za-z0-9 ]', '?', text)}}}"
        loose = text.lstrip()[0] in "^_'" or (node.parts and not _ONE_ITEM.fullmatch(text))
        return f"{{{text}}}" if loose else text

    def space(self) -> str:
        return r"\quad"

    def join(self, parts: Sequence[str]) -> str:
        joined = ""
        for part in filter(None, parts):
            apart = _ENDS_IN_COMMAND.search(joined[-40:]) or _ENDS_IN_BARE_SCRIPT.search(
                joined[-3:]
            )
            joined += " " + part if apart and part[0].isalnum() else part
        return joined

    def fraction(self, bar: Node, upper: str, lower: str) -> str:
        return rf"\frac{{{upper}}}{{{lower}}}"

    def root(self, sign: Node, inside: str, index: str) -> str:
        index = f"{{{index}}}" if "]" in index else index
        return rf"\sqrt[{index}]{{{inside}}}" if index else rf"\sqrt{{{inside}}}"

    def accent(self, mark: Node, base: str, wide: bool) -> str:
        text = self.text(mark)
        return f"{WIDE_ACCENTS.get(text, text) if wide else text}{{{base}}}"

    def scripts(self, node: Node, base: str, lower: Row, upper: Row) -> str:
        primes = 0
        while primes < len(upper) and self.text(upper[primes]) == r"\prime":
            if upper[primes].parts:
                break
            primes += 1
        sub, sup = _script("_", self.row(lower)), _script("^", self.row(upper[primes:]))
        if role_of(self.text(node)) == "relation" and node.above and not (node.sup or lower):
            return rf"\overset{{{self.row(upper)}}}{{{base}}}"
        return base + (sub + "'" * primes + sup if sup else "'" * primes + sub)

    def fenced(self, opening: Node, inside: str, closing: Node, tall: bool) -> str:
        left, right = (r"\left", r"\right") if tall else ("", "")
        return self.join([left + self.text(opening), inside, right + self.text(closing)])

    def matrix(self, opening: Node, cells: list[list[str]], closing: Node | None) -> str:
        left, right = self.text(opening), self.text(closing) if closing else "."
        columns = max(map(len, cells))
        if left == r"\{" and not closing:
            return _environment("cases", [[c[0], r"\ ".join(c[1:])][: len(c)] for c in cells])
        if columns > _MOST_COLUMNS:
            body = _environment("array", cells, f"{{{'c' * columns}}}")
        elif left in _MATRICES and CLOSING[left] == right:
            return _environment(_MATRICES[left], cells)
        else:
            body = _environment("matrix", cells)
        return rf"\left{left}{body}\right{right}"

    def binomial(self, opening: Node, upper: str, lower: str, closing: Node) -> str:
        return rf"\binom{{{upper}}}{{{lower}}}"


def _script(mark: str, latex: str) -> str:
    if not latex:
        return ""
    return mark + latex if needs_no_braces(latex) else f"{mark}{{{latex}}}"
