"""The shapes of marks, varied as widely as their definitions allow. Lengths are in x-heights."""

from random import Random

import numpy as np
from numpy.typing import ArrayLike

from inkd.ink import Box, Points
from inkd.ink.geometry import path_length, resample
from inkd.marks.curves import self_crossings


def drawn(corners: ArrayLike, random: Random, rounding: float = 0.3) -> Points:
    """As a hand or a ruler draws it, in either direction, on a good or a poor digitizer."""
    points = np.array(corners, dtype=np.float64)
    if random.random() < 0.75:
        points = _by_hand(points, random, rounding)
        points = np.vstack([points[: -1 : random.choice([1, 1, 2, 3, 4])], points[-1:]])
    elif random.random() < 0.6:
        points = resample(points, int(np.clip(path_length(points) / 0.12, 16, 500)))
    if random.random() < 0.5:
        noise = np.random.default_rng(random.getrandbits(32))
        points += noise.normal(0, 0.06 * random.random() ** 2, points.shape)
    return points[:: random.choice([1, -1])].copy()


def _by_hand(points: Points, random: Random, rounding: float) -> Points:
    """Rounded and wavering, with hooks where the pen lands and leaves."""
    length = path_length(points)
    count = int(np.clip(length / 0.06, 16, 700))
    points = resample(points, count)
    if (blur := rounding * random.random() ** 2 * count / max(length, 1e-9)) > 0.5:
        reach = min(int(2 * blur) + 1, count // 3)
        kernel = np.exp(-((np.arange(-reach, reach + 1) / blur) ** 2) / 2)
        padded = np.pad(points, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
        points = np.stack(
            [np.convolve(axis, kernel / kernel.sum(), "valid") for axis in padded.T], 1
        )
    along = np.linspace(0, 1, count)[:, None]
    waver = min(0.03 * length, 0.13) * random.random()
    for waves in (0.7, 1.6, 4.0):
        phases = [random.uniform(0, 7), random.uniform(0, 7)]
        points += waver / max(waves, 1) * np.sin(2 * np.pi * waves * along + phases)
    for _ in range(2):
        if random.random() < 0.3:
            back = points[-4] - points[-1]
            angle = random.gauss(np.arctan2(back[1], back[0]), random.choice([0.4, 3.0]))
            size = min(random.uniform(0.05, 0.3), 0.12 * length)
            points = np.vstack(
                [points, points[-1] + size * np.array([np.cos(angle), np.sin(angle)])]
            )
        points = points[::-1]
    return points


def _into(box: Box, points: ArrayLike, random: Random) -> Points:
    """Stretch a figure over a box, mirrored at random."""
    figure = np.array(points, dtype=np.float64) * [random.choice([1, -1]), random.choice([1, -1])]
    figure = (figure - figure.min(axis=0)) / np.maximum(np.ptp(figure, axis=0), 1e-9)
    placed: Points = figure * (box.width, box.height) + box[:2]
    return placed


def slanted(points: ArrayLike, y: float, random: Random, most: float = 0.25) -> Points:
    """Lean a figure about the level y."""
    figure = np.array(points, dtype=np.float64)
    figure[:, 0] -= random.triangular(-0.7 * most, most, 0) * (figure[:, 1] - y)
    return figure


def strike(box: Box, level: float, random: Random) -> list[Points]:
    if random.random() < 0.2 and box.width > 0.7 * box.height:
        return [drawn(_into(box, [(0, 0), (1, 1)], random), random)]
    tilt = random.uniform(-1, 1) * min(0.3 * box.height, 0.2 * box.width, 0.35)
    middle = box.centre[0], level + random.gauss(0, min(0.06, 0.02 * box.width))
    return [drawn([(box.left, level - tilt), middle, (box.right, level + tilt)], random, 1.0)]


def scratch(box: Box, random: Random) -> list[Points]:
    kind = random.choice(["across", "across", "along", "along", "coil"])
    if kind == "along":
        passes = random.randint(3, 13)
        drift = random.choice([0.0, 0.0, 1.5])
        figure = [
            (n % 2 + random.gauss(0, 0.05), n + random.gauss(0, 0.3 + drift))
            for n in range(passes + 1)
        ]
        return [drawn(slanted(_into(box, figure, random), box.centre[1], random), random, 0.12)]
    passes = int(np.clip(box.width / random.uniform(0.15, 1.2), random.randint(4, 7), 44))
    if kind == "coil":
        turn = np.linspace(0, np.pi * passes, 10 * passes)
        radius = random.uniform(1.5, 5)
        coil = np.stack([turn + radius * np.cos(turn), np.sin(turn)], axis=1)
        return [drawn(_into(box, coil, random), random, 0.05)]
    lean = random.triangular(-1, 1) * min(1.2 * box.height / box.width, 0.6) * passes
    figure = [
        (n + lean * (n % 2) + random.gauss(0, 0.2), n % 2 + random.gauss(0, 0.08))
        for n in range(passes + 1)
    ]
    return [drawn(_into(box, figure, random), random, 0.15)]


def pigtail(box: Box, random: Random) -> list[Points]:
    """It crosses itself, and mostly ends diagonally opposite its start."""
    while not len(self_crossings(resample((strokes := _curl(box, random))[0], 60))):
        pass
    return strokes


def _curl(box: Box, random: Random) -> list[Points]:
    choice = random.random()
    if choice < 0.33:
        figure = np.zeros((2, 2))
        while not len(self_crossings(figure)):
            inner = [(random.random(), random.random()) for _ in range(random.randint(2, 4))]
            figure = np.array([(0, 0), *inner, (1, 1)])
        return [drawn(_into(box, figure, random), random, 0.5)]
    along = np.linspace(0, 1, 80)
    if choice < 0.6:
        turn = 2 * np.pi * along
        swing, height = random.uniform(0.22, 0.5), random.uniform(0.2, 0.7)
        climb = random.choice([0.0, 0.5, 1.0, 1.0, 1.0])
        curl = [along + swing * np.sin(turn), climb * along + height * (1 - np.cos(turn)) / 2]
        return [drawn(_into(box, np.stack(curl, axis=1), random), random, 0.1)]
    # A diagonal with a curl, which is round on the paper or stretched with the box.
    line = _into(box, np.stack([along, along], axis=1), random)
    middle, width = random.uniform(0.35, 0.75), random.uniform(0.02, 0.2)
    turn = 2 * np.pi * np.clip((along - middle) / width / 2 + 0.5, 0, 1)
    if width < 0.1:
        along = np.sort(np.append(along, np.linspace(middle - width, middle + width, 30)))
        line = _into(box, np.stack([along, along], axis=1), random)
        turn = 2 * np.pi * np.clip((along - middle) / width / 2 + 0.5, 0, 1)
    ahead = np.sign(line[-1] - line[0])
    tall = random.uniform(0.15, 0.4) * box.height
    wide = min(max(tall * random.uniform(0.6, 1.5), 0.6 * width * box.width), 0.3 * box.width)
    line[:, 0] += ahead[0] * wide * np.sin(turn)
    line[:, 1] += random.choice([1, -1]) * tall * (1 - np.cos(turn))
    return [drawn(line, random, 0.05)]


def cross(box: Box, random: Random) -> list[Points]:
    ends = [(x + random.gauss(0, 0.04), y + random.gauss(0, 0.06)) for x in (0, 1) for y in (0, 1)]
    a, b, c, d = _into(box, ends, random)
    if random.random() < 0.3:
        return [drawn(random.choice([[a, d, c, b], [a, d, b, c]]), random)]
    return [drawn([a, d], random), drawn([b, c], random)]


def caret(x: float, y: float, legs: tuple[float, float], down: int, random: Random) -> list[Points]:
    """Its tip is at x, y. The legs run downward if `down` is 1, and upward if it is -1."""
    spread, lean = random.uniform(0.24, 0.95), random.gauss(0, 0.14)
    tip = np.array([x, y])
    left, right = (
        tip + leg * np.array([np.sin(angle), down * np.cos(angle)])
        for leg, angle in zip(legs, (lean - spread, lean + spread), strict=True)
    )
    bow = random.choice([0, 0, 0.08, -0.06])
    knees = [(tip + end) / 2 + (bow * (x - end[0]), 0) for end in (left, right)]
    if random.random() < 0.08 and max(legs) < 2.5 * min(legs):
        return [drawn([left, tip], random), drawn([tip, right], random)]
    return [drawn([left, knees[0], tip, knees[1], right], random, 0.16 * min(legs))]


def step(x: float, top: float, bottom: float, random: Random) -> list[Points]:
    hand, arm = random.choice([1, -1]), random.uniform(0.35, 2.1)
    arms = [hand * arm * random.uniform(0.7, 1.3) for _ in range(2)]
    figure = [
        (x - arms[0], top + random.gauss(0, 0.12) * arm),
        (x, top),
        (x, bottom),
        (x + arms[1], bottom + random.gauss(0, 0.12) * arm),
    ]
    return [drawn(slanted(figure, (top + bottom) / 2, random), random)]


def cup(left: float, right: float, top: float, random: Random) -> list[Points]:
    depth = random.uniform(0.35, 1.6)
    if random.random() < 0.3:
        turn = np.linspace(0, np.pi, 20)
        bowl = [left + (right - left) * (1 - np.cos(turn)) / 2, top + depth * np.sin(turn)]
        return [drawn(np.stack(bowl, axis=1), random)]
    flare = random.uniform(-0.03, 0.15) * (right - left)
    figure = np.array([(left, 0), (left + flare, 1), (right - flare, 1), (right, 0)])
    figure[:, 1] = top + depth * (figure[:, 1] + [random.gauss(0, 0.08) for _ in range(4)])
    return [drawn(slanted(figure, top, random), random)]


def wave(xs: list[float], top: float, bottom: float, level: float, random: Random) -> list[Points]:
    one, other = random.choice([(top, bottom), (bottom, top)])
    reach = random.choice([1.0, random.uniform(0.45, 1.0)])
    ys = [one + reach * (other - one), one, one, other, other, other + reach * (one - other)]
    figure = [(xs[n // 2], y + random.gauss(0, 0.08)) for n, y in enumerate(ys)]
    return [drawn(slanted(figure, level, random), random, random.choice([0.3, 0.7]))]


def loop(box: Box, start: float, turns: float, random: Random) -> Points:
    """From an ellipse to a rounded box, starting at an angle. Not yet `drawn`."""
    angle = start + random.choice([1, -1]) * np.linspace(0, 2 * np.pi * turns, 70)
    circle = np.stack([np.cos(angle), np.sin(angle)], axis=1)
    figure = np.sign(circle) * np.abs(circle) ** random.uniform(0.35, 1.0)
    figure[:, 1] *= np.linspace(1, random.uniform(0.9, 1.2), 70)
    placed: Points = figure * (box.width / 2, box.height / 2) + box.centre
    return placed


def arrowhead(line: Points, random: Random) -> Points:
    """Barb, tip, barb."""
    back = resample(line, 30)[-3] - line[-1]
    angle, size = np.arctan2(back[1], back[0]), random.uniform(0.3, 0.8)
    one, other = (
        line[-1] + size * np.array([np.cos(angle + side), np.sin(angle + side)])
        for side in (-0.55, 0.55)
    )
    return np.array([one, line[-1], other])
