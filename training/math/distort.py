"""Turn samples into distorted ink, as other hands, habits and devices would give it.

Work is done on many formulas at once, since numpy's overhead on one would rival the network.
"""

import random
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.symbols.network import POINTS
from training.math.samples import STORED_POINTS, Ink, Sample

RIGID = {r"\sqrt", "-"}  # long symbols, which would leave their contents if they were turned
LATE, SHUFFLED, JOINED, BROKEN, REORDERED, REVERSED = 0.25, 0.03, 0.04, 0.015, 0.06, 0.03
SLOPED, ITALIC, RETRACED, SHAKY = 0.15, 0.1, 0.35, 0.12  # shares of the formulas
SCARCE_WARP = 1.5  # symbols with few examples are bent further
NEVER_JOINED = {"=", "i", "j", "!", ":", ";", r"\div", r"\ldots", r"\ddot", r"\vdots", r"\ddots"}
rng = np.random.default_rng()


class Written(NamedTuple):
    """A sample's strokes in writing order, and the symbol to which each belongs."""

    sample: Sample
    ink: Ink
    owner: NDArray[np.int64]


def respace(ink: Ink, count: int) -> Ink:
    """Resample every stroke at once, by laying them end to end."""
    steps = np.diff(ink, axis=1, prepend=ink[:, :1])
    lengths = np.sqrt(steps[..., 0] ** 2 + steps[..., 1] ** 2) + 1e-6
    along = np.cumsum(lengths, dtype=np.float64).reshape(lengths.shape)
    at = along[:, :1] + (along[:, -1:] - along[:, :1]) * np.linspace(0, 1, count)
    axes = [np.interp(at, along.ravel(), ink[..., axis].ravel()) for axis in (0, 1)]
    return np.stack(axes, -1).astype(np.float32)


@cache
def _samplers() -> Ink:
    """Matrices that retrace a stroke: trimmed at its ends, smoothed, or from fewer points."""
    grid, made = np.arange(STORED_POINTS), []
    for _ in range(256):
        start, end = np.abs(rng.normal(0, 1.3, 2))
        knots = np.linspace(start, STORED_POINTS - 1 - end, random.choice([10, 14, 20, 48, 48]))
        blur = np.exp(-0.5 * ((knots[:, None] - grid) / random.uniform(0.4, 1.3)) ** 2)
        between = np.linspace(0, len(knots) - 1, STORED_POINTS)[:, None] - np.arange(len(knots))
        made.append(np.maximum(1 - np.abs(between), 0) @ (blur / blur.sum(1, keepdims=True)))
    return np.array(made, np.float32)


def _with_habits(label: str, glyph: Ink) -> Ink:
    """Now and then reorder a symbol's strokes, join two, or lift the pen within one."""
    luck = random.random()
    if len(glyph) > 1 and luck < REORDERED:
        return glyph[rng.permutation(len(glyph))]
    if len(glyph) > 1 and luck < REORDERED + JOINED and label not in NEVER_JOINED:
        at = random.randrange(len(glyph) - 1)
        joined = respace(glyph[at : at + 2].reshape(1, -1, 2), STORED_POINTS)
        return np.concatenate([glyph[:at], joined, glyph[at + 2 :]])
    if luck > 1 - BROKEN * (4 if label in RIGID else 1) and label not in ".,":
        cut = random.randrange(10, STORED_POINTS - 10)
        halves = [respace(half, STORED_POINTS) for half in (glyph[:1, :cut], glyph[:1, cut - 1 :])]
        return np.concatenate([*halves, glyph[1:]])
    return glyph


