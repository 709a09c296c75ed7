"""What the picture says about each step of the tip's track: the input of the pen network."""

from typing import NamedTuple

import cv2
import numpy as np

from inkd.devices.camera.band import Track
from inkd.devices.camera.pictures import Floats, Picture, values_at
from inkd.devices.camera.surface import FAINTEST_INK, FreshInk
from inkd.ink.geometry import distances_along

STEP = 2.0
"""Pixels between the places at which the track is compared with the ink."""
LONGEST_JUMP = 80.0
"""A track that jumps farther between two frames says nothing about the way between."""
AHEAD = np.array([-7, -4, -2, 0, 2, 4, 7])
ASIDE = np.array([-8, -5.5, -3.5, -2, -1, 0, 1, 2, 3.5, 5.5, 8])
PATCH = (AHEAD[:, None] + 1j * ASIDE).ravel()
"""Where the darkness is sampled, seen from the moving tip."""
RIVALS = 4
"""The two nearest earlier passes over the same place, and the two nearest later ones."""
RIVAL_REACH = 7.0
STEPS_AT_ONCE = 64
NIB_RADIUS = 4.0
NIB_TAPER = 0.7
"""How fast the pen may widen behind its tip, up to BARREL_RADIUS."""
BARREL_RADIUS = 14.0


class Clues(NamedTuple):
    """One row for each step. Places and directions are complex numbers."""

    times: Floats
    places: Picture
    headings: Picture
    own: Picture
    rivals: Picture
    """The numbers of other steps nearby; a step's own number where there is none."""
    relations: Picture
    """How each rival lies to the step."""


def under_pen(away: Picture, offset: Floats, length: float = np.inf) -> Picture:
    """Whether the pen hides places that lie `away` from its tip; `offset` is from band to tip."""
    away = away * np.exp(-1j * np.angle(-offset @ (1, 1j)))
    radius = np.minimum(NIB_RADIUS + NIB_TAPER * (away.real + NIB_RADIUS), BARREL_RADIUS)
    alongside = (away.real > -1.5 * NIB_RADIUS) & (away.real < length)
    hidden: Picture = (np.abs(away.imag) < radius) & alongside
    return hidden


def moving(track: Track) -> Track:
    """The track without the frames in which the pen rests."""
    places, kept = (track.points @ (1, 1j)).tolist(), [0]
    for index, place in enumerate(places):
        if abs(place - places[kept[-1]]) > STEP / 2:
            kept.append(index)
    return Track(track.times[kept], track.points[kept])


