"""Give the strokes the ink that the track missed, where frames were lost or the band was hidden."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from inkd.devices.camera.appearance import as_it_appeared, lines_through
from inkd.devices.camera.band import Track
from inkd.devices.camera.pictures import Floats, drawn, values_at
from inkd.devices.camera.skeleton import Skeleton

BEYOND_EDGE = 1.0
"""Pixels. A stroke accounts for the ink that lies this far beyond its own edge."""
TOUCH = 3.0
"""How much farther a missed line may begin, and still touch the stroke."""
END_POINTS = 3
"""Missed ink that touches one of a stroke's last so many points continues that stroke."""
LONGEST_SPUR = 8
NEAR_TRACK = 6.0
LEAST_SURE_SHARE = 0.4
WIDEST_CROSSING = 3.0
"""In widths of the ink."""
STRAIGHT_ON = 0.9
"""The least cosine between the directions before, in and after a crossing."""


class _Touch(NamedTuple):
    stroke: int
    point: int


def missed_by(strokes: list[Track], ink: Skeleton) -> set[int]:
    """The nodes of fresh ink that lie on no stroke."""
    shape = tuple(ink.points.max(axis=0).astype(int)[::-1] + 2)
    mask = drawn([stroke.points for stroke in strokes], shape, round(2 * _reach(ink)))
    return set(np.flatnonzero((values_at(mask, ink.points) == 0) & ~ink.old).tolist())


def with_missed_ink(ink: Skeleton, strokes: list[Track], tips: Track | None) -> list[Track]:
    strokes, missed, loose = list(strokes), missed_by(strokes, ink), []
    for line in sorted(lines_through(ink, missed), key=len, reverse=True):
        crumb = len(line) <= max(ink.width / 2, 2) and ink.around(line) - missed
        counts = ink.sure[line].mean() >= LEAST_SURE_SHARE and not crumb
        if counts and not _attach(ink, line, strokes):
            loose.append((tips and _when_passed(ink, line, tips)) or as_it_appeared(ink, line))
    return sorted(strokes + loose, key=lambda stroke: stroke.times[0])


def joined_at_crossings(strokes: list[Track], width: float) -> list[Track]:
    """A dark nib vanishes over an older line, and seems to lift there."""
    joined = strokes[:1]
    for stroke in strokes[1:]:
        *older, last = joined
        ends = last.points[[-min(8, len(last.points)), -1]]
        starts = stroke.points[[0, min(8, len(stroke.points)) - 1]]
        moves = np.diff(np.r_[ends, starts] @ (1, 1j))
        straight = moves.all() and np.cos(np.angle(moves / moves[1])).min() > STRAIGHT_ON
        short = abs(moves[1]) < WIDEST_CROSSING * width
        if straight and short and _touches((ends[1] + starts[0]) / 2, older, width, -np.inf):
            joined[-1] = _joined(last, np.zeros((0, 2)), stroke)
        else:
            joined.append(stroke)
    return joined


def _reach(ink: Skeleton) -> float:
    return ink.width / 2 + BEYOND_EDGE


def _attach(ink: Skeleton, line: list[int], strokes: list[Track]) -> bool:
    """Make a line part of the strokes that it touches, if it fits in."""
    points, earliest = ink.shape_of(line), float(np.median(ink.earliest[line]))
    heads, tails = (
        _touches(end, strokes, _reach(ink) + TOUCH, earliest) for end in points[[0, -1]]
    )
    ways = ((points, heads, tails), (points[::-1], tails, heads))

    def ends_at(touch: _Touch) -> bool:
        return touch.point >= len(strokes[touch.stroke].times) - END_POINTS

    for path, starts, stops in ways:
        for start, stop in ((start, stop) for start in starts for stop in stops):
            # A bend or a loop that the track cut short, or a gap that it left.
            detour = start.stroke == stop.stroke and 0 < stop.point - start.point <= 2 * len(line)
            gap = start.stroke + 1 == stop.stroke and ends_at(start) and stop.point < END_POINTS
            if detour or gap:
                before = _part(strokes[start.stroke], np.s_[: start.point + 1])
                after = _part(strokes[stop.stroke], np.s_[stop.point :])
                strokes[start.stroke : stop.stroke + 1] = [_joined(before, path, after)]
                return True
    for path, starts, _ in ways:
        for touch in starts:
            stroke = strokes[touch.stroke]
            before, after = (
                _part(stroke, np.s_[: touch.point + 1]),
                _part(stroke, np.s_[touch.point :]),
            )
            if ends_at(touch):
                strokes[touch.stroke] = _joined(before, path, None)
            elif touch.point < END_POINTS:
                strokes[touch.stroke] = _joined(None, path[::-1], after)
            elif len(line) <= LONGEST_SPUR:
                strokes[touch.stroke] = _joined(before, np.r_[path, path[-2::-1]], after)
            else:
                continue
            return True
    return False


def _touches(place: Floats, strokes: list[Track], reach: float, earliest: float) -> list[_Touch]:
    """The nearest point of each stroke in reach that is late enough, the nearest stroke first."""
    found = []
    for number, (times, points) in enumerate(strokes):
        away = np.hypot(*(points - place).T)
        if away[nearest := int(away.argmin())] < reach and times[nearest] > earliest - 0.5:
            found.append((away[nearest], _Touch(number, nearest)))
    return [touch for _, touch in sorted(found)]


def _part(stroke: Track, part: slice) -> Track:
    return Track(stroke.times[part], stroke.points[part])


def _joined(before: Track | None, path: Floats, after: Track | None) -> Track:
    ends = [part.times[index] for part, index in ((before, -1), (after, 0)) if part]
    middle = Track(np.linspace(ends[0], ends[-1], len(path)), path)
    times, points = zip(*filter(None, (before, middle, after)), strict=True)
    return Track(np.concatenate(times), np.concatenate(points))


def _when_passed(ink: Skeleton, line: list[int], tips: Track) -> Track | None:
    """The line as the tip passed over it, if it did."""
    window = tips.between(np.median(ink.earliest[line]) - 0.3, np.median(ink.latest[line]) + 0.3)
    if not len(window.times):
        return None
    away = np.abs((ink.points[line] @ (1, 1j))[:, None] - window.points @ (1, 1j))
    if np.median(away.min(axis=1)) > NEAR_TRACK:
        return None
    times = window.times[away.argmin(axis=1)]
    backwards = sum(np.sign(later - earlier) for earlier, later in pairwise(times)) < 0
    steady = np.clip(np.sort(times), np.median(times) - 0.5, np.median(times) + 0.5)
    return Track(steady, ink.shape_of(line[::-1] if backwards else line))
