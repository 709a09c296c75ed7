"""Decide where along its track the pen wrote, and where exactly its tip then was.

A small network judges each step by the ink around it, by when that ink came, and by the other
passes that could have left it.
"""

from typing import NamedTuple

import numpy as np

from inkd import models
from inkd.devices.camera.band import Track
from inkd.devices.camera.clues import Clues, gather_clues, moving
from inkd.devices.camera.pictures import Floats, Picture, smoothed
from inkd.devices.camera.surface import FreshInk

CLOSE_BY = 2
"""In steps. The network is often surer that the pen lifted or touched than just where."""
CORRECTIONS = 2
CORRECTION_SECONDS = 0.2
LOST_AFTER = 3.5
"""In usual times between two sightings."""


class _Verdict(NamedTuple):
    down: Floats
    lift_close_by: Floats
    touch_close_by: Floats
    shifts: Floats
    """From each step to the tip's true place."""


def written_along(
    fresh: FreshInk, tips: Track, offset: Floats, unit: float
) -> tuple[list[Track], float]:
    """The strokes, and the network's doubt, from 0 to 1.

    `unit` is 1 for ink up to five pixels wide, and grows with wider ink.
    """
    sightings, tips = tips.times, moving(tips)
    if len(tips.times) < 2:
        return [], 1.0
    clues = gather_clues(fresh, tips, offset, unit)
    verdict = _judge(clues)
    for _ in range(CORRECTIONS):
        tips = Track(tips.times, tips.points + unit * _drift(tips.times, clues.times, verdict))
        clues = gather_clues(fresh, tips, offset, unit)
        verdict = _judge(clues)
    points = (np.c_[clues.places.real, clues.places.imag] + verdict.shifts) * unit
    strokes = [Track(clues.times[run], points[run]) for run in _runs(_pen_down(verdict))]
    # Where the pen was lost from sight, doubt says nothing against the track.
    gaps = np.diff(sightings)
    lost = gaps > LOST_AFTER * np.median(gaps)
    down = verdict.down[~lost[np.searchsorted(sightings[1:-1], clues.times)]]
    return strokes, float(down @ (1 - down) / (down.sum() + 1e-9))


def _judge(clues: Clues) -> _Verdict:
    inputs = {"own": clues.own, "rivals": clues.rivals, "relations": clues.relations}
    inputs["tracks"] = np.ones((1, len(clues.own)), np.float32)
    answers = models.session("camera.onnx").run(None, inputs)[0].astype(float)
    down, lift, touch = (0.5 + 0.5 * np.tanh(answers[:, :3] / 2)).T
    shifts = answers[:, 3:] @ (1, 1j) * clues.headings
    return _Verdict(down, lift, touch, np.c_[shifts.real, shifts.imag])


def _drift(frames: Floats, times: Floats, verdict: _Verdict) -> Floats:
    """By how much the track missed the ink about the time of each frame."""
    sums = np.zeros((len(frames), 3))
    nearest = np.minimum(np.searchsorted(frames, times), len(frames) - 1)
    np.add.at(sums, nearest, np.c_[verdict.shifts, np.ones(len(times))] * verdict.down[:, None])
    sums = smoothed(sums, CORRECTION_SECONDS / float(np.median(np.diff(frames))))
    return sums[:, :2] / (sums[:, 2:] + 0.1)


def _pen_down(verdict: _Verdict) -> Picture:
    down = verdict.down > 0.5
    for state, close_by in ((False, verdict.lift_close_by), (True, verdict.touch_close_by)):
        for run in _runs(close_by > 0.5):
            if len(run) > CLOSE_BY and not (down[run] == state).any():
                down[run[np.abs(verdict.down[run] - state).argmin()]] = state
    return down


def _runs(flags: Picture) -> list[Picture]:
    """The indices of each unbroken run of true values."""
    indices = np.flatnonzero(flags)
    return [run for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1) if len(run)]