def gather_clues(fresh: FreshInk, tips: Track, offset: Floats, unit: float = 1.0) -> Clues:
    """`tips` is `moving` and has two points or more. Lengths are taken in `unit` pixels."""
    times, places, pace = _steps(Track(tips.times, tips.points / unit))
    chords = np.gradient(places)
    headings = np.exp(1j * np.angle(chords))
    turns = np.diff(places, append=places[-1]) * headings.conj() / STEP

    spots = (places[:, None] + headings[:, None] * PATCH) * unit
    inked = fresh.darkness[fresh.darkness > FAINTEST_INK]
    patches = _sampled(fresh.darkness, spots) / (np.percentile(inked, 80) if len(inked) else 255)
    across = patches.reshape(-1, len(AHEAD), len(ASIDE))[:, len(AHEAD) // 2]
    widths = (across @ np.gradient(ASIDE))[across[:, len(ASIDE) // 2] > 0.5]
    width = np.percentile(widths, 30) if len(widths) else 3.0

    # The edge of a line is timed less well than its middle.
    darkest = (patches - 0.1 * np.abs(PATCH) - (np.abs(PATCH) > 2.5)).argmax(axis=1)
    rows = np.arange(len(places))
    on_ink, middles = patches[rows, darkest] > 0.5, _pairs(spots[rows, darkest])
    here = _pairs(places * unit)
    unclear = values_at(fresh.clear_at, here) < times
    beside_tip = places * unit - tips.points[-1] @ (1, 1j)
    facts = [
        np.tanh(4 * np.maximum(values_at(fresh.blank_at, middles) - times, 0)) * on_ink,
        np.tanh(2 * np.maximum(times - values_at(fresh.inked_at, middles), 0)) * on_ink,
        values_at(fresh.taken, here) > FAINTEST_INK,
        unclear,
        unclear & (values_at(fresh.covered, here) > 0),
        unclear & under_pen(beside_tip, offset),
        np.full(len(places), np.log(width / 4)),
        *_pairs(headings).T,
        *np.clip(_pairs(turns), -2, 2).T,
        np.minimum(np.abs(chords) / STEP, 2),
    ]
    own = np.c_[np.minimum(patches, 1.5), np.transpose(facts), pace].astype(np.float32)
    rivals = _rivals(places)
    return Clues(times, places, headings, own, rivals, _relations(places, headings, rivals))


def _steps(track: Track) -> tuple[Floats, Picture, Floats]:
    """Times and places on a Catmull-Rom curve through the track, and the pen's pace at each."""
    points = track.points @ (1, 1j)
    chords, seconds = np.diff(points), np.diff(track.times)
    lengths = np.maximum(np.abs(chords), 0.1)
    counts = np.where(lengths > LONGEST_JUMP, 1, np.maximum(np.rint(lengths / STEP), 1)).astype(int)
    span = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(span)) - (np.cumsum(counts) - counts)[span]) / counts[span]
    span, share = np.r_[span, span[-1]], np.r_[share, 1]
    # Tangents from unit chords do not overshoot where a slow stroke meets a quick flight.
    tangents = np.convolve(np.pad(chords / lengths, 1, "edge"), (0.5, 0.5), "valid")
    leaving, arriving = (tangents[span + end] * lengths[span] - chords[span] for end in (0, 1))
    bend = share * (1 - share)
    places = points[span] + share * chords[span] + bend * ((1 - share) * leaving - share * arriving)
    frames = np.log(np.clip(seconds / np.median(seconds), 0.5, 20))
    speeds = np.log(lengths) - frames
    pace = np.c_[np.log(lengths / 8), frames, speeds - np.median(speeds)][span]
    pace = np.c_[np.clip(pace, -3, 3), 4 * bend, share % 1 == 0]
    return track.times[span] + share * seconds[span], places, pace


def _rivals(places: Picture) -> Picture:
    along = distances_along(_pairs(places))
    rivals = np.repeat(np.arange(len(places))[:, None], RIVALS, axis=1)
    for first in range(0, len(places), STEPS_AT_ONCE):
        some = np.s_[first : first + STEPS_AT_ONCE]
        reach = np.abs(places[some] - places[first]).max() + RIVAL_REACH
        local = np.flatnonzero(np.abs(places - places[first]) < reach)
        apart = np.abs(places[some, None] - places[local])
        later = along[local] - along[some, None]
        for side, sign in enumerate((-1, 1)):
            # Its own neighbours along the track are no rivals, unless the track turns back.
            distances = np.where(sign * later > 1.4 * apart + STEP, apart, np.inf)
            for slot in (2 * side, 2 * side + 1):
                nearest = distances.argmin(axis=1)
                found = distances.min(axis=1) < RIVAL_REACH
                rivals[some, slot][found] = local[nearest[found]]
                distances[np.abs(along[local] - along[local[nearest], None]) < 2 * RIVAL_REACH] = (
                    np.inf
                )
    return rivals


def _relations(places: Picture, headings: Picture, rivals: Picture) -> Picture:
    gaps = np.abs(rivals - np.arange(len(places))[:, None])
    away = (places[rivals] - places[:, None]) * headings.conj()[:, None] / 3
    turned = headings[rivals] * headings.conj()[:, None]
    facts = [np.exp(-np.abs(away)), away.real, away.imag, turned.real, turned.imag]
    relations = np.stack([*facts, np.log1p(gaps) / 3], axis=2) * (gaps > 0)[..., None]
    return np.asarray(relations, np.float32)


def _sampled(picture: Picture, spots: Picture) -> Picture:
    # OpenCV refuses a map with a side of over 32,767.
    maps = np.array_split(_pairs(spots).astype(np.float32), len(spots) // 30_000 + 1)
    parts = [cv2.remap(picture, part[..., 0], part[..., 1], cv2.INTER_LINEAR) for part in maps]
    return np.concatenate(parts).astype(np.float32)


def _pairs(numbers: Picture) -> Floats:
    return np.stack([numbers.real, numbers.imag], axis=-1)
