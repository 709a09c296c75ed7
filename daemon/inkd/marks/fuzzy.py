"""The three fuzzy classifiers of Shrestha (2009), which judge a mark by its shape alone.

They share ten features, sixteen sets and eleven rules. The thesis shows its membership functions
only in figures, so their corners here were estimated from generated marks.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from inkd.ink import Points
from inkd.ink.geometry import resample
from inkd.marks.curves import Values, self_crossings, steps

SAMPLES = 64
SIGNIFICANT_RUN = 0.055
"""A horizontal or vertical run counts from this share of the stroke's length."""

RULES: dict[str, tuple[str, ...]] = {
    "delete": ("diagonal", "crossed"),
    "transpose": ("diagonal", "VHVHV"),
    "insert-space": ("diagonal", "HVH"),
    "move": ("bulging", "closed"),
    "delete-space": ("bulging", "open", "down", "VHV"),
    "caret-end": ("bulging", "open", "up", "top late"),
    "caret-start": ("bulging", "open", "up", "top early"),
    "caret": ("bulging", "open", "up", "top midway"),
    "vee-end": ("bulging", "open", "down", "bottom late"),
    "vee-start": ("bulging", "open", "down", "bottom early"),
    "vee": ("bulging", "open", "down", "bottom midway"),
}
STRAIGHT_LINE = "line"
"""The network's twelfth output: the bar of an F or a T, which is no mark."""


class Features(NamedTuple):
    """Features 1, 3 and 4 are the thesis's ratios inverted, which keeps them finite."""

    bulge: float
    """From the chord to the centre of gravity, over the chord."""
    opening: float
    """The chord over the width."""
    to_top: float
    to_bottom: float
    """The share of the path, from the left, that leads to the highest and the lowest point."""
    up: bool
    down: bool
    cup: bool
    wave: bool
    step: bool
    crossed: bool


def features(stroke: Points) -> Features:
    points = resample(stroke[:: 1 if stroke[0, 0] <= stroke[-1, 0] else -1], SAMPLES)
    tiny = 1e-9 * float(steps(points).sum()) or 1.0
    chord = points[-1] - points[0]
    length = max(math.hypot(*chord), tiny)
    offsets = (points - points[0]) @ (-chord[1], chord[0]) / length
    up = bool(offsets[np.abs(offsets).argmax()] < 0)
    pattern = _pattern(points)
    return Features(
        abs(float(offsets.mean())) / length,
        length / max(float(np.ptp(points[:, 0])), tiny),
        int(points[:, 1].argmin()) / (SAMPLES - 1),
        int(points[:, 1].argmax()) / (SAMPLES - 1),
        up,
        not up,
        pattern == "VHV",
        pattern == "VHVHV",
        pattern == "HVH",
        len(self_crossings(points)) > 0,
    )


def _pattern(points: Points) -> str:
    dx, dy = np.abs(np.diff(points, axis=0)).T
    runs = groupby("V" if steep else "H" for steep in dy >= dx)
    long = (kind for kind, run in runs if len(list(run)) >= SIGNIFICANT_RUN * SAMPLES)
    return "".join(kind for kind, _ in groupby(long))


def _rising(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0.0), 1.0)


def memberships(seen: Features) -> dict[str, float]:
    bulging, opened = _rising(seen.bulge, 0.08, 0.2), _rising(seen.opening, 0.5, 0.85)
    sets = {"diagonal": 1 - bulging, "bulging": bulging, "closed": 1 - opened, "open": opened}
    for name, share in (("top", seen.to_top), ("bottom", seen.to_bottom)):
        early, late = 1 - _rising(share, 0.33, 0.46), _rising(share, 0.54, 0.67)
        # Just short of 1, so that a crisp VHV wins over a vee of the same proportions.
        shares = {"early": early, "midway": 1 - early - late, "late": late}
        sets |= {f"{name} {when}": 0.99 * value for when, value in shares.items()}
    crisp = ("up", "down", "VHV", "VHVHV", "HVH", "crossed")
    return sets | dict(zip(crisp, map(float, seen[4:]), strict=True))


def decision_tree(sets: dict[str, float]) -> str:
    """At each fork of the rules, follow the set with the highest value."""
    rules, depth = list(RULES), 0
    while len(rules) > 1:
        branches = [RULES[rule][depth] for rule in rules]
        best = max(branches, key=lambda name: sets[name])
        rules, depth = [rule for rule in rules if RULES[rule][depth] == best], depth + 1
    return rules[0]


def min_max(sets: dict[str, float]) -> str:
    """The rule whose weakest condition is strongest."""
    return max(RULES, key=lambda rule: min(sets[name] for name in RULES[rule]))


class FuzzyNetwork:
    """A linear neuron for each rule, then an output layer trained by Widrow and Hoff's rule."""

    LABELS = (*RULES, STRAIGHT_LINE)

    def __init__(self, examples: Sequence[tuple[Points, str]], passes: int = 200) -> None:
        self._weights = np.zeros((len(self.LABELS), len(RULES) + 1))
        inputs = [self._rule_layer(memberships(features(points))) for points, _ in examples]
        goals = [np.array([name == label for name in self.LABELS]) for _, label in examples]
        for number in range(passes):
            rate = 0.5 * (1 - number / passes)
            for x, goal in zip(inputs, goals, strict=True):
                self._weights += rate * np.outer(goal - self._weights @ x, x) / (x @ x)

    def __call__(self, sets: dict[str, float]) -> str:
        return self.LABELS[int((self._weights @ self._rule_layer(sets)).argmax())]

    @staticmethod
    def _rule_layer(sets: dict[str, float]) -> Values:
        """Each sums its conditions, less what all but one of them can give."""
        sums = [sum(sets[name] for name in names) - len(names) + 1 for names in RULES.values()]
        return np.array([*sums, 1.0]).clip(min=0)
