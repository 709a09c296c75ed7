"""Put right the few groupings that geometry shows to be wrong."""

import numpy as np

from inkd.ink import Points
from inkd.layout.neighbours import Floats
from inkd.layout.roles import Role

SCRAP_STROKES = 4
SPECK, SPECK_REACH = 0.5, 1.5
"""In letter heights: ink too small to stand alone, and how far from its line it may lie."""


def mended(groups: list[list[int]], boxes: Points, roles: Floats) -> list[list[int]]:
    """`boxes` and `roles` have a row for each stroke."""
    if len(groups) < 2:
        return groups
    chances = np.array([np.exp(roles[members]).mean(axis=0) for members in groups])
    around = np.array([[*boxes[m, :2].min(axis=0), *boxes[m, 2:].max(axis=0)] for m in groups])
    heights = boxes[:, 3] - boxes[:, 1]
    letters = np.array([np.sort(heights[members])[len(members) * 7 // 10] for members in groups])
    sizes = np.array([len(members) for members in groups])
    written = chances[:, Role.DRAWING] < 0.5
    merged = [list(members) for members in groups]

    for scrap in np.flatnonzero(sizes <= SCRAP_STROKES):
        box = around[scrap]
        gaps = np.maximum(around[:, :2] - box[2:], box[:2] - around[:, 2:])
        middle = (box[:2] + box[2:]) / 2
        within = ((around[:, :2] <= middle) & (middle <= around[:, 2:])).all(axis=1)
        size = (box[2:] - box[:2]).max()
        speck = (size < SPECK * letters) & (gaps.max(axis=1) < SPECK_REACH * letters)
        lettering = within & (size < 3 * letters) & (chances[scrap, Role.DRAWING] < 0.99)
        hosts = np.flatnonzero((speck | lettering) & written & (sizes > sizes[scrap]))
        if hosts := [host for host in hosts if merged[host]]:
            centres = [(boxes[groups[at], :2] + boxes[groups[at], 2:]) / 2 for at in hosts]
            host = hosts[int(np.argmin([np.hypot(*(c - middle).T).min() for c in centres]))]
            merged[host], merged[scrap] = merged[host] + merged[scrap], []

    formulas = np.flatnonzero(chances[:, Role.MATH] > 0.6)
    for above in formulas:
        for bar in groups[above]:
            if roles[bar, Role.UNDERLINE] > np.log(0.5) and len(groups[above]) > 1:
                rest = boxes[[index for index in groups[above] if index != bar]]
                for below in formulas:
                    if merged[above] and _is_fraction(rest, boxes[bar], around[below]):
                        merged[above], merged[below] = merged[above] + merged[below], []
                        roles[bar, [Role.MATH, Role.UNDERLINE]] = roles[
                            bar, [Role.UNDERLINE, Role.MATH]
                        ]
    return [sorted(members) for members in merged if members]


def _is_fraction(above: Points, bar: Points, below: Points) -> bool:
    """A rule with a formula as close under it as over it is no underline."""
    level, slack = (bar[1] + bar[3]) / 2, 0.1 * (bar[2] - bar[0])
    spanned = bar[0] - slack < below[0] and below[2] < bar[2] + slack
    room = 1.5 * max(level - above[:, 3].max(), 0) + 0.3 * np.median(above[:, 3] - above[:, 1])
    return bool(spanned and bar[1] < below[1] < level + room)
