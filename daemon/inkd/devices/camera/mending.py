"""Make the matched trails cover the ink once: none of it twice, and none left out."""

from collections import Counter
from itertools import pairwise

import numpy as np

from inkd.devices.camera.appearance import as_it_appeared, lines_through
from inkd.devices.camera.band import Track
from inkd.devices.camera.matching import Trail
from inkd.devices.camera.pictures import Floats
from inkd.devices.camera.skeleton import Skeleton, way_to

LONGEST_RUN_UP = 6
CORNER, STRAIGHT_BACK = np.radians((65, 137))
SHORT_FLIGHT = 8
NEW_IN_FLIGHT = 1
DOUBLED = 1.25
"""A line that was really drawn twice is at least so much wider."""
END_NODES = 3
"""Missed ink that touches one of a trail's last so many nodes continues that trail."""
LONGEST_BRIDGE = 120.0
LONGEST_SPUR = 12
NEAR_TRACK = 6.0
LEAST_SURE_SHARE = 0.4


def without_hovering(ink: Skeleton, trails: list[Trail], tips: Track) -> list[Trail]:
    """Cut what the pen did in the air above ink that another pass accounts for."""
    owners = Counter(np.flatnonzero(ink.old).tolist())
    for trail in trails:
        owners.update(set(trail.nodes))

    def merit(trail: Trail) -> tuple[int, float]:
        miss = np.hypot(*(ink.points[trail.nodes] - tips.at(np.array(trail.times))).T).mean()
        return sum(owners[node] == 1 for node in set(trail.nodes)), len(trail.nodes) / (1 + miss)

    kept = []
    for trail in sorted(trails, key=merit):
        owners.subtract(set(trail.nodes))
        own = [index for index, node in enumerate(trail.nodes) if not owners[node]]
        touching = any(owners[node] for node in ink.around(trail.nodes))
        mine = {trail.nodes[index] for index in own}
        if len(mine) > touching or any(len(ink.neighbours[node]) == 1 for node in mine):
            trail.keep(max(own[0] - 1, 0), own[-1] + 2)
            trail.reverse()
            trail.keep(_run_up(ink, trail.nodes))
            trail.reverse()
            owners.update(set(trail.nodes))
            kept += _without_flights(ink, trail)
    return sorted(kept, key=lambda trail: trail.times[0])


def _without_flights(ink: Skeleton, trail: Trail) -> list[Trail]:
    """Split a trail where the pen flew along its own ink, from one stroke's end to the next."""
    pieces = []
    turn = _run_up(ink, trail.nodes)
    drawn = ink.around(trail.nodes[1 : turn + 1])
    back = next((n for n in range(turn, len(trail.nodes)) if trail.nodes[n] not in drawn), 0) - 1
    if turn > LONGEST_RUN_UP and back > turn and _is_corner(ink.points[trail.nodes], back):
        # A bar from a corner, as of a 5: the pen drew it, flew back, and began anew.
        pieces.append(Trail(trail.nodes[: turn + 1], trail.times[: turn + 1]))
        turn = back
    trail.keep(turn)
    visits = Counter(trail.nodes)
    first = 0
    for leave, land in pairwise(_turns(ink.points[trail.nodes])):
        between = trail.nodes[leave + 1 : land]
        new = sum(visits[node] == 1 for node in between)
        doubled = (
            len(between) > SHORT_FLIGHT and np.median(ink.widths[between]) > DOUBLED * ink.width
        )
        if first < leave and len(between) > 1 and new <= NEW_IN_FLIGHT and not doubled:
            pieces.append(Trail(trail.nodes[first : leave + 1], trail.times[first : leave + 1]))
            first = land
    trail.keep(first)
    return [*pieces, trail]


def _is_corner(points: Floats, index: int) -> bool:
    near = np.clip(index + np.array([-6, -1, 1, 6]), 0, len(points) - 1)
    before, _, after = np.diff(points[near] @ (1, 1j))
    return bool(abs(np.angle(after * before.conjugate())) > CORNER)


def _turns(points: Floats) -> list[int]:
    """Where a path turns straight back."""
    steps = np.diff(points @ (1, 1j))
    back = np.flatnonzero(np.abs(np.angle(steps[1:] * steps[:-1].conj())) > STRAIGHT_BACK) + 1
    return [int(index) for index in back]


