"""Examples for the pen network: what the camera's earlier stages would hand it, without a film."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from inkd.devices.camera.band import Track
from inkd.devices.camera.clues import gather_clues, moving
from inkd.devices.camera.pictures import Floats, Picture, above, grown, square
from inkd.devices.camera.surface import FAINTEST_INK, FreshInk
from inkd.ink import Points
from training.camera.motion import Motion, Writer, log_uniform, sightings

RATE = 30
MARGIN = 16
LONGEST_INK = 700
"""Pixels of ink in one example, so that large writing does not crowd out small."""
ENDS_IN_VIEW, AFTER_OLD_INK = 0.3, 0.1


class Example(NamedTuple):
    own: Picture
    rivals: Picture
    relations: Picture
    down: Picture
    shifts: Picture
    """From each step to where the pen really was, ahead and aside."""


def example(rng: Generator, written: Sequence[Points]) -> Example | None:
    size = log_uniform(rng, 11, 85)
    in_view = rng.random() < ENDS_IN_VIEW
    strokes = _excerpt(rng, written, size, LONGEST_INK / (2 if in_view else 1))
    writer = Writer(rng, size)
    motion = writer.write(strokes, leaves=not in_view)
    frames, seen = sightings(rng, motion, writer.on_the_beat)
    old = int(rng.integers(len(strokes))) if rng.random() < AFTER_OLD_INK else 0
    since = frames > (motion.times[motion.strokes == old - 1][-1] if old else -1)
    if since.sum() < 3:
        return None
    tips = moving(Track(frames[since] / RATE, np.c_[seen.real, seen.imag][since]))
    if len(tips.times) < 3:
        return None
    pen = np.exp(1j * rng.uniform(0, 7))
    fresh = _seen_ink(rng, motion, old, min(rng.uniform(1.3, 6.5), size / rng.uniform(3, 6)))
    if in_view:
        fresh = _with_pen_in_view(rng, fresh, complex(motion.places[-1]), pen)
    clues = gather_clues(fresh, tips, -np.array([pen.real, pen.imag]))

    # Between two frames, a step stands for the place as far along the true path.
    order = np.arange(len(motion.times))
    reached = np.interp(clues.times, tips.times, np.interp(tips.times * RATE, motion.times, order))
    down = motion.strokes[np.rint(reached).astype(int)] >= old
    # However short, every flight and every dot gets a step.
    for flying in (True, False):
        for piece in np.split(order, np.flatnonzero(np.diff(motion.strokes)) + 1):
            number = motion.strokes[piece[0]]
            missed = not ((reached > piece[0] - 0.5) & (reached < piece[-1] + 0.5)).any()
            if missed and (number < 0 if flying else number >= old):
                nearest = np.abs(reached - piece.mean()).argmin()
                down[nearest], reached[nearest] = not flying, piece.mean()
    _reach_ends(reached, down, motion)
    shifts = (np.interp(reached, order, motion.places) - clues.places) * clues.headings.conj()
    return Example(
        clues.own.astype(np.float16),
        clues.rivals - np.arange(len(down))[:, None],
        clues.relations.astype(np.float16),
        down,
        np.c_[shifts.real, shifts.imag].astype(np.float16),
    )


def _reach_ends(reached: Floats, down: Picture, motion: Motion) -> None:
    """A stroke's first and last steps stand for its very ends, or it would come out short."""
    numbers = np.where(down, motion.strokes[np.rint(reached).astype(int)], -1)
    for number in set(numbers.tolist()) - {-1}:
        if len(steps := np.flatnonzero(numbers == number)) > 1:
            reached[steps[[0, -1]]] = np.flatnonzero(motion.strokes == number)[[0, -1]]


def _excerpt(rng: Generator, written: Sequence[Points], size: float, most: float) -> list[Picture]:
    usual = np.median([np.ptp(stroke, axis=0).max() for stroke in written])
    extent = np.ptp(np.concatenate(written), axis=0).max()
    warp = (np.eye(2) + rng.normal(0, 0.08, (2, 2))) * size / max(usual, extent / 30, 1e-9)
    strokes = [stroke @ warp @ (1, 1j) for stroke in written]
    lengths = np.cumsum([np.abs(np.diff(stroke)).sum() for stroke in strokes])
    first = rng.integers(np.searchsorted(lengths, lengths[-1] - most / 2) + 1)
    strokes = strokes[first : np.searchsorted(lengths, lengths[first] + most) + 1]
    if rng.random() < 0.04:
        strokes = [stroke[::-1] for stroke in strokes[::-1]]
    points = np.concatenate(strokes)
    corner = complex(points.real.min() - MARGIN, points.imag.min() - MARGIN)
    return [stroke - corner for stroke in strokes]


