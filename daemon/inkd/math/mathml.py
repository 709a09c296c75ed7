"""A formula as MathML Core. Each token's element has `data-token`, its index."""

from collections.abc import Sequence
from html import escape

from inkd.math.formula import Formula, Node, Row
from inkd.math.signs import SIGNS, TAKE_LIMITS, role_of
from inkd.math.typed import element, typed_mathml
from inkd.math.typeset import Typesetter

NAMESPACE = "http://www.w3.org/1998/Math/MathML"


def to_mathml(formula: Formula, display: bool = False) -> str:
    """One <math> element; `display` sets it on a line of its own."""
    mathml = _MathML(formula)
    if len(formula.lines) > 1:
        body = _table([list(mathml.aligned(line)) for line in formula.lines], ("right", "left"))
    else:
        body = mathml.row(formula.lines[0]) if formula.lines else ""
    block = ' display="block"' if display else ""
    return f'<math xmlns="{NAMESPACE}"{block}>{body}</math>'


def _table(cells: list[list[str]], sides: Sequence[str] = ()) -> str:
    def entry(column: int, content: str) -> str:
        side = f' columnalign="{sides[column]}"' if column < len(sides) else ""
        return f"<mtd{side}>{content}</mtd>"

    lines = ("".join(entry(*cell) for cell in enumerate(line)) for line in cells)
    return f"<mtable>{''.join(f'<mtr>{line}</mtr>' for line in lines)}</mtable>"


def _tagged(tag: str, node: Node, content: str, more: str = "") -> str:
    return f'<{tag} data-token="{node.token}"{more}>{content}</{tag}>'


class _MathML(Typesetter):
    """Every method returns exactly one element, or nothing for an empty row."""

    def symbol(self, node: Node, stretchy: bool = False) -> str:
        text = self.text(node)
        if text not in SIGNS:
            if typed := typed_mathml(text):
                return _tagged("mrow", node, typed)
            return _tagged("mtext", node, escape("".join(filter(str.isprintable, text))))
        tag, content = element(text)
        if role_of(text) == "function":
            return _tagged("mo", node, content, ' lspace="0.1em" rspace="0.17em"')
        if role_of(text) in ("opening", "closing", "bar") and not stretchy:
            return _tagged(tag, node, content, ' stretchy="false" lspace="0" rspace="0"')
        upright = tag == "mi" and len(text) > 1 and text[1].isupper()
        return _tagged(tag, node, content, ' mathvariant="normal"' * upright)

    def space(self) -> str:
        return '<mspace width="1em"></mspace>'

    def join(self, parts: Sequence[str]) -> str:
        return f"<mrow>{''.join(parts)}</mrow>" if len(parts) > 1 else "".join(parts)

    def fraction(self, bar: Node, upper: str, lower: str) -> str:
        return _tagged("mfrac", bar, _one(upper) + _one(lower))

    def root(self, sign: Node, inside: str, index: str) -> str:
        return _tagged("mroot" if index else "msqrt", sign, _one(inside) + index)

    def accent(self, mark: Node, base: str, wide: bool) -> str:
        sign = _tagged("mo", mark, element(self.text(mark))[1], f' stretchy="{str(wide).lower()}"')
        return f'<mover accent="true">{_one(base)}{sign}</mover>'

    def scripts(self, node: Node, base: str, lower: Row, upper: Row) -> str:
        text, below, above = self.text(node), self.row(lower), self.row(upper)
        stacked = role_of(text) == "large" or text in TAKE_LIMITS
        stacked |= role_of(text) == "relation" and bool(node.above)
        down, up = ("under", "over") if stacked else ("sub", "sup")
        tag = f"m{down * bool(below)}{up * bool(above)}"
        return f"<{tag}>{base}{below}{above}</{tag}>" if below or above else base

    def fenced(self, opening: Node, inside: str, closing: Node, tall: bool) -> str:
        return self.join([self.symbol(opening, tall), inside, self.symbol(closing, tall)])

    def matrix(self, opening: Node, cells: list[list[str]], closing: Node | None) -> str:
        if closing:
            return self.fenced(opening, _table(cells), closing, True)
        return self.join([self.symbol(opening, True), _table(cells, ("left", "left"))])

    def binomial(self, opening: Node, upper: str, lower: str, closing: Node) -> str:
        stack = f'<mfrac linethickness="0">{_one(upper)}{_one(lower)}</mfrac>'
        return self.fenced(opening, stack, closing, True)


def _one(mathml: str) -> str:
    return mathml or "<mrow></mrow>"
