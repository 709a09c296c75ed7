"""Made-up drawings, and the underlines, bullets and frames that go with writing."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.features import SAMPLES, even_paths
from inkd.layout.roles import Role
from training.layout.hand import Hand
from training.layout.pieces import Piece, joined

ALONG = np.linspace(0, 1, SAMPLES)
Spot = tuple[float, float]


def drawn(shapes: Sequence[Points], random: Random, role: Role = Role.DRAWING) -> Piece:
    """Ideal shapes with the slow wobble of a hand, or with none, as from a ruler."""
    paths = even_paths(shapes)
    noise = np.random.default_rng(random.getrandbits(32))
    sizes = np.ptp(paths, axis=1).max(axis=1)[:, None, None]
    waves = np.sin(np.arange(1, 6)[:, None] * 2.5 * ALONG + noise.uniform(0, 6, (5, 1)))
    weights = noise.normal(size=(len(paths), 2, 5)) / np.arange(1, 6)
    shake = random.choice([0.0, 0.01, 0.02, 0.035]) * sizes**0.7
    return Piece.of(paths + shake * (weights @ waves).transpose(0, 2, 1), role)


def polygon(corners: Sequence[Spot], random: Random) -> list[Points]:
    """Closed, in one stroke or in several."""
    ring = np.array([*corners, corners[0]])
    lifts = random.choice([0.0, 0.4, 1.0])
    ends = [0, *(at for at in range(1, len(corners)) if random.random() < lifts), len(corners)]
    return [ring[a : b + 1][:: random.choice([1, -1])] for a, b in pairwise(ends)]


def rectangle(box: Box, random: Random) -> list[Points]:
    left, top, right, bottom = box
    return polygon([(left, top), (left, bottom), (right, bottom), (right, top)], random)


def ellipse(box: Box, random: Random) -> list[Points]:
    angle = random.uniform(0, 6.3) + random.choice([1, -1]) * random.uniform(6, 7) * ALONG
    return [np.c_[np.cos(angle) * box.width, np.sin(angle) * box.height] / 2 + box.centre]


def arrow(start: Spot, end: Spot, random: Random) -> list[Points]:
    way = np.subtract(end, start)
    bend = random.choice([0, 0, random.gauss(0, 0.25)]) * np.sin(np.pi * ALONG)
    shaft = start + ALONG[:, None] * way + bend[:, None] * (way[1], -way[0])
    back = shaft[-4] - shaft[-1]
    back *= random.uniform(0.5, 1.3) / (np.hypot(*back) + 1e-6)
    wing = 0.6 * np.array([back[1], -back[0]])
    head = shaft[-1] + np.array([back + wing, (0, 0), back - wing])
    return random.choice([[shaft, head], [shaft, head[:2], head[1:]], [np.r_[shaft, head]]])


def scribble(box: Box, random: Random) -> list[Points]:
    turns = random.randint(5, 14)
    zigzag = np.c_[np.linspace(0, 1, turns), np.arange(turns) % 2][:, :: random.choice([1, -1])]
    return [zigzag * (box.width, box.height) + (box.left, box.top)]


def curve(box: Box, random: Random) -> list[Points]:
    """The graph of a function, or a free line."""

    def wave() -> Points:
        terms = [
            random.gauss(0, 1 / k) * np.sin(k * speed * ALONG + random.uniform(0, 6))
            for k in (1, 2, 3, 5)[: random.randint(1, 4)]
        ]
        total: Points = np.sum(terms, axis=0)
        return (total - total.min()) / (np.ptp(total) + 1e-6)

    speed = random.uniform(2, 9)
    x = ALONG if random.random() < 0.5 else wave()
    return [np.c_[box.left + x * box.width, box.top + wave() * box.height]]


def figure(hand: Hand) -> tuple[Piece, list[Spot]]:
    """A drawing, and some places where a label could stand."""
    random = hand.random
    width, height = random.uniform(5, 30), random.uniform(5, 22)

    def spot() -> Spot:
        return random.uniform(0, width), random.uniform(0, height)

    def area(smallest: float = 2.5) -> Box:
        (x, y), share = spot(), random.uniform(0.05, 0.5)
        half_x, half_y = (max(smallest, share * side) / 2 for side in (width, height))
        return Box(x - half_x, y - half_y, x + half_x, y + half_y)

    whole = Box(0, 0, width, height)
    shapes: list[Points] = []
    inside: list[Spot] = []
    match random.randrange(10):
        case 0:  # a plot
            x, y = random.choice([(0, height), (width / 2, height / 2), (1, height - 1)])
            shapes += arrow((0, y), (width, y), random) + arrow((x, height), (x, 0), random)
            ticks = np.linspace(1, width - 2, random.choice([0, 0, 4, 7]))
            shapes += [np.array([(at, y - 0.4), (at, y + 0.4)]) for at in ticks]
            shapes += [line for _ in range(random.randint(1, 2)) for line in curve(whole, random)]
        case 1:  # a flow chart
            nodes = [area(4) for _ in range(random.randint(2, 4))]
            for one, other in pairwise([*nodes, area()]):
                shapes += random.choice([rectangle, ellipse])(one, random)
                inside.append((one.left + 0.8, one.centre[1] + 0.5))
                shapes += arrow((one.right, one.centre[1]), (other.left, other.centre[1]), random)
        case 2:  # geometry
            shapes += polygon([spot() for _ in range(random.randint(3, 5))], random)
            shapes += ellipse(whole, random) if hand.luck(0.4) else []
            shapes += [np.array([spot(), spot()]) for _ in range(random.randint(0, 3))]
        case 3:  # a solid
            depth = np.array([0.25 * width, -0.25 * height])
            shapes += rectangle(whole, random)
            shapes += [side + depth for side in rectangle(whole, random)][hand.luck(0.5) :]
            corners = np.array([(0, 0), (width, 0), (width, height), (0, height)])
            shapes += [np.array([corner, corner + depth]) for corner in corners]
        case 4:  # one plain shape
            shapes += random.choice([rectangle, ellipse, curve, curve, scribble])(whole, random)
        case 5:  # a sketch
            for _ in range(random.randint(4, 14)):
                shapes += random.choice([curve, curve, ellipse, scribble])(area(1), random)
            shapes += curve(whole, random)
        case 6:  # a table
            xs = np.linspace(0, width + 8, random.randint(3, 5))
            ys = 4.0 * np.arange(random.randint(3, 5))
            edge = slice(None) if hand.luck(0.6) else slice(1, -1)
            shapes += [np.array([(x, 0), (x, ys[-1])]) for x in xs[edge]]
            shapes += [np.array([(0, y), (xs[-1], y)]) for y in ys[edge]]
            inside += [(random.choice(xs[:-1].tolist()) + 0.7, y - 1.2) for y in ys[1:]]
        case 7:  # a graph or a tree
            places, radius = [spot() for _ in range(random.randint(3, 7))], random.uniform(0.2, 1.2)
            for at, (x, y) in enumerate(places):
                shapes += ellipse(Box(x - radius, y - radius, x + radius, y + radius), random)
                ends = random.choice(places[:at] or places[1:]), (x, y + radius)
                shapes += arrow(*ends, random) if radius > 0.8 else [np.array(ends)]
        case 8:  # a circuit
            for start, stop in pairwise([(0, 0), (width, 0), (width, height), (0, height), (0, 0)]):
                way = np.subtract(stop, start)
                part = np.abs(ALONG - 0.5) < random.choice([0, 0.15, 0.25])
                swing = part * np.sin(random.uniform(40, 70) * ALONG) / np.hypot(*way)
                shapes.append(start + ALONG[:, None] * way + swing[:, None] * (way[1], -way[0]))
        case _:
            doodles = [random.choice(hand.material.doodles) for _ in range(random.randint(1, 3))]
            boxes = [whole, area(5), area(5)]
            return joined([one.fitted(box) for one, box in zip(doodles, boxes, strict=False)]), []
    if hand.luck(0.25):  # hatching or dashes
        first, step, stroke = (
            np.array(spot()),
            *np.random.default_rng(len(shapes)).normal(size=(2, 2)),
        )
        shapes += [first + at * step + [(0, 0), 1.5 * stroke] for at in range(random.randint(4, 9))]
    tips = [random.choice(shapes)[random.choice([0, -1])] for _ in range(random.randint(0, 4))]
    beside = [(x + random.uniform(0.3, 1), y + random.gauss(0, 1)) for x, y in tips]
    return drawn(shapes, random), inside + beside


def underline(under: Piece, random: Random) -> Piece:
    left, right = under.box.left + random.gauss(-0.2, 0.6), under.box.right + random.gauss(0.2, 0.8)
    right = max(right, left + 2)
    y = random.choice([random.uniform(0.1, 0.9), under.box.bottom + random.uniform(0.0, 1.4)])
    y = max(y, under.box.bottom - 0.7)
    rules = []
    ripple = random.choice([0] * 5 + [random.uniform(0.1, 0.3)])
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        ends = np.linspace(left, right, 3 if right - left > 14 and random.random() < 0.25 else 2)
        for start, stop in pairwise(ends):
            x = np.linspace(start + random.gauss(0, 0.3), stop + random.gauss(0, 0.5), SAMPLES)
            sag = random.gauss(0, 0.3) * ALONG + random.gauss(0, 0.15) * np.sin(np.pi * ALONG)
            rules.append(np.c_[x, y + sag + ripple * np.sin(random.uniform(1.2, 2.5) * x)])
        y += random.uniform(0.2, 0.55)
    return drawn(rules, random, Role.UNDERLINE)


def frame(around: Piece, random: Random) -> Piece:
    left, top, right, bottom = around.box
    outline = ellipse if around.box.width < 3 or random.random() < 0.2 else rectangle
    room = random.uniform(0.15, 1.3) + (0.4 if outline is ellipse else 0)
    box = Box(left - 1.5 * room, top - room, right + 1.5 * room, bottom + room)
    return drawn(outline(box, random), random)


def brace(start: Spot, end: Spot, random: Random) -> Piece:
    """A bar, a bracket or a curly brace, which bulges to the right of the way that it is drawn."""
    way, from_middle = np.subtract(end, start), np.abs(2 * ALONG - 1)
    hooks = np.minimum((1 - from_middle) * 10, 1)
    bulge = random.choice([0 * hooks, hooks, hooks + np.maximum(1 - 8 * from_middle, 0)])
    across = np.array([-way[1], way[0]]) / np.hypot(*way) * random.uniform(0.3, 0.9)
    return drawn([start + ALONG[:, None] * way + bulge[:, None] * across], random)


def annotation(beside: Box, random: Random) -> Piece:
    """A tick, an end-of-proof square or a pointing arrow, to the right of some writing."""
    x, y = beside.right + random.uniform(0.5, 3), beside.centre[1]
    match random.randrange(5):
        case 0:
            tick = np.array([(0, 0), (0.6, 0.8), (2.4, -1.4)]) * random.uniform(0.7, 1.5)
            return drawn([tick + np.array([x, y])], random)
        case 1:
            spot = Box(x, y - 0.7, x + 1.4, y + 0.7)
            return drawn(rectangle(spot, random) + scribble(spot, random), random)
    far = x + random.uniform(0, 7), y + random.choice([-1, 1]) * random.uniform(2.5, 7)
    start, end = random.sample([(x, y), far], 2)
    return drawn(arrow(start, end, random), random)


def bullet(hand: Hand, style: int) -> Piece:
    random = hand.random
    size = random.uniform(0.15, 0.4)
    box = Box(0, -0.5 - size, 2 * size, -0.5 + size)
    if style == 0:
        spiral = np.c_[np.cos(20 * ALONG), np.sin(20 * ALONG)] * ALONG[::-1, None] * 0.7 * size
        return drawn([spiral + box.centre], random, Role.MARKER)
    if style == 1:
        return drawn(ellipse(box, random), random, Role.MARKER)
    if style == 5:
        return drawn(arrow((0, -0.5), (random.uniform(1.5, 3), -0.5), random), random, Role.MARKER)
    if style == 2:
        return hand.spelled(".", Role.MARKER).placed(0, -0.5)
    return hand.glyph(["-", "-", "*"][style % 3]).as_role(Role.MARKER)
