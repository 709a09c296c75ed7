"""Put right the few groupings that geometry shows to be wrong."""

from collections.abc import Iterator

import numpy as np

from inkd.ink import Points
from inkd.layout.neighbours import Floats
from inkd.layout.roles import Role

SCRAP_STROKES = 4
MOST_BARS = 500
# In letter heights.
SPECK, SPECK_REACH = 0.5, 1.5
"""Ink too small to stand alone, and how far from its line it may lie."""
STRAY_SPECK = 3.0
"""A speck this far from all other ink of its line is no part of it."""
LARGEST_LOOP = 6.0


def mended(groups: list[list[int]], paths: Points, boxes: Points, roles: Floats) -> list[list[int]]:
    """`paths`, `boxes` and `roles` have a row for each stroke. A mended stroke's role changes."""
    if len(groups) < 2:
        return groups
    chances = np.array([np.exp(roles[members]).mean(axis=0) for members in groups])
    around = np.array([[*boxes[m, :2].min(axis=0), *boxes[m, 2:].max(axis=0)] for m in groups])
    heights = boxes[:, 3] - boxes[:, 1]
    letters = np.array([np.sort(heights[members])[len(members) * 7 // 10] for members in groups])
    sizes = np.array([len(members) for members in groups])
    written = chances[:, Role.DRAWING] < 0.5
    merged = [list(members) for members in groups]
    line_of = {index: at for at in np.flatnonzero(written).tolist() for index in groups[at]}

    for scrap in np.flatnonzero(sizes <= SCRAP_STROKES):
        box, first = around[scrap], groups[scrap][0]
        line = line_of.get(first - 1, -1)
        amid = sizes[scrap] == 1 and line == line_of.get(first + 1)
        if amid and merged[line] and _is_loop(paths[first], boxes[first - 1], letters[line]):
            merged[line], merged[scrap] = merged[line] + merged[scrap], []
            roles[first] = roles[first - 1]
            continue
        gaps = np.maximum(around[:, :2] - box[2:], box[:2] - around[:, 2:])
        middle = (box[:2] + box[2:]) / 2
        within = ((around[:, :2] <= middle) & (middle <= around[:, 2:])).all(axis=1)
        size = (box[2:] - box[:2]).max()
        speck = (size < SPECK * letters) & (gaps.max(axis=1) < SPECK_REACH * letters)
        lettering = within & (size < 3 * letters) & (chances[scrap, Role.DRAWING] < 0.99)
        near = np.flatnonzero((speck | lettering) & written & (sizes > sizes[scrap]))
        if hosts := [host for host in near if merged[host]]:
            centres = [(boxes[groups[at], :2] + boxes[groups[at], 2:]) / 2 for at in hosts]
            host = hosts[int(np.argmin([np.hypot(*(c - middle).T).min() for c in centres]))]
            merged[host], merged[scrap] = merged[host] + merged[scrap], []

    _join_fractions(merged, boxes, roles)
    return [
        sorted(part)
        for members, letter in zip(merged, letters, strict=True)
        if members
        for part in _without_strays(members, boxes, letter)
    ]


def _is_loop(path: Points, before: Points, letter: float) -> bool:
    """The great tail of a `y` or `g` begins at the letter before it, and hangs below."""
    width, height = np.ptp(path, axis=0)
    curled = np.hypot(*np.diff(path, axis=0).T).sum() > 1.3 * (width + height)
    attached = np.maximum(before[:2] - path[0], path[0] - before[2:]).max() < letter
    hanging = path[:, 1].min() > before[1] - letter
    return bool(curled and attached and hanging and max(width, height) < LARGEST_LOOP * letter)


def _join_fractions(groups: list[list[int]], boxes: Points, roles: Floats) -> None:
    """A rule with a formula as close under it as over it, and no longer, is a fraction bar."""
    left, top, right, bottom = boxes.T
    x, y = (left + right) / 2, (top + bottom) / 2
    is_math = roles[:, Role.MATH] > np.log(0.5)
    owner = np.empty(len(boxes), dtype=int)
    for at, members in enumerate(groups):
        owner[members] = at
    unwritten = np.logaddexp(roles[:, Role.UNDERLINE], roles[:, Role.DRAWING]) > np.log(0.5)
    for bar in np.flatnonzero(unwritten & (right - left > 4 * (bottom - top)))[:MOST_BARS]:
        spanned = (left[bar] < x) & (x < right[bar])
        over = np.where(spanned & (y < top[bar]), y[bar] - bottom, np.inf)
        under = np.where(spanned & (y > bottom[bar]), top - y[bar], np.inf)
        above, below = int(over.argmin()), int(under.argmin())
        height = max(bottom[above] - top[above], bottom[below] - top[below])
        if not (is_math[above] and is_math[below] and max(over[above], under[below]) < height):
            continue
        rest, slack = groups[owner[below]], 0.1 * (right[bar] - left[bar])
        within = left[bar] - slack < left[rest].min() and right[rest].max() < right[bar] + slack
        close = under[below] < 1.5 * max(over[above], 0) + 0.3 * height
        close &= owner[bar] == owner[above]
        short = len(groups[owner[above]]) <= SCRAP_STROKES and spanned[groups[owner[above]]].all()
        if owner[above] == owner[below] or (within and (close or short)):
            for other in {owner[bar], owner[below]} - {owner[above]}:
                groups[owner[above]] += groups[other]
                owner[groups[other]], groups[other] = owner[above], []
            roles[bar] = roles[below]


def _without_strays(members: list[int], boxes: Points, letter: float) -> Iterator[list[int]]:
    own = boxes[members]
    strays = []
    for at in np.flatnonzero((own[:, 2:] - own[:, :2]).max(axis=1) < 0.3 * SPECK * letter):
        gaps = np.maximum(own[:, :2] - own[at, 2:], own[at, :2] - own[:, 2:]) * (1, 2)
        if (gaps.max(axis=1) < STRAY_SPECK * letter).sum() == 1 and len(members) > SCRAP_STROKES:
            strays.append(members[at])
    yield [index for index in members if index not in strays]
    yield from ([index] for index in strays)
