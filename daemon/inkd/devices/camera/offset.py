"""Find the tip from the band: the shift that lays the band's track on the ink.

Every piece of ink votes for its offset from each place where the band was while that ink can
have come. The pen leans differently as the hand travels, so the winner is followed through time.
"""

from collections.abc import Iterator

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
DRIFT_COSTS = (0.02, 0.08, 0.08, 0.08)
"""For each squared pixel of change between windows, where a window's best vote is about 1.

One for each candidate. The later ones drift less, or they would slide back to the first.
"""
KNOWN_OFFSET_BONUS = 0.5
MOST_VOTERS = 1500
UNSURE_VOTE = 0.3
CANDIDATES_APART = 12
"""In a row of small symbols, the track also fits passably on the neighbouring symbol."""


def find_tips(band: Track, ink: Skeleton, known: Floats | None) -> Iterator[tuple[Track, Floats]]:
    """Tracks that the tip may have taken, each with its usual offset, the likeliest first."""
    if len(band.times) < 3:
        return
    edges = np.arange(band.times[0], band.times[-1] + WINDOW_SECONDS, WINDOW_SECONDS)
    along = distances_along(band.points) + 10 * (band.times - band.times[0])
    times = np.interp(np.arange(0, along[-1], 1.5), along, band.times)
    ballots = [
        _votes(band, times[(times >= first) & (times < first + WINDOW_SECONDS)], ink)
        for first in edges
    ]
    tally = np.zeros((2 * FARTHEST_TIP + 1,) * 2, np.float32)
    for offsets, weights in ballots:
        _add(tally, offsets + FARTHEST_TIP, weights)
    tally = cv2.GaussianBlur(tally, (0, 0), 2.5) - cv2.GaussianBlur(tally, (0, 0), 10)
    if known is not None:
        y, x = np.indices(tally.shape) - FARTHEST_TIP
        tally *= 1 + KNOWN_OFFSET_BONUS * np.exp(-((x - known[0]) ** 2 + (y - known[1]) ** 2) / 200)
    for cost in DRIFT_COSTS:
        _, most, _, winner = cv2.minMaxLoc(tally)
        usual = np.array(winner, float) - FARTHEST_TIP
        if most <= 0 or np.hypot(*usual) < NEAREST_TIP:
            return
        drift = Track(edges + WINDOW_SECONDS / 2, _drifting(usual, ballots, cost))
        yield Track(band.times, band.points + drift.at(band.times)), usual
        cv2.circle(tally, winner, CANDIDATES_APART, (0,), cv2.FILLED)


def _drifting(usual: Floats, ballots: list[tuple[Floats, Floats]], cost: float) -> Floats:
    """The offset in each window."""
    tallies = np.zeros((len(ballots), 2 * DRIFT_REACH + 1, 2 * DRIFT_REACH + 1), np.float32)
    for window, (offsets, weights) in zip(tallies, ballots, strict=True):
        _add(window, offsets - usual + DRIFT_REACH, weights)
        window[:] = cv2.GaussianBlur(window, (0, 0), 1.3) - cv2.GaussianBlur(window, (0, 0), 5)
    tallies /= max(float(np.percentile(tallies.max(axis=(1, 2)), 80)), 1e-6)
    return _steadiest_path(tallies, cost) - DRIFT_REACH + usual


def _votes(band: Track, times: Floats, ink: Skeleton) -> tuple[Floats, Floats]:
    if not len(times):
        return np.zeros((0, 2)), np.zeros(0)
    first, last = ink.earliest - TIMING_SLACK, ink.latest + TIMING_SLACK
    voters = np.flatnonzero((first <= times[-1]) & (last >= times[0]) & ~ink.old)
    voters = voters[:: len(voters) // MOST_VOTERS + 1]
    rows, columns = np.nonzero((first[voters, None] <= times) & (last[voters, None] >= times))
    nodes = voters[rows]
    # Ink that was hidden for long says little about any one moment.
    weights = np.where(ink.sure, 1, UNSURE_VOTE) / np.sqrt(np.minimum(last - first, 5.0))
    return ink.points[nodes] - band.at(times)[columns], weights[nodes]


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
