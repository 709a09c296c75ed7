"""What other writers, surfaces and digitizers do to a line."""

import random

import numpy as np

from inkd.text.trace import Trace


def distorted(trace: Trace) -> Trace:
    """`trace` is in units, with its baseline at y = 0."""
    for chance, change in (
        (0.3, with_late_marks),
        (0.15, _with_marks_lost),
        (0.2, _with_bars_reversed),
        (0.2, _with_hooks),
        (0.25, _with_lifts_changed),
    ):
        if random.random() < chance:
            trace = change(trace)
    trace = _warped(trace)
    if random.random() < 0.4:
        trace = coarsely_sampled(trace, random.uniform(0.12, 0.45))
    if random.random() < 0.25:
        noise = np.random.normal(0, random.uniform(0.003, 0.025), trace.points.shape)
        trace = Trace(trace.points + noise, trace.sizes)
    return _mapped(trace, slant=0.25, turn=0.06, stretch=0.17, zoom=0.0)


def misjudged(trace: Trace) -> Trace:
    """A straightened trace, as if its size, slant and slope had been measured less well."""
    return _mapped(trace, slant=0.09, turn=0.015, stretch=0.03, zoom=0.11)


def with_late_marks(trace: Trace) -> Trace:
    """Dots and bars are made when the line is finished."""
    return trace.select(_is_mark(trace).argsort(kind="stable"))


def coarsely_sampled(trace: Trace, spacing: float) -> Trace:
    """Drops points evenly in time until they lie about `spacing` apart."""
    moves, starts = trace.moves(), trace.starts
    moves[starts] = 0
    ticks = (np.arange(len(moves)) * min(moves.mean() / spacing, 1)).astype(int)
    keep = np.append(True, ticks[1:] != ticks[:-1])
    keep[starts] = keep[starts - 1] = True
    return Trace(trace.points[keep], np.add.reduceat(keep.astype(np.intp), starts))


def _is_mark(trace: Trace) -> np.typing.NDArray[np.bool_]:
    low, high = trace.corners()
    width, height = (high - low).T
    return np.asarray((height < 0.45) & (width < 2) & (high[:, 1] < -0.7))


def _with_marks_lost(trace: Trace) -> Trace:
    low, high = trace.corners()
    lost = _is_mark(trace) & ((high - low).max(axis=1) < 0.22)
    lost[0] = False
    return trace.select(np.flatnonzero(~lost))


def _with_bars_reversed(trace: Trace) -> Trace:
    """Left-handed writers cross a t from the right."""
    points, starts = trace.points.copy(), trace.starts
    for index in np.flatnonzero(_is_mark(trace)):
        stroke = slice(starts[index], starts[index] + trace.sizes[index])
        points[stroke] = trace.points[stroke][::-1]
    return Trace(points, trace.sizes)


def _with_hooks(trace: Trace) -> Trace:
    """A digitizer that senses the pen early and late draws part of its way through the air."""
    landings = trace.starts[1:]
    flights = trace.points[landings] - trace.points[landings - 1]
    flights /= np.maximum(np.hypot(*flights.T), 1)[:, None]
    reach = np.random.exponential(random.uniform(0.03, 0.13), (2, len(landings), 1))
    points = trace.points.copy()
    points[landings] -= flights * reach[0]
    points[landings - 1] += flights * reach[1]
    return Trace(points, trace.sizes)


def _with_lifts_changed(trace: Trace) -> Trace:
    """The pen drags across some short gaps, and skips inside some strokes."""
    starts = trace.starts
    dragged = (trace.moves()[starts] < 1.2) & (np.random.random(len(starts)) < random.random() / 3)
    skips = np.random.randint(0, len(trace.points), random.randint(0, 1 + len(trace.points) // 250))
    starts = np.unique(np.concatenate([[0], starts[~dragged], skips]))
    return Trace(trace.points, np.diff(starts, append=len(trace.points)))


def _warped(trace: Trace) -> Trace:
    """Smooth drifts along the line: of level, size, spacing and slant, slow and quick."""
    x, y = trace.points.T
    knots = np.arange(x.min(), x.max() + 1, 0.5)
    strength = random.uniform(0.4, 1.5)

    def drift(*waves: tuple[float, float]) -> np.typing.NDArray[np.float64]:
        total = sum(
            random.gauss(0, size * strength)
            * np.sin(knots * (random.uniform(0.6, 1.5) * 6.28 / length) + random.uniform(0, 6.28))
            for size, length in waves
        )
        return np.interp(x, knots, total)

    # Ascenders and descenders vary between hands more than the body of the letters does.
    body = np.clip(y, -0.9, 0)
    y = body + (y - body) * np.exp(random.gauss(0, 0.2))
    new_y = y * np.exp(drift((0.13, 25), (0.1, 4))) + drift((0.4, 35), (0.08, 5))
    new_x = x + drift((0.25, 14), (0.07, 3)) + y * drift((0.1, 7)) + y * y * random.gauss(0, 0.04)
    return Trace(np.stack([new_x, new_y], axis=1), trace.sizes)


def _mapped(trace: Trace, slant: float, turn: float, stretch: float, zoom: float) -> Trace:
    """A random linear map, given the standard deviation of each of its parts."""
    slant, turn, stretch, zoom = (random.gauss(0, size) for size in (slant, turn, stretch, zoom))
    matrix = np.array([[np.exp(stretch), turn], [slant - turn, 1]]) * np.exp(zoom)
    return Trace(trace.points @ matrix, trace.sizes)
