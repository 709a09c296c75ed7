"""The coordinate conditions of the grammar: where each rule's operands must lie.

Lengths are in units, the height of a usual stroke.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from inkd.ink.geometry import Box
from inkd.math.classic.symbols import LOWEST, Symbols
from inkd.math.relations import Relation
from inkd.math.signs import TAKE_LIMITS, role_of

OVERHANG = 0.15
"""How far an operand's centre may lie beyond the end of its bar."""
LIMIT_GAP = 0.8
"""A limit goes on beyond its operator while its symbols are closer together than this."""
RAISED, LOWERED = 0.55, 0.55
"""How far a script's axis is from its base's, as a share of the base's height."""
SMALLER = 0.35
"""The share of that distance which may be made up by being smaller, for each factor of e."""

_TAKE_SCRIPTS = {
    Relation.SUP: ("letter", "digit", "closing", "bar", "function", "large", "integral"),
    Relation.SUB: ("letter", "function", "large", "integral"),
}
_BEGIN_NO_SCRIPT = ("punctuation", "closing", "relation")


class Factor(NamedTuple):
    """A symbol on a zone's own line, with the zones that hang on it."""

    symbol: int
    zones: dict[Relation, list[int]]

    @property
    def members(self) -> list[int]:
        return [self.symbol, *(n for zone in self.zones.values() for n in zone)]


class Zones:
    def __init__(self, symbols: Symbols) -> None:
        self._boxes = [Box(*box) for box in symbols.boxes.tolist()]
        self._labels = [labels[0] for labels in symbols.labels]
        self._axes, self._scales = symbols.axes[:, 0], symbols.scales[:, 0]

    def factors(self, members: list[int], flat: bool) -> list[Factor]:
        """A zone's line from left to right. If `flat`, every symbol is on it."""
        members = sorted(members, key=lambda n: self._boxes[n].centre[0])
        if flat:
            return [Factor(n, {}) for n in members]
        free = {n: Factor(n, {}) for n in members}
        for operator in sorted(members, key=lambda n: -self._boxes[n].width):
            if operator in free:
                others = [n for n in free if n != operator]
                for relation, zone in self._operands(operator, others).items():
                    if zone:
                        taken = [n for one in zone for n in free.pop(one).members]
                        free[operator].zones[relation] = taken
        return self._with_scripts(list(free.values()))

    def _operands(self, operator: int, others: list[int]) -> dict[Relation, list[int]]:
        label, box = self._labels[operator], self._boxes[operator]

        def where(condition: Callable[[float, float], bool]) -> list[int]:
            return [n for n in others if condition(*self._boxes[n].centre)]

        if label == "-":
            left, right, level = box.left - OVERHANG, box.right + OVERHANG, box.centre[1]
            above = where(lambda x, y: left < x < right and y < level)
            below = where(lambda x, y: left < x < right and y > level)
            return {Relation.ABOVE: above, Relation.BELOW: below} if above and below else {}
        if label == r"\sqrt":
            hook = box.left + min(0.35 * box.height, 0.35 * box.width)
            index = where(lambda x, y: box.left < x < hook and box.top - 0.5 < y < box.centre[1])
            inside = where(
                lambda x, y: box.left < x < box.right + 0.1 and box.top < y < box.bottom + 0.3
            )
            index = [n for n in index if self._boxes[n].bottom < box.bottom - 0.35 * box.height]
            return {Relation.ABOVE: index, Relation.INSIDE: [n for n in inside if n not in index]}
        if label in TAKE_LIMITS or role_of(label) in ("large", "integral"):
            above = [] if label in TAKE_LIMITS else where(lambda _, y: y < box.top)
            below = where(lambda _, y: y > box.bottom)
            return {
                Relation.ABOVE: self._limit(box, above),
                Relation.BELOW: self._limit(box, below),
            }
        return {}

    def _limit(self, operator: Box, level: list[int]) -> list[int]:
        """Of the symbols at a limit's level, the unbroken run that passes the operator."""
        runs: list[list[int]] = []
        for n in level:
            if not runs or self._boxes[n].left - self._boxes[runs[-1][-1]].right > LIMIT_GAP:
                runs.append([])
            runs[-1].append(n)
        return [
            n
            for run in runs
            if any(operator.left < self._boxes[n].centre[0] < operator.right for n in run)
            for n in run
        ]

    def _with_scripts(self, factors: list[Factor]) -> list[Factor]:
        line = factors[:1]
        for factor in factors[1:]:
            if relation := self._script(line[-1], factor):
                line[-1].zones.setdefault(relation, []).extend(factor.members)
            else:
                line.append(factor)
        return line

    def _script(self, base: Factor, factor: Factor) -> Relation | None:
        old, new = base.symbol, factor.symbol
        height = max(self._boxes[old].height, LOWEST)
        drop = (self._axes[new] - self._axes[old]) / height
        relation, needed = (Relation.SUB, LOWERED) if drop > 0 else (Relation.SUP, RAISED)
        role = role_of(self._labels[new])
        if role_of(self._labels[old]) not in _TAKE_SCRIPTS[relation]:
            return None
        if begun := base.zones.get(relation):
            script = self._axes[begun[0]]
            return relation if abs(self._axes[new] - script) < abs(drop) * height * 0.8 else None
        if role in _BEGIN_NO_SCRIPT or (role == "binary" and self._labels[new] != "-"):
            return None
        smaller = 0 if role == "binary" else np.clip(self._scales[old] - self._scales[new], -1, 1)
        return relation if abs(drop) + SMALLER * smaller > needed else None
