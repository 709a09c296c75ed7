"""Ink that goes back over the writing and is no mark."""

from random import Random

import numpy as np

from inkd.ink import Box, Points
from inkd.marks.shape import Shape
from training.marks import shapes
from training.marks.drawings import drawing
from training.marks.sheet import DECOY, Ink, Sheet

DECOYS = (
    "underline",
    "overline",
    "circle",
    "frame",
    "accent",
    "brackets",
    "arrow",
    "retrace",
    "overwrite",
    "overwrite",
    "afterthought",
    "afterthought",
    "squeezed",
    "squeezed",
    "blot",
    "brace",
    "sketch",
)


def delay_dots_and_bars(strokes: list[Points], random: Random) -> list[int]:
    """An order of writing in which the i's are dotted and the t's crossed at the end."""
    sizes = np.array([np.ptp(points, axis=0) for points in strokes])
    flat = sizes[:, 1] < np.maximum(0.35 * sizes[:, 0], 0.2 * np.quantile(sizes[:, 1], 0.8))
    late = [n for n in range(1, len(strokes)) if flat[n] and random.random() < 0.8]
    if random.random() < 0.3:
        random.shuffle(late)
    return [n for n in range(len(strokes)) if n not in late] + late


def fill_in_later(count: int, random: Random) -> list[int]:
    """An order of writing in which a few strokes were forgotten at first."""
    late = random.sample(range(count), min(count - 1, 1 + count // 5))
    return [n for n in range(count) if n not in late] + late


def add_decoy(sheet: Sheet, kind: str, character: list[Points], random: Random) -> None:
    """`character` is what gets written, if anything does."""
    number = random.randrange(len(sheet.lines))
    words, baseline = sheet.lines[number], sheet.baselines[number]
    at = random.randrange(len(words))
    letters = [n for word in words[at : at + random.choice([1, 1, 2, 5])] for n in word]
    if kind == "accent":
        letters = [random.choice(letters)]
    box = sheet.box(letters)
    foot = box.bottom if sheet.style == "formula" or random.random() < 0.4 else baseline
    if kind == "retrace":
        old = random.choice([ink for ink in sheet.ink if ink.letters & set(letters)]).points
        strokes = [old + np.array([random.gauss(0, 0.05), random.gauss(0, 0.05)])]
    elif kind in ("overwrite", "afterthought"):
        old_box, own = sheet.boxes[random.choice(letters)], Box.around(character)
        size = random.uniform(1.0, 2.0) / max(own.height, own.width, 1e-9)
        x = old_box.centre[0] if kind == "overwrite" else box.right + 0.1 + size * own.width / 2
        y = min(old_box.bottom, baseline + 0.3) + random.gauss(0, 0.12) - size * own.height / 2
        strokes = [(s - own.centre) * size + (x, y) for s in character]
        if kind == "overwrite" and random.random() < 0.25:
            strokes += [s + np.array([random.gauss(0, 0.06), 0.04]) for s in strokes]
    elif kind == "squeezed":  # a forgotten letter, which fills the space after a word
        own = Box.around(character)
        size = random.uniform(1.0, 3.0) / max(own.height, own.width, 1e-9)
        narrower = min(1.0, sheet.word_gap * random.uniform(0.7, 1.3) / (size * own.width + 1e-9))
        x = sheet.box(words[at]).right + sheet.word_gap * random.uniform(0.3, 0.7)
        y = baseline - random.uniform(0.3, max(0.5, size * own.height / 2))
        strokes = [(s - own.centre) * (size * narrower, size) + (x, y) for s in character]
        if len(strokes) == 1 and own.width < 0.2 * own.height:
            return  # nothing would tell it from an upright
    elif kind == "sketch":
        corner = box.left, sheet.baselines[-1] + random.uniform(1.5, 3)
        strokes = [points + corner for points in drawing(random, random.randint(1, 3))]
    elif kind == "blot":
        x, y, radius = box.right + 0.45, foot - random.random(), random.uniform(0.12, 0.3)
        strokes = shapes.scratch(Box(x - radius, y - radius, x + radius, y + radius), random)
    else:
        strokes = [
            shapes.drawn(figure, random, 0.15) for figure in _figures(kind, box, foot, random)
        ]
    shape = Shape.LOOP if kind == "circle" else Shape.WRITING
    when = random.choice([sheet.after(letters), len(sheet.ink)])
    if kind in ("squeezed", "sketch"):
        when = len(sheet.ink)
    sheet.ink[when:when] = [Ink(points, np.full(len(points), DECOY), shape) for points in strokes]


def _figures(kind: str, box: Box, foot: float, random: Random) -> list[Points]:
    pad = random.uniform(0.2, 0.7)
    left, top, right, bottom = box.left - pad, box.top - pad, box.right + pad, box.bottom + pad
    x = box.centre[0]
    figures: list[list[tuple[float, float]]]
    match kind:
        case "underline":
            y = foot + random.uniform(0.08, 0.8)
            xs = np.linspace(left + random.random() * pad, right - random.random() * pad, 40)
            ripple = random.choice([0, 0, 0, 0.12]) * np.sin(xs * random.uniform(4, 9))
            line = np.stack([xs, y + ripple + np.linspace(0, random.gauss(0, 0.12), 40)], axis=1)
            second = line[::-1] + np.array([0, 0.3])
            return random.choice([[line], [line], [line, second], [np.vstack([line, second])]])
        case "circle":
            area = Box(left, top, right, bottom)
            return [shapes.loop(area, random.uniform(0, 7), random.uniform(0.92, 1.3), random)]
        case "overline":
            figures = [[(box.left, top), (box.right, top)]]
        case "frame":
            a, b, c, d = (left, top), (left, bottom), (right, bottom), (right, top)
            figures = random.choice(
                [[[a, b], [a, d, c, b]], [[a, b, c], [a, d, c]], [[a, b], [a, d], [d, c], [b, c]]]
            )
        case "accent":
            y, w = box.top - pad / 2, random.uniform(0.25, 0.6)
            hat = [(x - w, y), (x, y - random.uniform(0.3, 0.7)), (x + w, y)]
            tilde = [(x - w, y), (x - w / 3, y - 0.3), (x + w / 3, y), (x + w, y - 0.3)]
            head = [(x + w - 0.2, y - 0.4), (x + w, y - 0.2), (x + w - 0.2, y)]
            prime = [(right + 0.1, y - 0.4), (right - 0.1, y + 0.3)]
            figures = random.choice([[hat], [tilde], [[(x - w, y - 0.2), head[1]], head], [prime]])
        case "brackets":
            bulge, y = random.uniform(0.2, 0.45), box.centre[1]
            figures = [
                [(edge, top), (edge + way, y - 0.4), (edge + way, y + 0.4), (edge, bottom)]
                for edge, way in ((box.left - 0.1, -bulge), (box.right + 0.1, bulge))
            ]
        case "brace":
            y = bottom + 0.3
            tip = [(x - 0.3, y), (x, y + 0.4), (x + 0.3, y)]
            figures = [
                [
                    (box.left, y - 0.4),
                    (box.left + 0.2, y),
                    *tip,
                    (box.right - 0.2, y),
                    (box.right, y - 0.4),
                ]
            ]
        case _:
            way = random.choice([1, -1])
            near = np.array([x, bottom if way > 0 else top])
            shaft = np.array(
                [near, np.add(near, (random.gauss(0, 1.5), way * random.uniform(1, 3)))]
            )
            shaft = shaft[:: random.choice([1, -1])]
            return [shaft, shapes.arrowhead(shaft, random)]
    return [np.array(figure) for figure in figures]
