"""Strokes from the ink alone, in the order that it appeared: for ink that no track explains."""

from itertools import combinations, pairwise

import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.pictures import Floats
from inkd.devices.camera.skeleton import Skeleton

HEADING_NODES = 6
SHARPEST_TURN = 1.25
"""The greatest cost, from 0 for straight on to 2 for straight back, of passing a junction."""
PAUSE_COST = 2.5
"""For each second that is known to lie between two branches."""
PLAIN_ORDER_SECONDS = 0.03
SLOWEST_NODE_SECONDS = 0.02


def lines_through(ink: Skeleton, nodes: set[int]) -> list[list[int]]:
    """Cover the nodes with paths that pass junctions as straight and as promptly as they can."""
    branches, junction_of = _branches(ink, nodes)
    ends: dict[int, list[tuple[int, int]]] = {}
    for index, branch in enumerate(branches):
        for end in (0, -1):
            if branch[end] in junction_of:
                ends.setdefault(junction_of[branch[end]], []).append((index, end))

    def outward(index: int, end: int) -> list[int]:
        return branches[index][::-1] if end else branches[index]

    partner: dict[tuple[int, int], tuple[int, int]] = {}
    for meeting in ends.values():
        pairs = [
            (_passing_cost(ink, outward(*a), outward(*b)), a, b)
            for a, b in combinations(meeting, 2)
        ]
        for cost, one, other in sorted(pairs):
            if not {one, other} & partner.keys() and (cost < SHARPEST_TURN or len(meeting) == 2):
                partner[one], partner[other] = other, one

    starts = [(index, end) for index in range(len(branches)) for end in (0, -1)]
    used: set[int] = set()
    lines = []
    for start in sorted(starts, key=partner.__contains__):
        line: list[int] = []
        step: tuple[int, int] | None = start
        while step and step[0] not in used:
            used.add(step[0])
            line += outward(*step)
            step = partner.get((step[0], -1 - step[1]))
        if line:
            lines.append(line)
    return lines


def as_it_appeared(ink: Skeleton, line: list[int]) -> Track:
    """Give a line its direction and times. Where the hand hid both, habit decides."""
    latest = _despeckled(ink.latest[line])
    earliest = np.minimum(_despeckled(ink.earliest[line]), latest)
    forward, backward = (
        np.maximum(np.maximum.accumulate(earliest[::way]) - latest[::way], 0).mean()
        for way in (1, -1)
    )
    if abs(forward - backward) > PLAIN_ORDER_SECONDS / 10:
        turn = backward < forward
    else:
        turn = (ink.points[line[-1]] - ink.points[line[0]]) @ (1, 1.3) < 0
    if turn:
        line, earliest, latest = line[::-1], earliest[::-1], latest[::-1]
    earliest = np.maximum.accumulate(earliest)
    latest = np.minimum.accumulate(latest[::-1])[::-1]
    # The best-timed place anchors the rest, which the hand hid before or after it was written.
    anchor = np.argmin(np.abs(latest - earliest))
    middle = (earliest[anchor] + latest[anchor]) / 2 if earliest[anchor] > -np.inf else latest[0]
    times = np.clip(middle, earliest, latest)
    # An end that the pen hid again later seems to have come only then.
    longest = SLOWEST_NODE_SECONDS * len(line)
    times = np.clip(times, np.median(times) - longest, np.median(times) + longest)
    return Track(np.maximum.accumulate(times), ink.shape_of(line))


def _despeckled(times: Floats) -> Floats:
    padded = np.pad(times, 2, mode="reflect" if len(times) > 2 else "edge")
    return np.sort(np.lib.stride_tricks.sliding_window_view(padded, 5), axis=1)[:, 2]


def _passing_cost(ink: Skeleton, one: list[int], other: list[int]) -> float:
    near = [branch[: HEADING_NODES + 1] for branch in (one, other)]
    a, b = ((ink.points[part[-1]] - ink.points[part[0]]) @ (1, 1j) for part in near)
    earliest, latest = (
        [np.median(times[part[1:] or part]) for part in near]
        for times in (ink.earliest, ink.latest)
    )
    pause = max(max(earliest) - min(latest) - 0.15, 0.0)
    return float(1 + np.cos(np.angle(a) - np.angle(b)) + PAUSE_COST * pause)


def _branches(ink: Skeleton, nodes: set[int]) -> tuple[list[list[int]], dict[int, int]]:
    """The paths between junctions and ends, and for each node of a junction, which one it is."""
    links = {node: [other for other in ink.neighbours[node] if other in nodes] for node in nodes}
    junction_of = {node: node for node, others in links.items() if len(others) > 2}
    walked: set[tuple[int, int]] = set()
    paths = [[node] for node in sorted(nodes) if not links[node]]
    for start in sorted(nodes, key=lambda node: (len(links[node]) == 2, ink.points[node, 1])):
        for second in links[start]:
            if (start, second) in walked:
                continue
            path = [start, second]
            while len(links[path[-1]]) == 2 and path[-1] != start:
                path.append(sum(links[path[-1]]) - path[-2])
            walked.update(pairwise(path), pairwise(path[::-1]))
            paths.append(path)
    branches = []
    for path in paths:
        joints = [junction_of[end] for end in (path[0], path[-1]) if end in junction_of]
        length = np.hypot(*np.diff(ink.points[path], axis=0).T).sum()
        width = max(ink.width, 0.7 * ink.widths[path].max())
        if not joints or length > (1.5 if len(joints) == 2 else 0.9) * width + 1:
            branches.append(path)
        elif len(joints) == 2:
            # Thinning splits a crossing into two forks with a short link between.
            for node, junction in junction_of.items():
                if junction == joints[0]:
                    junction_of[node] = joints[1]
    # A dot can thin to a tiny star, all of whose rays are too short to count.
    reached = {junction_of.get(end) for branch in branches for end in (branch[0], branch[-1])}
    branches += [[junction] for junction in sorted(set(junction_of.values()) - reached)]
    return branches, junction_of
