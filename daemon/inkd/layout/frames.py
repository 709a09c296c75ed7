"""Boxes and rings round writing, which their geometry tells more surely than the classifier."""

from collections.abc import Iterator

import numpy as np

from inkd.ink import Points
from inkd.layout.features import Shapes

SECTORS = 16
OPEN_SECTORS = 5
"""A frame round a whole passage may lack this many, as one does that runs off the paper."""
PASSAGE = 40  # strokes
MOST_SIDES = 5
MOST_TRIED = 400
# In letter heights.
SMALLEST_RING, SHORTEST_SIDE, CORNER_GAP = 1.5, 1.2, 0.8


def find_frames(shapes: Shapes, written: np.ndarray, letter: float) -> list[list[int]]:
    """The strokes of each frame. `written` says which strokes look like writing."""
    width, height = shapes.sides.T
    size = np.maximum(width, height)
    # A side goes round its own box once at most, which a word or a scribble does not.
    plain = shapes.lengths < 2.4 * (width + height)
    sides = np.flatnonzero(plain & (size > SHORTEST_SIDE * letter))
    ends = shapes.paths[sides[:, None], [0, -1]] @ np.array([1, 1j])
    closed = np.abs(ends[:, 0] - ends[:, 1]) < 0.5 * size[sides]
    starts = np.flatnonzero(width[sides] > np.where(closed, SMALLEST_RING, 2.5) * letter)

    frames, free = [], np.ones(len(sides), dtype=bool)
    for start in starts[np.argsort(-size[sides[starts]], kind="stable")][:MOST_TRIED].tolist():
        for chain in _chains(start, ends, free, CORNER_GAP * letter) if free[start] else ():
            if _frames_writing(shapes, sides[chain], written, letter):
                frames.append(sorted(sides[chain].tolist()))
                free[chain] = False
                break
    return frames


def _chains(start: int, ends: np.ndarray, free: np.ndarray, reach: float) -> Iterator[list[int]]:
    """Ever longer chains of strokes that meet end to end. `ends` are complex numbers."""
    chain, tips = [start], ends[start].copy()
    for _ in range(MOST_SIDES):
        yield chain
        gaps = np.abs(ends - tips[:, None, None])
        gaps[:, ~free] = gaps[:, chain] = np.inf
        tip, side, end = np.unravel_index(gaps.argmin(), gaps.shape)
        if gaps[tip, side, end] > reach:
            return
        chain, tips[tip] = [*chain, int(side)], ends[side, 1 - end]


def _frames_writing(shapes: Shapes, frame: np.ndarray, written: np.ndarray, letter: float) -> bool:
    low, high = shapes.boxes[frame, :2].min(axis=0), shapes.boxes[frame, 2:].max(axis=0)
    if (high - low).min() < SHORTEST_SIDE * letter:
        return False
    x, y = (2 * (shapes.paths[frame].reshape(-1, 2) - low) / (high - low) - 1).T
    if np.count_nonzero(np.maximum(np.abs(x), np.abs(y)) < 0.55) > 0.04 * len(x):
        return False
    inside = written & (shapes.boxes[:, :2] > low).all(axis=1)
    inside &= (shapes.boxes[:, 2:] < high).all(axis=1)
    inside[frame] = False
    # The bar of a θ, the dot of a ⊙ and the cross of a ⊕ are no writing.
    lengths, sides = shapes.lengths[inside], shapes.sides[inside]
    if not (sides[:, 1] > 0.5 * letter).any():
        return False
    if len(lengths) == 2 and (lengths < 1.15 * np.hypot(*sides.T)).all():
        one, other = shapes.paths[inside].mean(axis=1)
        if np.abs(one - other).max() < 0.25 * sides.max():
            return False
    return _sectors_missed(x, y, len(frame)) <= (OPEN_SECTORS if len(lengths) >= PASSAGE else 0)


def _sectors_missed(x: Points, y: Points, strokes: int) -> int:
    """A long box has few points on its short sides, so the steps between them count too."""
    turns = np.unwrap(np.arctan2(y, x).reshape(strokes, -1)) / (2 * np.pi) * SECTORS
    passed = {
        sector % SECTORS for t in turns for sector in range(round(t.min()), round(t.max()) + 1)
    }
    return SECTORS - len(passed)
