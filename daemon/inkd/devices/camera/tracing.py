"""Fresh ink and the band's track in, strokes out.

The track gives the strokes, and the ink says which parts of it wrote. Ink that no track explains
is followed along its centre lines.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.clues import under_pen
from inkd.devices.camera.fitting import fitted
from inkd.devices.camera.mending import missed_by, with_missed_ink
from inkd.devices.camera.offset import find_tips
from inkd.devices.camera.pen_state import written_along
from inkd.devices.camera.pictures import Floats, above, grown, values_at
from inkd.devices.camera.skeleton import Skeleton, find_skeleton
from inkd.devices.camera.surface import FAINTEST_INK, FreshInk

WIDEST_LEARNT = 5.0
"""Pixels. Wider ink is shown to the pen network at a smaller scale."""
IN_VIEW_SECONDS = 0.5
LEAST_EXPLAINED = 0.5
"""A track that covers less of the ink written in its time is not the pen's."""


class Tracing(NamedTuple):
    strokes: list[Track]
    """In pixels, in writing order."""
    width: float = 0.0
    """Of the ink."""
    offset: Floats | None = None
    """From the band to the tip; None if the band was of no use."""
    explained: float = 0.0
    """The share of the ink that lies on the track."""


def trace(fresh: FreshInk, band: Track, known_offset: Floats | None = None) -> Tracing:
    if not (ink := find_skeleton(fresh)):
        return Tracing([])
    first = np.where(np.isfinite(ink.earliest), ink.earliest, ink.latest - 10)[~ink.old].min()
    if found := find_tips(band.between(first - 0.5, np.inf), ink, known_offset):
        bare = _doubting_pen(fresh, *found)
        sure = ink.sure & (values_at(bare.sure, ink.points) > 0)
        if tracing := _along_track(bare, replace(ink, sure=sure), *found):
            return tracing
    return Tracing(with_missed_ink(ink, [], None), ink.width)


def _doubting_pen(fresh: FreshInk, tips: Track, offset: Floats) -> FreshInk:
    """What was only ever dark while the pen lay over it may be the pen."""
    rows, columns = np.nonzero(fresh.darkness)
    last_seen = fresh.glimpsed_at[rows, columns]
    if tips.times[-1] > fresh.clear_at.max() - IN_VIEW_SECONDS:
        # A long nib that rests looks as steady as any ink.
        last_seen = np.minimum(last_seen, tips.times[-1])
    pen = np.isfinite(last_seen)
    for times in (fresh.inked_at[rows, columns], last_seen):
        pen &= under_pen((np.c_[columns, rows] - tips.at(times)) @ (1, 1j), offset)
    mask = np.zeros_like(fresh.darkness)
    mask[rows[pen], columns[pen]] = 255
    clear_at = np.where(grown(mask, 2) > 0, -np.inf, fresh.clear_at)
    return fresh._replace(sure=fresh.sure & ~mask, clear_at=clear_at)


def _along_track(fresh: FreshInk, ink: Skeleton, tips: Track, offset: Floats) -> Tracing | None:
    strokes = written_along(fresh, tips, offset, max(1.0, ink.width / WIDEST_LEARNT))
    if not (strokes := _seen_at_all(strokes, fresh, tips, offset)):
        return None
    strokes = fitted(strokes, fresh, ink.width)
    on_track = ~ink.old
    on_track[list(missed_by(strokes, ink))] = False
    sightings = np.searchsorted(tips.times, [ink.earliest - 0.1, ink.latest + 0.1])
    watched = ink.sure & (sightings[1] > sightings[0])
    if on_track[watched].sum() < LEAST_EXPLAINED * watched.sum():
        return None
    explained = float(on_track[~ink.old].mean())
    return Tracing(with_missed_ink(ink, strokes, tips), ink.width, offset, explained)


def _seen_at_all(strokes: list[Track], fresh: FreshInk, tips: Track, offset: Floats) -> list[Track]:
    """Under the hand, the network goes by motion. That may complete a stroke, not invent one."""
    inked = grown(above(fresh.darkness, FAINTEST_INK), 1)

    def seen(times: Floats, points: Floats) -> bool:
        pen = under_pen((points - tips.points[-1]) @ (1, 1j), offset)
        pen &= values_at(fresh.clear_at, points) < times
        return bool(values_at(inked, points)[~pen].any())

    return [stroke for stroke in strokes if seen(*stroke)]