def _writing_order(owner: NDArray[np.int64]) -> NDArray[np.int64]:
    """Put off some symbols, or single strokes such as dots and bars."""
    symbols, luck = int(owner[-1]) + 1, random.random()
    time = owner.astype(float)
    if luck < SHUFFLED:
        time = rng.permutation(symbols)[owner].astype(float)
    elif luck < LATE:
        for _ in range(random.randint(1, 3)):
            delay = random.choice([symbols, symbols, 1.5, 3.5]) + random.random() / 4
            if random.random() < 0.75:
                time[owner == random.randrange(symbols)] += delay
            else:
                time[np.flatnonzero(owner == random.randrange(symbols))[-1]] += delay
    return np.argsort(time, kind="stable")


def distort(samples: Sequence[Sample], strength: float) -> list[Written]:
    labels = [label for sample in samples for label in sample.labels]
    inks = [glyph for sample in samples for glyph in sample.glyphs]
    glyphs = [_with_habits(label, glyph) for label, glyph in zip(labels, inks, strict=True)]
    counts = np.array([len(glyph) for glyph in glyphs])
    symbol, starts = np.repeat(np.arange(len(glyphs)), counts), np.cumsum(counts) - counts
    formula = np.repeat(np.arange(len(samples)), [len(s.labels) for s in samples])[symbol]
    ink = np.concatenate(glyphs).astype(np.float32)

    def noise(spread: float, *shape: int) -> Ink:
        return rng.standard_normal(shape, np.float32) * np.float32(spread * strength)

    planar = np.ascontiguousarray(ink.transpose(0, 2, 1))
    low = np.minimum.reduceat(planar.min(2), starts)[symbol, None]
    high = np.maximum.reduceat(planar.max(2), starts)[symbol, None]
    centre, size = (low + high) / 2, high - low
    side, thin = size.max(-1, keepdims=True) + 1e-6, size.min(-1, keepdims=True)
    loose = np.array([label not in RIGID for label in labels], np.float32)[symbol, None, None]
    ink = (ink - centre) / side
    waves = np.sin(
        ink @ noise(3 / strength, len(glyphs), 2, 2)[symbol] + formula[:, None, None] % 7
    )
    bend = waves.astype(np.float32) @ noise(0.035, len(glyphs), 2, 2)[symbol]
    bend += ink @ (noise(0.07, len(glyphs), 2, 2)[symbol] + noise(0.03, len(ink), 2, 2))
    slip = (noise(0.03, len(glyphs), 1, 2)[symbol] + noise(0.02, len(ink), 1, 2)) * thin
    scarce = [SCARCE_WARP if label[0] == "\\" else 1 for label in labels]
    bend *= np.array(scarce, np.float32)[symbol, None, None]
    ink = (ink + bend * loose) * side + centre + slip * loose

    retraced = (rng.random(len(samples)) < RETRACED * strength)[formula]
    ink[retraced] = _samplers()[rng.integers(256, size=retraced.sum())] @ ink[retraced]
    shaky = (rng.random(len(samples)) < SHAKY)[formula]
    tremor = noise(0.012, int(shaky.sum()), STORED_POINTS, 2)
    ink[shaky] += (tremor + np.roll(tremor, 1, 1)) * 0.6 * np.minimum(side[shaky], 1.5)
    backwards = rng.random(len(ink)) < REVERSED
    ink[backwards] = ink[backwards, ::-1]

    warp = np.eye(2, dtype=np.float32) + noise(1, len(samples), 2, 2) * [[0.12, 0.025], [0.13, 0]]
    warp[:, :, 1] += noise(0.05, len(samples), 2) * (rng.random((len(samples), 1)) < SLOPED)
    warp[:, 1, 0] -= rng.uniform(0, 0.4, len(samples)) * (rng.random(len(samples)) < ITALIC)
    ink = respace(ink @ warp.astype(np.float32)[formula], POINTS)
    cuts = np.flatnonzero(np.diff(formula)) + 1
    written = []
    for sample, own, owner in zip(
        samples, np.split(ink, cuts), np.split(symbol, cuts), strict=True
    ):
        order = _writing_order(owner - owner[0])
        written.append(Written(sample, own[order], owner[order] - owner[0]))
    return written
