"""Find the tip from the band: the shift that lays the band's track on the ink.

Every piece of ink votes for its offset from each place where the band was while that ink can
have come. The pen leans differently as the hand travels, so the winner is followed through time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.pictures import Floats, Picture
from inkd.devices.camera.skeleton import Skeleton
from inkd.ink.geometry import distances_along

FARTHEST_TIP = 200
NEAREST_TIP = 5
"""Pixels. A "band" that lies on the ink is ink of the band's colour."""
WINDOW_SECONDS = 0.4
TIMING_SLACK = 0.12
DRIFT_REACH = 30
"""How many pixels the offset may stray from its usual value."""
DRIFT_COSTS = (0.15, 0.02)
"""For each squared pixel of change between windows, where a window's best vote is about 1.

Both are tried: a loose offset slips in crowded ink, and a stiff one loses a swaying pen.
"""
CANDIDATES = 4
KNOWN_OFFSET_BONUS = 0.5
MOST_VOTERS = 1500
UNSURE_VOTE = 0.3
CANDIDATES_APART = 12
"""In a row of small symbols, the track also fits passably on the neighbouring symbol."""


class _Ballot(NamedTuple):
    offsets: Floats
    weights: Floats
    sure: Picture


def find_tips(band: Track, ink: Skeleton, known: Floats | None) -> Iterator[tuple[Track, Floats]]:
    """Tracks that the tip may have taken, each with its usual offset, the likeliest first."""
    if len(band.times) < 3:
        return
    edges = np.arange(band.times[0], band.times[-1] + WINDOW_SECONDS, WINDOW_SECONDS)
    along = distances_along(band.points) + 10 * (band.times - band.times[0])
    times = np.interp(np.arange(0, along[-1], 1.5), along, band.times)
    windows = [times[(times >= first) & (times < first + WINDOW_SECONDS)] for first in edges]
    ballots = [_votes(band, window, ink) for window in windows]
    tally = np.zeros((2 * FARTHEST_TIP + 1,) * 2, np.float32)
    for offsets, weights, sure in ballots:
        _add(tally, offsets + FARTHEST_TIP, weights * np.where(sure, 1, UNSURE_VOTE))
    tally = cv2.GaussianBlur(tally, (0, 0), 2.5) - cv2.GaussianBlur(tally, (0, 0), 10)
    if known is not None:
        y, x = np.indices(tally.shape) - FARTHEST_TIP
        tally *= 1 + KNOWN_OFFSET_BONUS * np.exp(-((x - known[0]) ** 2 + (y - known[1]) ** 2) / 200)
    for _ in range(CANDIDATES):
        _, most, _, winner = cv2.minMaxLoc(tally)
        usual = np.array(winner, float) - FARTHEST_TIP
        if most <= 0 or np.hypot(*usual) < NEAREST_TIP:
            return
        tallies = _tallies_around(usual, ballots)
        for cost in DRIFT_COSTS:
            offsets = _steadiest_path(tallies, cost) - DRIFT_REACH + usual
            drift = Track(edges + WINDOW_SECONDS / 2, offsets)
            yield Track(band.times, band.points + drift.at(band.times)), usual
        cv2.circle(tally, winner, CANDIDATES_APART, (0,), cv2.FILLED)


def _tallies_around(usual: Floats, ballots: list[_Ballot]) -> Picture:
    """One for each window. Unsure ink may be the resting pen, and would pull the track onto it."""
    tallies = np.zeros((len(ballots), 2 * DRIFT_REACH + 1, 2 * DRIFT_REACH + 1), np.float32)
    for window, (offsets, weights, sure) in zip(tallies, ballots, strict=True):
        _add(window, offsets - usual + DRIFT_REACH, weights * sure)
        window[:] = cv2.GaussianBlur(window, (0, 0), 1.3) - cv2.GaussianBlur(window, (0, 0), 5)
    tallies /= max(float(np.percentile(tallies.max(axis=(1, 2)), 80)), 1e-6)
    return tallies


def _votes(band: Track, times: Floats, ink: Skeleton) -> _Ballot:
    if not len(times):
        return _Ballot(np.zeros((0, 2)), np.zeros(0), np.zeros(0, bool))
    first, last = ink.earliest - TIMING_SLACK, ink.latest + TIMING_SLACK
    voters = np.flatnonzero((first <= times[-1]) & (last >= times[0]) & ~ink.old)
    voters = voters[:: len(voters) // MOST_VOTERS + 1]
    rows, columns = np.nonzero((first[voters, None] <= times) & (last[voters, None] >= times))
    nodes = voters[rows]
    # Ink that was hidden for long says little about any one moment.
    weights = 1 / np.sqrt(np.minimum(last - first, 5.0))
    return _Ballot(ink.points[nodes] - band.at(times)[columns], weights[nodes], ink.sure[nodes])


def _add(tally: Picture, places: Floats, weights: Floats) -> None:
    cells = np.rint(places).astype(int)
    inside = ((cells >= 0) & (cells < len(tally))).all(axis=1)
    np.add.at(tally, (cells[inside, 1], cells[inside, 0]), weights[inside].astype(np.float32))


def _steadiest_path(tallies: Picture, cost: float) -> Floats:
    """One x and y for each tally, with the most votes for the least change (Viterbi)."""
    places = np.arange(tallies.shape[1])
    change = (cost * (places[:, None] - places) ** 2).astype(np.float32)
    homesick = 0.005 * (change[DRIFT_REACH, :, None] + change[DRIFT_REACH])
    totals = [tallies[0] - homesick]
    for tally in tallies[1:]:
        across = (totals[-1][:, None, :] - change).max(axis=2)
        totals.append((across[None] - change[:, :, None]).max(axis=1) + tally - homesick)
    path = [cv2.minMaxLoc(totals[-1])[3]]
    for total in totals[-2::-1]:
        x, y = path[-1]
        path.append(cv2.minMaxLoc(total - change[y, :, None] - change[x])[3])
    return np.array(path[::-1], float)