def _mottle(rng: Generator, shape: tuple[int, ...], grain: int) -> Picture:
    """Smooth noise between 0 and 1."""
    coarse = rng.random((shape[0] // grain + 2, shape[1] // grain + 2), np.float32)
    return cv2.resize(coarse, shape[::-1])


def _seen_ink(rng: Generator, motion: Motion, old: int, width: float) -> FreshInk:
    points = np.c_[motion.places.real, motion.places.imag]
    inked = motion.strokes >= 0
    shape = tuple(points[inked].max(axis=0).astype(int)[::-1] + MARGIN)
    blur, strength = rng.uniform(0.5, 1.4), rng.uniform(110, 250)
    fading = 1 - rng.choice([0.1, 0.2, 0.6]) * _mottle(rng, shape, 12)

    def drawn(numbers: range) -> Picture:
        fine = np.zeros((2 * shape[0], 2 * shape[1]), np.uint8)
        lines = [np.rint(32 * points[motion.strokes == n] + 8).astype(np.int32) for n in numbers]
        cv2.polylines(fine, lines, False, (255,), max(round(2 * width) - 1, 1), cv2.LINE_8, 4)
        share = cv2.resize(fine, shape[::-1], interpolation=cv2.INTER_AREA).astype(np.float32)
        return cv2.GaussianBlur(share, (7, 7), blur) * fading * (strength / 255)

    taken = drawn(range(old)).astype(np.uint8) if old else np.zeros(shape, np.uint8)
    level = drawn(range(old, motion.strokes.max() + 1))
    level += (_mottle(rng, shape, 2) - 0.5) * rng.uniform(5, 40)
    darkness: Picture = cv2.subtract(np.clip(level, 0, 255).astype(np.uint8), grown(taken, 1))
    darkness &= grown(above(darkness, FAINTEST_INK), 1)

    came = np.full(shape, 1e4, np.float32)
    x, y = np.rint(points[inked][::-1]).astype(int).T
    came[y, x] = motion.times[inked][::-1] / RATE
    came = cv2.erode(came, square(int(width + rng.uniform(0.5, 3)) | 1))
    # The hand hides a place for a while before and after, and now and then a nib passes for ink.
    blank_at = came - log_uniform(rng, 0.1, 10) * _mottle(rng, shape, 15) ** 2
    inked_at = came + log_uniform(rng, 0.1, 10) * _mottle(rng, shape, 15) ** 2
    misled = _mottle(rng, shape, 5)
    inked_at -= (misled > rng.uniform(0.6, 1)) * rng.uniform(0, 0.8)
    blank_at += (misled < rng.uniform(0, 0.2)) * rng.uniform(0, 0.8)
    always = np.full(shape, np.inf, np.float32)
    return FreshInk(
        darkness, taken, blank_at, inked_at, always, darkness, always, np.zeros_like(darkness)
    )


def _with_pen_in_view(rng: Generator, fresh: FreshInk, tip: complex, pen: complex) -> FreshInk:
    """Some ink under the hand was never glimpsed, and some of the pen passes for ink."""
    shape = fresh.darkness.shape

    def bar(start: complex, stop: complex, width: float) -> Picture:
        ends: Floats = np.array([(start.real, start.imag), (stop.real, stop.imag)])
        mask = np.zeros(shape, np.uint8)
        return cv2.polylines(mask, [ends.astype(np.int32)], False, (255,), round(width))

    radius, arm = rng.uniform(30, 70), pen * np.exp(1j * rng.normal(0, 0.5))
    palm = tip + pen * rng.uniform(15, 60) + arm * radius
    hand = bar(palm, palm + 300 * arm, 2 * radius)
    band = tip + pen * rng.uniform(10, 40)
    covered = hand | bar(band, band + pen, rng.uniform(1, 22))
    barrel = bar(tip + pen * rng.uniform(0, 8), tip + 150 * pen, rng.uniform(6, 20))
    near = grown(covered | barrel, int(rng.uniform(8, 24)))

    def some_of(mask: Picture, most: float) -> Picture:
        return (mask > 0) & (_mottle(rng, shape, 10) < rng.uniform(0, most))

    darkness = fresh.darkness.copy()
    darkness[some_of(near, 0.25) | some_of(covered, 1) | some_of(grown(barrel, 3), 1.3)] = 0
    false = some_of(barrel, 0.7) | some_of(near, 0.2)
    darkness[false] = np.maximum(darkness[false], int(rng.uniform(0.1, 1) * darkness.max()))
    return fresh._replace(
        darkness=darkness, clear_at=np.where(near > 0, -np.inf, np.inf), covered=covered
    )
