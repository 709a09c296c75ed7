"""Decide when the pen was down, and on which ink: a hidden Markov model along the tip's track.

A state is a node of the skeleton, or "in the air". On the paper the tip moves along connected ink
just as the track does, and never lies on ink that was seen to be absent at the time.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.offset import TIMING_SLACK
from inkd.devices.camera.pictures import Floats, Picture
from inkd.devices.camera.skeleton import Skeleton, way_to

STEP = 1.5
"""Pixels between the places at which the track is compared with the ink."""
REACH = 6.0
"""How far along the ink one step may lead."""
LONGEST_JUMP = 80.0
"""A track that jumps farther between two frames says nothing about the way between."""
CURVE_DOUBT = 0.35
AIR_COST = 1.0
LIFT_COST = 1.4
SLIP_COST = 0.22
"""For each squared pixel by which a step on the ink differs from the step of the track."""
TOO_EARLY_COST = 0.7
RETRACE_COST = 0.35
TIPS_AT_ONCE = 32
AIR = -1


@dataclass
class Trail:
    """A stroke, as the nodes that it visits and when."""

    nodes: list[int]
    times: list[float]

    def keep(self, first: int, stop: int | None = None) -> None:
        self.nodes, self.times = self.nodes[first:stop], self.times[first:stop]

    def reverse(self) -> None:
        self.nodes.reverse()
        self.times.reverse()


def densely(track: Track) -> tuple[Track, Floats]:
    """A Catmull-Rom curve through the track, and how many pixels of doubt each point has."""
    moved = np.r_[True, np.hypot(*np.diff(track.points, axis=0).T) > 0.3]
    moved[-1] = True
    times, points = track.times[moved], track.points[moved]
    chords = np.diff(points, axis=0)
    lengths = np.hypot(*chords.T)
    counts = np.where(lengths > LONGEST_JUMP, 1, np.maximum(np.rint(lengths / STEP), 1)).astype(int)
    span = np.repeat(np.arange(len(counts)), counts)
    share = ((np.arange(len(span)) - (np.cumsum(counts) - counts)[span]) / counts[span])[:, None]
    # Tangents from unit chords do not overshoot where a slow stroke meets a quick flight.
    headings = chords / np.maximum(lengths, 1e-6)[:, None]
    headings = (np.r_[headings[:1], headings] + np.r_[headings, headings[-1:]]) / 2
    leaving, arriving = (
        headings[span + end] * lengths[span, None] - chords[span] for end in (0, 1)
    )
    bend = share * (1 - share)
    curve = points[span] + share * chords[span] + bend * ((1 - share) * leaving - share * arriving)
    when = times[span] + share[:, 0] * np.diff(times)[span]
    doubt = np.minimum(CURVE_DOUBT * bend[:, 0] * lengths[span], 3.0)
    return Track(np.r_[when, times[-1]], np.r_[curve, points[-1:]]), np.r_[doubt, 0.0]


def _near(places: Picture, tips: Picture, radii: Floats) -> Iterator[tuple[Picture, Floats]]:
    """For each tip, the places within its radius and their distances; all are complex numbers."""
    for first in range(0, len(tips), TIPS_AT_ONCE):
        some, reach = tips[first : first + TIPS_AT_ONCE], radii[first : first + TIPS_AT_ONCE]
        local = np.flatnonzero(
            np.abs(places - some[0]) < np.abs(some - some[0]).max() + reach.max()
        )
        distances = np.abs(some[:, None] - places[local])
        for row, within in zip(distances, distances < reach[:, None], strict=True):
            yield local[within], row[within]


class Matcher:
    def __init__(self, ink: Skeleton) -> None:
        self._ink = ink
        self._spreads = [ink.spread(node, REACH) for node in range(len(ink.points))]
        most = max(map(len, self._spreads))
        self._sources = np.array(
            [[*spread, *[node] * (most - len(spread))] for node, spread in enumerate(self._spreads)]
        )
        self._moves = (ink.points[:, None] - ink.points[self._sources]) @ (1, 1j)

    def match(self, tips: Track, tolerance: float, tolls: Floats) -> list[Trail]:
        """The runs of the track on ink, when it is right to about `tolerance` pixels.

        `tolls` are further costs for being on each node.
        """
        track, doubt = densely(tips)
        trails: list[Trail] = []
        previous, before = AIR, 0.0
        states = self._likeliest_states(track, tolerance + doubt, tolls)
        for node, now in zip(states, track.times.tolist(), strict=True):
            if node != AIR and previous == AIR:
                trails.append(Trail([node], [now]))
            elif node not in (AIR, previous):
                way = way_to(previous, self._spreads[node])[-2::-1]
                trails[-1].nodes += way
                trails[-1].times += np.linspace(before, now, len(way) + 1)[1:].tolist()
            previous, before = node, now
        return trails

    def _likeliest_states(self, track: Track, tolerances: Floats, tolls: Floats) -> list[int]:
        ink = self._ink
        places, tips = ink.points @ (1, 1j), track.points @ (1, 1j)
        # Where lines run together, the middle of the ink is not where the pen went.
        blur = np.maximum(ink.widths - ink.width, 0) / 2
        costs = np.full(len(places), np.inf)
        air, near = 0.0, np.zeros(0, int)
        history: list[tuple[dict[int, int], int]] = []
        steps = np.diff(tips, prepend=tips[0])
        for now, step, tolerance, (nearby, away) in zip(
            track.times.tolist(),
            steps,
            tolerances,
            _near(places, tips, 2.5 * tolerances + 2),
            strict=True,
        ):
            if not len(near) and not len(nearby):
                history.append(({}, AIR))
                air += AIR_COST
                continue
            landed = int(near[costs[near].argmin()]) if len(near) else AIR
            lifted = costs[landed] + LIFT_COST if len(near) else np.inf
            left, near = near, nearby
            sources = self._sources[near]
            ways = costs[sources] + SLIP_COST * np.abs(self._moves[near] - step) ** 2
            rows, best = np.arange(len(near)), ways.argmin(axis=1)
            drawn = ways[rows, best]
            costs[left] = np.inf
            costs[near] = (
                np.minimum(drawn, air + LIFT_COST)
                + tolls[near]
                + 0.5 * (away / (tolerance + blur[near])) ** 2
                + TOO_EARLY_COST * (now < ink.earliest[near] - TIMING_SLACK)
                + RETRACE_COST * (now > ink.latest[near] + 2 * TIMING_SLACK)
            )
            came_from = np.where(drawn <= air + LIFT_COST, sources[rows, best], AIR)
            origins = dict(zip(near.tolist(), came_from.tolist(), strict=True))
            history.append((origins, landed if lifted < air else AIR))
            air = min(air, lifted) + AIR_COST
        states = [int(costs.argmin()) if costs.min() < air else AIR]
        for origins, air_origin in history[:0:-1]:
            states.append(origins.get(states[-1], air_origin))
        return states[::-1]
