"""A coordinate grammar that starts from the main operator (Belaïd and Haton, 1984).

The main operator of a zone names a rule. The rule delimits the zones of its operands, and each of
those is analysed in the same way. Where a rule cannot be met, the operator gives way to another of
its candidate labels. Roots, limits and scripts are additions to the paper's rules.

    EXPRESSION -> EXPRESSION operator EXPRESSION | sign EXPRESSION | FACTOR...
    FACTOR     -> (symbol | FRACTION | ROOT | LIMITS | opening EXPRESSION closing) SCRIPTS
"""

from itertools import pairwise

import numpy as np

from inkd.math.classic.brackets import paired
from inkd.math.classic.statistics import Habits
from inkd.math.classic.symbols import Structure, Symbols, preferring
from inkd.math.classic.zones import Factor, Zones
from inkd.math.formula import DEEPEST, NO_PARENT, Link
from inkd.math.relations import Relation
from inkd.math.signs import role_of

PRIORITY = {",": 0, "+": 2, "-": 2, r"\pm": 2}
RELATION_PRIORITY, PRODUCT_PRIORITY = 1, 3
SIGNS = {"+", "-", r"\pm"}
BROKEN_RULE = 4.0
"""What an operator without its operand costs, against the log-probabilities of labels."""
MISSING_OPERATOR = 2.0
"""The same for a digit that follows a letter, where an operator or a number is likelier."""


def analyse(symbols: Symbols, habits: Habits) -> Structure:
    parser = _Parser(symbols)
    parser.zone(list(range(len(symbols.labels))), (NO_PARENT, Relation.RIGHT), 0)
    return Structure(-parser.cost, parser.links, parser.beliefs)


class _Parser:
    def __init__(self, symbols: Symbols) -> None:
        self._labels, self._zones = symbols.labels, Zones(symbols)
        self.beliefs = np.exp(symbols.scores)
        self.links: list[Link] = [(NO_PARENT, Relation.RIGHT)] * len(symbols.labels)
        self.cost = 0.0

    def zone(self, members: list[int], link: Link, depth: int) -> None:
        """Analyse the symbols of a zone as one expression, which hangs on `link`."""
        factors = self._zones.factors(members, flat=depth >= DEEPEST)
        line = [factor.symbol for factor in factors]
        cost, self.beliefs = paired(self._labels, self.beliefs, [line])
        self.cost += cost
        self._expression(factors)
        self.links[line[0]] = link
        for left, right in pairwise(line):
            self.links[right] = (left, Relation.RIGHT)
        for factor in factors:
            for relation, operand in factor.zones.items():
                self.zone(operand, (factor.symbol, relation), depth + 1)

    def _expression(self, whole: list[Factor]) -> None:
        waiting = [whole]
        while waiting:
            factors = waiting.pop()
            main = self._main_operator(factors)
            if main is None:
                waiting += self._product(factors)
                continue
            left, operator, right = factors[:main], factors[main].symbol, factors[main + 1 :]
            met = right and (left or self._label(operator) in SIGNS)
            if not met and self._give_way(operator, ("letter", "digit"), BROKEN_RULE):
                waiting.append(factors)
            else:
                waiting += [left, right]

    def _main_operator(self, factors: list[Factor]) -> int | None:
        """The place of the operator outside brackets that binds least; of equals, the last."""
        places = (place for place, depth in enumerate(self._depths(factors)) if not depth)
        ranks = [(self._priority(factors[place]), -place) for place in places]
        operators = [(rank, place) for rank, place in ranks if rank is not None]
        return -min(operators)[1] if operators else None

    def _priority(self, factor: Factor) -> int | None:
        label = self._label(factor.symbol)
        by_role = {"relation": RELATION_PRIORITY, "binary": PRODUCT_PRIORITY}.get(role_of(label))
        return None if factor.zones else PRIORITY.get(label, by_role)

    def _product(self, factors: list[Factor]) -> list[list[Factor]]:
        """Settle factors that stand side by side, and give what their brackets enclose."""
        enclosed: list[list[Factor]] = [[]]
        before = None
        for factor, depth in zip(factors, self._depths(factors), strict=True):
            if depth:
                enclosed[-1].append(factor)
                continue
            enclosed.append([])
            if before and not before.zones and self._roles(before, factor) == ("letter", "digit"):
                choices = [(before.symbol, ("binary", "digit")), (factor.symbol, ("letter",))]
                symbol, roles = max(choices, key=lambda choice: self._best(*choice)[0])
                self._give_way(symbol, roles, MISSING_OPERATOR)
            before = factor
        return [inside for inside in enclosed if inside]

    def _depths(self, factors: list[Factor]) -> list[int]:
        """How many brackets are open around each factor."""
        depths, depth = [], 0
        for role in self._roles(*factors):
            depth = max(depth - (role == "closing"), 0)
            depths.append(depth)
            depth += role == "opening"
        return depths

    def _give_way(self, symbol: int, roles: tuple[str, ...], penalty: float) -> bool:
        """Take a candidate in one of these roles, unless the penalty for not doing so is less."""
        belief, candidate = self._best(symbol, roles)
        cost = float(np.log(self.beliefs[symbol].max() / (belief + 1e-12)))
        self.cost += min(cost, penalty)
        if cost < penalty:
            self.beliefs[symbol] = preferring(self.beliefs[symbol], candidate)
        return cost < penalty

    def _best(self, symbol: int, roles: tuple[str, ...]) -> tuple[float, int]:
        fitting = self.beliefs[symbol] * [role_of(label) in roles for label in self._labels[symbol]]
        return float(fitting.max()), int(fitting.argmax())

    def _label(self, symbol: int) -> str:
        return self._labels[symbol][int(self.beliefs[symbol].argmax())]

    def _roles(self, *factors: Factor) -> tuple[str, ...]:
        return tuple(role_of(self._label(factor.symbol)) for factor in factors)
