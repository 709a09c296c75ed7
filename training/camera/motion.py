"""Give timeless strokes a pen's motion, and sample it as a camera's tracker would.

Habits are drawn from a wide range, so that the network relies on the ink rather than on any pace.
Places are complex numbers in pixels, and times are in frames.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from inkd.devices.camera.pictures import Floats, Picture

FINE = 0.7
"""Pixels between the places of a path."""


class Motion(NamedTuple):
    times: Floats
    places: Picture
    strokes: Picture
    """The number of the stroke that each place belongs to, or -1 in the air."""


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wander(rng: Generator, times: Floats, period: float) -> Picture:
    """Smooth complex noise of about unit size."""
    rates = rng.normal(0, 2 * np.pi / period, 6)
    waves: Picture = np.exp(1j * (times[:, None] * rates + rng.uniform(0, 7, 6))).sum(axis=1)
    return waves / 6**0.5


class Writer:
    def __init__(self, rng: Generator, size: float) -> None:
        self._rng, self._size = rng, size
        self._speed = float(np.clip(size / log_uniform(rng, 1.5, 12), 1.5, rng.uniform(10, 20)))
        self._pace = rng.choice(["even", "eased", "curved", "recorded"], p=(0.4, 0.2, 0.2, 0.2))
        self._easing = rng.uniform(0.2, 1) * (self._pace != "even")
        self._unsteadiness = rng.choice([0, 0.1, 0.25])
        self._flight_speed = self._speed * log_uniform(rng, 0.8, 3.5)
        self._flight_frames = rng.choice([0, int(rng.integers(1, 11))], p=(0.6, 0.4))
        self._least_frames = rng.uniform(0.5, 4)
        self._dwell = rng.choice([0, rng.uniform(0, 3)])
        self._bow = rng.choice([0, rng.uniform(0, 0.2)])
        self._lift = rng.choice([0, rng.uniform(0, 14)]) * np.exp(1j * rng.normal(-1.4, 0.6))
        self._lift_is_sudden = rng.random() < 0.4
        self.on_the_beat = rng.random() < 0.4
        """Whether every stroke begins and ends just as a frame is taken."""

    def write(self, strokes: Sequence[Picture], leaves: bool) -> Motion:
        rng = self._rng

        def somewhere(distance: float) -> complex:
            return complex(distance * np.exp(1j * rng.uniform(0, 7)))

        pieces = []
        last = strokes[0][0] + somewhere(rng.choice([0, rng.uniform(5, 70)], p=(0.2, 0.8)))
        for number, stroke in enumerate(strokes):
            if number or last != stroke[0]:
                pieces.append((*self._flight(last, stroke[0]), -1))
            pieces.append((*self._stroke(stroke), number))
            last = stroke[-1]
        for _ in range(rng.choice([1, 3], p=(0.8, 0.2))):
            goal = last + somewhere(rng.uniform(20, 70) if leaves else rng.choice([0, 8, 30]))
            pieces.append((*self._flight(last, goal), -1))
            last = goal
        times, now = [], 0.0
        for clock, _, _ in pieces:
            if self.on_the_beat:
                clock = clock * np.ceil(clock[-1]) / clock[-1]
            times.append(now + clock)
            now += clock[-1] + (round(self._dwell) if self.on_the_beat else self._dwell)
        return Motion(
            np.concatenate(times),
            np.concatenate([places for _, places, _ in pieces]),
            np.concatenate([np.full(len(places), number) for _, places, number in pieces]),
        )

    def _stroke(self, stroke: Picture) -> tuple[Floats, Picture]:
        places, recorded = _finely(stroke)
        share = self._eased(len(places))
        if self._pace == "recorded" and len(stroke) > 1:
            share = recorded
        elif self._pace == "curved" and len(places) > 8:
            steps = np.diff(places)
            turns = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
            slowness = (0.02 + np.convolve(np.r_[1, turns, 1], np.ones(7) / 7, "same")) ** (1 / 3)
            share = (np.cumsum(slowness) - slowness[0]) / slowness[1:].sum()
        frames = len(places) * FINE / self._speed * np.exp(self._rng.normal(0, self._unsteadiness))
        return share * max(frames, self._least_frames), places

    def _flight(self, start: complex, goal: complex) -> tuple[Floats, Picture]:
        rng, share = self._rng, np.linspace(0, 1, 15)
        arch = 4 * share * (1 - share)
        bow = complex(*rng.normal(0, self._bow * (abs(goal - start) + self._size / 3), 2))
        lifted = np.ceil(arch) if self._lift_is_sudden else arch
        places, passed = _finely(start + share * (goal - start) + arch * bow + lifted * self._lift)
        frames = self._flight_frames or max(
            abs(goal - start) / self._flight_speed, self._least_frames
        )
        frames += rng.exponential(8 * self._unsteadiness)
        return np.interp(passed, np.linspace(0, 1, 50), self._eased(50)) * frames, places

    def _eased(self, count: int) -> Floats:
        """The share of its time after which a move has gone each share of its way."""
        time = np.linspace(0, 1, 50)
        way = time - self._easing * np.sin(2 * np.pi * time) / (2 * np.pi)
        return np.interp(np.linspace(0, 1, count), way, time)


def _finely(points: Picture) -> tuple[Picture, Floats]:
    """Evenly spaced places, and what share of the given points lies before each."""
    points = np.resize(points, max(len(points), 2))
    along = np.r_[0, np.cumsum(np.abs(np.diff(points)) + 1e-6)]
    even = np.linspace(0, along[-1], int(along[-1] / FINE) + 2)
    return np.interp(even, along, points), np.interp(even, along, np.linspace(0, 1, len(points)))


def sightings(rng: Generator, motion: Motion, on_the_beat: bool) -> tuple[Floats, Picture]:
    """The frames in which the band is seen, and where the tip then seems to be."""
    frames = np.arange(0 if on_the_beat else rng.random(), motion.times[-1] + 1)
    seen = rng.random(len(frames)) >= rng.choice([0, 0, rng.uniform(0, 0.15)])
    if rng.random() < 0.1:
        seen[rng.integers(len(frames)) :][: rng.integers(2, 6)] = False
    frames = frames[seen]
    shake = rng.normal(0, log_uniform(rng, 0.08, 0.9), (len(frames), 2)) @ (1, 1j)
    shake *= np.where(rng.random(len(frames)) < 0.02, 4, 1)
    drift = sum(
        wander(rng, frames, period) * log_uniform(rng, 0.1, most)
        for period, most in ((15, 1.0), (50, 2.0))
    )
    return frames, np.interp(frames, motion.times, motion.places) + shake + drift
