"""Formulas for tests: as trees without ink, and as ink in the demo's alphabet."""

import numpy as np

from inkd.demo.alphabet import write_formula
from inkd.ink import Box
from inkd.math import PACKAGES, Formula
from inkd.math.spelling import spelt
from inkd.tokens import Token
from training.math.source import links_of, parse


def tree(latex):
    """The formula that a faultless network would read; token n has stroke n."""
    labels, links = links_of(parse(latex))
    tokens = [Token(label, (n,), 0.9) for n, label in enumerate(labels)]
    boxes = [Box(0, 1 if label == "." else 0, 1, 1) for label in labels]
    return Formula.linked(*spelt(tokens, links, boxes))


def document(formulas):
    body = "\n".join(f"\\[{latex}\\] ${latex}{{}}$\n" for latex in formulas)
    packages = ",".join(PACKAGES)
    return (
        f"\\documentclass{{article}}\\usepackage{{{packages}}}\n"
        f"\\begin{{document}}\n{body}\\end{{document}}\n"
    )


def line(*corners):
    return np.array(corners, float).reshape(-1, 2)


def bracket(kind, x, top, bottom):
    """One tall bracket, whose ends are at `x`."""
    side = -1 if kind in "([{" else 1
    along = np.linspace(-1, 1, 41)
    if kind in "[]":
        return line(x, top, x + 2 * side, top, x + 2 * side, bottom, x, bottom)
    reach = {
        "|": 0 * along,
        "{": 1.6 * np.minimum(1, 6 * (1 - abs(along))) + 2 * np.maximum(0, 1 - 7 * abs(along)),
    }.get(kind, 2.5 * (1 - along**2))
    return np.stack([x + side * reach, top + (along + 1) / 2 * (bottom - top)], axis=1)


def matrix(rows, brackets, across=16, down=12):
    body = [
        stroke
        for y, row in enumerate(rows)
        for x, entry in enumerate(row)
        for stroke in write_formula(entry, (x * across, y * down))
    ]
    box = Box.around(body)
    ends = zip(brackets, (box.left - 3, box.right + 3), strict=False)
    opening, *closing = (bracket(kind, x, box.top - 2, box.bottom + 2) for kind, x in ends)
    return [opening, *body, *closing]
