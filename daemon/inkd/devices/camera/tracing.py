"""Fresh ink and the band's track in, strokes out.

The track gives the strokes, and the ink says which parts of it wrote. Ink that no track explains
is followed along its centre lines.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.clues import under_pen
from inkd.devices.camera.fitting import fitted
from inkd.devices.camera.mending import joined_at_crossings, missed_by, with_missed_ink
from inkd.devices.camera.offset import DRIFT_COSTS, find_tips
from inkd.devices.camera.pen_state import written_along
from inkd.devices.camera.pictures import Floats, Picture, above, drawn, grown, values_at
from inkd.devices.camera.skeleton import Skeleton, find_skeleton
from inkd.devices.camera.surface import FAINTEST_INK, FreshInk
from inkd.ink.geometry import path_length

WIDEST_LEARNT = 5.0
"""Pixels. Wider ink is shown to the pen network at a smaller scale."""
IN_VIEW_SECONDS = 0.5
PEN_CHECKS = 8
BAND_LENGTH = 10
LEAST_EXPLAINED = 0.5
"""A track that covers less of the ink written in its time is not the pen's."""
DOUBT_COST = 3.0
BEYOND_DOUBT, GOOD_ENOUGH = 0.96, 0.8
"""Merits that end the search for the offset: at once, and once each drift has been tried."""
NIB_DOUBT = 0.035
"""Beyond this, the nib was followed so badly that the ink alone does better."""
LONGEST_TWITCH = 20.0
"""Pixels. A shorter stroke under the resting nib has likely only the nib for its ink."""


class Tracing(NamedTuple):
    strokes: list[Track]
    """In pixels, in writing order."""
    width: float = 0.0
    """Of the ink."""
    offset: Floats | None = None
    """From the band to the tip; None if the band was of no use."""
    explained: float = 0.0
    """The share of the ink that lies on the track."""
    doubt: float = 0.0
    """Of the pen network. It rises where the track misses the ink."""

    @property
    def merit(self) -> float:
        return self.explained - DOUBT_COST * self.doubt


def trace(
    fresh: FreshInk,
    band: Track,
    known_offset: Floats | None = None,
    find_nib: Callable[[Picture], Track] | None = None,
) -> Tracing:
    """If the band is of no use, `find_nib` gives another track from the mask of the ink."""
    if not (ink := find_skeleton(fresh)):
        return Tracing([])
    if best := _best_along(fresh, ink, band, known_offset):
        return best
    if find_nib:
        nib = find_nib(above(fresh.darkness, FAINTEST_INK))
        if (best := _best_along(fresh, ink, nib, None)) and best.doubt < NIB_DOUBT:
            return best._replace(strokes=joined_at_crossings(best.strokes, ink.width), offset=None)
    return Tracing(with_missed_ink(ink, [], None), ink.width)


def _best_along(
    fresh: FreshInk, ink: Skeleton, band: Track, known_offset: Floats | None
) -> Tracing | None:
    first = np.where(np.isfinite(ink.earliest), ink.earliest, ink.latest - 10)[~ink.old].min()
    best, smears = None, _smears(fresh)
    tries = find_tips(band.between(first - 0.5, np.inf), ink, known_offset)
    for number, (tips, offset) in enumerate(tries, 1):
        bare = _doubting_pen(_without_smears(fresh, smears, tips, offset), tips, offset)
        sure = ink.sure & (values_at(bare.sure, ink.points) > 0)
        tracing = _along_track(bare, replace(ink, sure=sure), tips, offset)
        if tracing and not (best and best.merit >= tracing.merit):
            best = tracing
        if best and best.merit > (BEYOND_DOUBT if number % len(DRIFT_COSTS) else GOOD_ENOUGH):
            break
    return best


def _smears(fresh: FreshInk) -> Picture:
    """The rows and the columns of what passed for ink, and was not dark at the last look."""
    still_dark = (fresh.glimpsed_at >= fresh.clear_at.max()).astype(np.uint8)
    return np.argwhere((fresh.darkness > 0) & (grown(still_dark | fresh.covered, 1) == 0)).T


