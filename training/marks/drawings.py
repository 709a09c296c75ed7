"""Diagrams, whose lines cross one another and are no marks. Lengths are in x-heights."""

from itertools import pairwise
from random import Random

import numpy as np

from inkd.ink import Box, Points
from training.marks import shapes

KINDS = ("rule", "line", "box", "curve", "arrow", "oval", "axis", "triangle", "block arrow", "grid")


def drawing(random: Random, figures: int) -> list[Points]:
    size = random.uniform(4, 16)
    strokes: list[Points] = []
    for _ in range(figures):
        a, b = (np.array([random.random(), random.random()]) * size for _ in range(2))
        kind = random.choice(KINDS)
        if kind in ("rule", "axis"):
            axis = random.randrange(2)
            b[axis] = a[axis] + 1e-3
        rounding = 2.0 if kind == "curve" else 0.1
        strokes += [shapes.drawn(x, random, rounding) for x in _figure(kind, a, b, size, random)]
    return strokes


def _figure(kind: str, a: Points, b: Points, size: float, random: Random) -> list[Points]:
    line, anywhere = np.array([a, b]), np.array([random.random(), random.random()]) * size
    ahead = (b - a) / np.hypot(*(b - a))
    aside = ahead[::-1] * (1, -1) * random.uniform(0.2, 0.7)
    match kind:
        case "box":
            return _outline([a, np.array([a[0], b[1]]), b, np.array([b[0], a[1]])], random)
        case "triangle":
            return _outline([a, anywhere, b], random)
        case "curve":
            return [np.array([a, anywhere, b])]
        case "oval":
            return [shapes.loop(Box.around([line]), 0, 1, random)]
        case "arrow":
            return [line, shapes.arrowhead(line, random)]
        case "axis":
            ticks = np.linspace(a, b, random.randint(4, 7))[1:-1]
            return [line, *(np.array([tick - aside, tick + aside]) for tick in ticks)]
        case "block arrow":
            neck, wing = b - ahead * random.uniform(-0.2, 0.8), aside * random.uniform(1.5, 3)
            head = [neck - wing, neck + ahead * random.uniform(1, 2.5), neck + wing]
            return [line - aside, line + aside, *_outline(head, random)]
        case "grid":
            xs, ys = (np.linspace(a[n], b[n], random.randint(2, 4)) for n in (0, 1))
            down = [np.array([(x, a[1]), (x, b[1])]) for x in xs]
            across = [np.array([(a[0], y), (b[0], y)]) for y in ys]
            return random.choice([down + across, across + down])
    return [line]


def _outline(corners: list[Points], random: Random) -> list[Points]:
    """A closed figure, with the pen lifted at some corners."""
    path = np.array([*corners, corners[0]])
    lifts = [0, *(n for n in range(1, len(corners)) if random.random() < 0.45), len(corners)]
    return [path[first : last + 1] for first, last in pairwise(lifts)]