def _run_up(ink: Skeleton, nodes: list[int]) -> int:
    """How many nodes at the start only lead backwards along the stroke, to where it begins."""
    last_visit = {node: index for index, node in enumerate(nodes)}
    for index, node in enumerate(nodes):
        if last_visit[node] == index:
            turned = ink.around(nodes[index + 1 : index + 3]) & set(
                nodes[max(index - 2, 0) : index]
            )
            return index if turned else 0
    return 0


def with_missed_ink(ink: Skeleton, trails: list[Trail], tips: Track | None) -> list[Trail]:
    missed = set(np.flatnonzero(~ink.old).tolist())
    missed -= {node for trail in trails for node in trail.nodes}
    trails = _bridged(ink, trails, missed)
    covered = {node for trail in trails for node in trail.nodes}
    # Corners that a trail cut are not ink of their own.
    missed -= {node for node in missed if len(covered.intersection(ink.neighbours[node])) > 1}
    loose = []
    for line in sorted(lines_through(ink, missed), key=len, reverse=True):
        sure = ink.sure[line].mean() >= LEAST_SURE_SHARE
        passed = _when_passed(ink, line, tips) if tips else None
        if (sure or passed) and not _attach(ink, line, trails):
            crumb = len(line) <= ink.width and (ink.around(line) - missed)
            if not crumb and (sure or len(line) > END_NODES):
                loose.append(passed or as_it_appeared(ink, line))
    return sorted(trails + loose, key=lambda trail: trail.times[0])


def _bridged(ink: Skeleton, trails: list[Trail], missed: set[int]) -> list[Trail]:
    """Join successive trails between which lies ink that nothing else wrote: frames were lost."""
    joined = trails[:1]
    for trail in trails[1:]:
        last, goal = joined[-1], trail.nodes[0]
        free = missed | ink.around([last.nodes[-1], goal])
        spread = ink.spread(last.nodes[-1], LONGEST_BRIDGE, free.__contains__)
        way = way_to(goal, spread)[1:-1] if goal in spread else []
        if len(missed.intersection(way)) > 1 and trail.times[0] - last.times[-1] < 1:
            between = np.linspace(last.times[-1], trail.times[0], len(way) + 2)[1:-1].tolist()
            last.nodes += way + trail.nodes
            last.times += between + trail.times
            missed.difference_update(way)
        else:
            joined.append(trail)
    return joined


def _attach(ink: Skeleton, line: list[int], trails: list[Trail]) -> bool:
    """Make a line the start or end of a trail that it touches, or a detour in its middle."""
    touches = [
        (min(index, len(trail.nodes) - 1 - index), order, index, way)
        for way in (1, -1)
        for beside in [ink.around(line[::way][:1])]
        for order, trail in enumerate(trails)
        for index, node in enumerate(trail.nodes)
        if node in beside and trail.times[index] > np.median(ink.earliest[line]) - 0.5
    ]
    if not touches:
        return False
    from_end, order, index, way = min(touches)
    trail, line = trails[order], line[::way]
    if from_end < min(END_NODES, len(line)):
        at_start = index == from_end
        if at_start:
            trail.reverse()
        trail.keep(0, len(trail.nodes) - from_end)
        trail.nodes += line
        trail.times += trail.times[-1:] * len(line)
        if at_start:
            trail.reverse()
        return True
    # A line that rejoins the trail is a bend or a loop that the track cut short.
    rejoins = [
        other for _, same, other, back in touches if (same, back) == (order, -way) and len(line) > 2
    ]
    other = min(rejoins, key=lambda other: abs(other - index), default=None)
    if other is not None and abs(other - index) <= len(line):
        if other < index:
            index, other, line = other, index, line[::-1]
        detour, stop = line, max(other, index + 1)
    elif 1 < len(line) <= LONGEST_SPUR:
        detour, stop = line + line[-2::-1], index
    else:
        return False
    trail.times[index + 1 :] = [trail.times[index]] * len(detour) + trail.times[stop:]
    trail.nodes[index + 1 :] = detour + trail.nodes[stop:]
    return True


def _when_passed(ink: Skeleton, line: list[int], tips: Track) -> Trail | None:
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
    return Trail(line[::-1] if backwards else line, steady.tolist())