def _without_smears(fresh: FreshInk, smears: Picture, tips: Track, offset: Floats) -> FreshInk:
    """A slow pen passes for ink. Where it has moved on and left blank paper, it was none."""
    rows, columns = smears
    gone = ~under_pen((np.c_[columns, rows] - tips.points[-1]) @ (1, 1j), offset)
    darkness = fresh.darkness.copy()
    darkness[rows[gone], columns[gone]] = 0
    return fresh._replace(darkness=darkness)


def _doubting_pen(fresh: FreshInk, tips: Track, offset: Floats) -> FreshInk:
    """What was only ever dark while the pen lay over it may be the pen."""
    rows, columns = np.nonzero(fresh.darkness)
    last_seen = fresh.glimpsed_at[rows, columns]
    if tips.times[-1] > fresh.clear_at.max() - IN_VIEW_SECONDS:
        # A long nib that rests looks as steady as any ink.
        last_seen = np.minimum(last_seen, tips.times[-1])
    pen = np.isfinite(last_seen)
    came = fresh.inked_at[rows, columns]
    for times in np.linspace(came, np.where(pen, last_seen, came), PEN_CHECKS):
        pen &= _under_nib(np.c_[columns, rows] - tips.at(times), offset)
    mask = np.zeros_like(fresh.darkness)
    mask[rows[pen], columns[pen]] = 255
    clear_at = np.where(grown(mask, 2) > 0, -np.inf, fresh.clear_at)
    return fresh._replace(sure=fresh.sure & ~mask, clear_at=clear_at)


def _under_nib(away: Floats, offset: Floats) -> Picture:
    """Behind its band, the pen is part of the hand."""
    return under_pen(away @ (1, 1j), offset, float(np.hypot(*offset)) + BAND_LENGTH)


def _along_track(fresh: FreshInk, ink: Skeleton, tips: Track, offset: Floats) -> Tracing | None:
    strokes, doubt = written_along(fresh, tips, offset, max(1.0, ink.width / WIDEST_LEARNT))
    if not (strokes := _seen_at_all(strokes, fresh, tips, offset)):
        return None
    strokes = _without_specks(fitted(strokes, fresh, ink.width), fresh.darkness.shape, ink.width)
    on_track = ~ink.old
    on_track[list(missed_by(strokes, ink))] = False
    sightings = np.searchsorted(tips.times, [ink.earliest - 0.1, ink.latest + 0.1])
    watched = ink.sure & (sightings[1] > sightings[0])
    if on_track[watched].sum() < LEAST_EXPLAINED * watched.sum():
        return None
    explained = float(on_track[~ink.old].mean())
    return Tracing(with_missed_ink(ink, strokes, tips), ink.width, offset, explained, doubt)


def _seen_at_all(strokes: list[Track], fresh: FreshInk, tips: Track, offset: Floats) -> list[Track]:
    """Under the hand, the network goes by motion. That may complete a stroke, not invent one."""
    inked = grown(above(fresh.darkness, FAINTEST_INK), 1)

    def seen(times: Floats, points: Floats) -> bool:
        pen = _under_nib(points - tips.points[-1], offset)
        pen &= (values_at(fresh.clear_at, points) < times) & (path_length(points) < LONGEST_TWITCH)
        return bool(values_at(inked, points)[~pen].any())

    return [stroke for stroke in strokes if seen(*stroke)]


def _without_specks(strokes: list[Track], shape: tuple[int, ...], width: float) -> list[Track]:
    """A dot on a line left no ink of its own, so nothing shows that the pen touched."""
    is_dot = [np.ptp(stroke.points, axis=0).max() <= width + 1 for stroke in strokes]
    pairs = list(zip(strokes, is_dot, strict=True))
    lines = drawn([stroke.points for stroke, dot in pairs if not dot], shape, max(round(width), 2))
    return [stroke for stroke, dot in pairs if not (dot and values_at(lines, stroke.points).all())]
