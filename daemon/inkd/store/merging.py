"""Decide which strokes are new to a page, and where they stand in its writing order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

import numpy as np

from inkd.ink import Stroke
from inkd.ink.page import MADE_UP_STEP
from inkd.store.names import variants_of

Ranked: TypeAlias = tuple[int, Stroke]

ROUNDING_MM = 0.06
"""A program that saves a page again may move each point this far."""
DISTINCTIVE_POINTS = 4
"""Shorter strokes, such as dots, can fall on the same points by chance."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)


def appended(
    known: Sequence[Ranked], strokes: Sequence[Stroke], stored_before: datetime | None = None
) -> list[Ranked]:
    """A device's strokes follow all others, whatever the clock says.

    Only those from before `stored_before`, which a pen kept in its memory, go by their times.
    """
    seen = {(stroke.shape_digest, stroke.start) for _, stroke in known}
    last, new = known[-1][0] if known else 0, []
    for stroke in strokes:
        if (identity := (stroke.shape_digest, stroke.start)) not in seen:
            seen.add(identity)
            late = stored_before and stroke.start and stroke.start < stored_before
            rank = _ticks(stroke) if late else max(last + 1, _ticks(stroke))
            last = max(last, rank)
            new.append((rank, stroke))
    return _with_free_ids(known, new)


def cut_short(known: Sequence[Ranked], new: Sequence[Ranked]) -> tuple[str, ...]:
    """The known strokes that a lost link broke off, and that a pen's memory now gives whole."""
    whole = {(one.start, *one.points[0]): len(one.points) for _, one in new}
    return tuple(
        one.id for _, one in known if whole.get((one.start, *one.points[0]), 0) > len(one.points)
    )


def merged(known: Sequence[Ranked], strokes: Sequence[Stroke]) -> list[Ranked]:
    """The strokes of an upload that the page lacks.

    They are ranked by their times, so that the order of uploads does not matter, yet never against
    the order of their own file. Without times they follow the page, or precede a known stroke.
    """
    ranks = _ranks_of_twins(known, strokes)
    next_known: list[int | None] = [None] * len(ranks)
    for at in reversed(range(len(ranks) - 1)):
        next_known[at] = next_known[at + 1] if ranks[at + 1] is None else ranks[at + 1]
    last = known[-1][0] if known else None
    reached, new = None, []
    for at, (stroke, rank, following) in enumerate(zip(strokes, ranks, next_known, strict=True)):
        if rank is None:
            rank = _ticks(stroke)
            if stroke.start_made_up and last is not None:
                end = max(last, reached or last) + MADE_UP_STEP // _TICK
                rank = end if following is None else following - (len(strokes) - at)
                stroke = replace(stroke, start=_EPOCH + rank * _TICK)
            rank = rank if reached is None else max(rank, reached + 1)
            new.append((rank, stroke))
        reached = rank if reached is None else max(reached, rank)
    return _with_free_ids(known, new)


def shared_count(known: Sequence[Ranked], strokes: Sequence[Stroke]) -> int:
    return sum(rank is not None for rank in _ranks_of_twins(known, strokes))


def _ranks_of_twins(known: Sequence[Ranked], strokes: Sequence[Stroke]) -> list[int | None]:
    """For each stroke, the rank of the page's copy of it. No copy serves twice."""
    by_shape: dict[tuple[str, datetime | None], list[int]] = defaultdict(list)
    timed = not any(one.start_made_up for one in (*strokes, *(stroke for _, stroke in known)))

    def shape(stroke: Stroke) -> tuple[str, datetime | None]:
        by_chance = timed and len(stroke.points) < DISTINCTIVE_POINTS
        return stroke.shape_digest, stroke.start if by_chance else None

    for at in reversed(range(len(known))):
        by_shape[shape(known[at][1])].append(at)
    twins = [copies.pop() if (copies := by_shape[shape(one)]) else None for one in strokes]

    by_length: dict[int, list[int]] = defaultdict(list)
    for at in sorted(at for unclaimed in by_shape.values() for at in unclaimed):
        by_length[len(known[at][1].points)].append(at)
    for position, stroke in enumerate(strokes):
        if twins[position] is None:
            candidates = by_length[len(stroke.points)]
            twin = next((at for at in candidates if _is_rounded(known[at][1], stroke, timed)), None)
            if twin is not None:
                candidates.remove(twin)
                twins[position] = twin
    return [None if at is None else known[at][0] for at in twins]


def _is_rounded(old: Stroke, new: Stroke, timed: bool) -> bool:
    if abs(old.box.left - new.box.left) > ROUNDING_MM:
        return False
    if timed and len(new.points) < DISTINCTIVE_POINTS and old.start != new.start:
        return False
    return bool(np.abs(old.points - new.points).max() <= ROUNDING_MM)


def _ticks(stroke: Stroke) -> int:
    return ((stroke.start or _EPOCH) - _EPOCH) // _TICK


def _with_free_ids(known: Sequence[Ranked], new: list[Ranked]) -> list[Ranked]:
    taken = {stroke.id for _, stroke in known}
    for at, (rank, stroke) in enumerate(new):
        name = next(one for one in variants_of(stroke.id) if one not in taken)
        taken.add(name)
        if name != stroke.id:
            new[at] = rank, replace(stroke, id=name)
    return new
