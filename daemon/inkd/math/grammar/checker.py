"""Work out each symbol's attributes, and hold them against the rules."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from inkd.ink.geometry import Box, Points
from inkd.math.formula import Formula, Node, Row, walk
from inkd.math.grammar.rules import Rule, load_rules
from inkd.math.signs import role_of
from inkd.symbols.network import legible
from inkd.tokens import Message

LOOSENING = 2.0  # each declined warning multiplies its rule's slack by this
_SIGNS = ("-", r"\pm", r"\mp")  # these may also begin an operand
_INTERVAL_ENDS = ("[", "]")


class _Symbol(NamedTuple):
    node: Node
    places: dict[str, Row]
    attributes: dict[str, str]  # empty where it has none


def check(
    formula: Formula,
    strokes: Sequence[Points],
    loosened: Mapping[str, int] = {},
    rules: Mapping[str, Rule] | None = None,
) -> list[Message]:
    """Messages in reading order. `loosened` counts how often the writer declined each rule."""
    ruler, messages = _Ruler(formula, strokes), []
    rules = load_rules() if rules is None else rules
    for symbol in sorted(_symbols(formula), key=lambda symbol: symbol.node.token):
        text = formula.text_of(symbol.node)
        for name, rule in rules.items():
            meant = text in rule.symbols or role_of(text) in rule.symbols
            if not (meant and all(symbol.attributes[attribute] for attribute in rule.when)):
                continue
            declined = min(loosened.get(name, 0), 20) if rule.severity == "warning" else 0
            faults = ruler.misplaced(symbol, rule, rule.slack * LOOSENING**declined)
            # A pattern has no slack to widen, so one declined warning of that kind silences it.
            part = None if declined else rule.part
            if part and not re.search(rule.must_match, symbol.attributes[part]):
                faults.append(symbol.places.get(part, ()))
            if faults:
                nodes = [symbol.node, *(node for row in faults for node in walk(row))]
                ink = sorted({n for node in nodes for n in formula.tokens[node.token].strokes})
                said = rule.message.replace("{symbol}", text)
                messages.append(Message(name, rule.severity, said, tuple(ink)))
    return messages


def _symbols(formula: Formula) -> Iterator[_Symbol]:
    # A derivation's lines are one row, since a bracket or a sum may run on.
    waiting = [(tuple(node for line in formula.lines for node in line), True)]
    while waiting:
        whole, baseline = waiting.pop()
        for node in whole:
            waiting += [
                (part, baseline and part not in (node.sub, node.sup)) for part in node.parts
            ]
        row = [node for node in whole if formula.text_of(node)]
        texts = [formula.text_of(node) for node in row]
        paired = _paired(row, texts)
        roles = ["", *(paired.get(n) or _role(row[n], text) for n, text in enumerate(texts)), ""]
        for place, node in enumerate(row):
            places = {"above": node.above, "below": node.below, "inside": node.inside}
            places |= {"sub": node.sub, "sup": node.sup}
            places |= {"upper": node.above + node.sup, "lower": node.below + node.sub}
            attributes = {
                name: "".join(map(formula.text_of, walk(part))) for name, part in places.items()
            }
            facts = {"partner": place in paired, "operator": roles[place + 1] in ("sign", "binary")}
            # In a script, or alone, a sign or a name is a label: x^+, v_{\max}.
            facts["baseline"] = baseline and (len(row) > 1 or roles[1] == "function")
            attributes |= {name: "yes" * fact for name, fact in facts.items()}
            attributes |= {"previous": roles[place], "next": roles[place + 2]}
            yield _Symbol(node, places, attributes)


def _role(node: Node, text: str) -> str:
    if text == "-" and node.above and node.below:
        return "other"
    return "sign" if text in _SIGNS else role_of(text)


def _paired(row: Sequence[Node], texts: Sequence[str]) -> dict[int, str]:
    """The places of brackets that lack no partner, with the role that each plays."""
    paired, opened = dict[int, str](), list[int]()
    for place, text in enumerate(texts):
        if text in (r"\langle", r"\rangle") and "|" in texts:  # a bra or a ket
            paired[place] = role_of(text)
        elif role_of(text) == "opening":
            opened.append(place)
        elif role_of(text) == "closing" and opened:
            paired |= {opened.pop(): "opening", place: "closing"}
    paired |= {place: "opening" for place in opened if row[place].grid}  # cases
    loose = [n for n, text in enumerate(texts) if text in _INTERVAL_ENDS and n not in paired]
    for start, end in zip(loose[::2], loose[1::2], strict=False):
        if {",", ";"} & set(texts[start:end]):  # ]0, 1[
            paired |= {start: "opening", end: "closing"}
    return paired


class _Ruler:
    """The geometric attributes: boxes of symbols, and of the rows that hang on them."""

    def __init__(self, formula: Formula, strokes: Sequence[Points]) -> None:
        ink = legible(strokes)
        self._boxes = [
            Box.around(own) if (own := [ink[n] for n in token.strokes if n in ink]) else None
            for token in formula.tokens
        ]
        sizes = [
            max(box.width, box.height)
            for box, token in zip(self._boxes, formula.tokens, strict=True)
            if box and token.text != r"\sqrt" and role_of(token.text) in ("letter", "digit")
        ]
        self._size = median(sizes) if sizes else 1.0

    def misplaced(self, symbol: _Symbol, rule: Rule, slack: float) -> list[Row]:
        """The parts that lie further out than the rule allows."""
        own, faults = self._boxes[symbol.node.token], []
        for place in dict.fromkeys(filter(None, (*rule.covers, rule.centred, rule.near))):
            boxes = [b for node in walk(symbol.places[place]) if (b := self._boxes[node.token])]
            if not (own and boxes):
                continue
            left, right = min(box.left for box in boxes), max(box.right for box in boxes)
            if place == rule.near:
                left, right = right, left
            elif place == rule.centred:
                left = right = (left + right) / 2
            if max(own.left - left, right - own.right) > slack * self._size:
                faults.append(symbol.places[place])
        return faults
