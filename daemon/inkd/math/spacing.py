"""Keep apart the statements that stand side by side on a line, as in "a=1   b=2"."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median

from inkd.ink.geometry import Box, Points
from inkd.math.formula import Formula, Node, walk
from inkd.math.signs import role_of

WIDE = 2.5  # times the line's usual gap, which must also be wider than a usual symbol is tall
_JOINING = ("relation", "binary")


def spaced(formula: Formula, ink: Mapping[int, Points]) -> Formula:
    def box(node: Node) -> Box:
        return Box.around(
            ink[n] for own in walk((node,)) for n in formula.tokens[own.token].strokes
        )

    apart = set()
    for line in formula.lines:
        roles = [role_of(formula.text_of(node)) for node in line]
        if roles.count("relation") < 2:
            continue
        boxes = [box(node) for node in line]
        gaps = [right.left - left.right for left, right in pairwise(boxes)]
        least = max(WIDE * median(gaps), 1.5 * median(box.height for box in boxes))
        for n, gap in enumerate(gaps, 1):
            stated = "relation" in roles[:n] and "relation" in roles[n:]
            if gap > least and stated and roles[n - 1] not in _JOINING and roles[n] not in _JOINING:
                apart.add(line[n].token)
    return replace(formula, apart=frozenset(apart))
