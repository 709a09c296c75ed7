"""Gather the strokes that make up one correction: the mark, its line or arrowhead, its new ink."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from inkd.ink import Box, Points
from inkd.marks import anatomy
from inkd.marks.curves import distances, swings, weighted_quantile
from inkd.marks.paper import Paper, Trace
from inkd.marks.shape import DELETING, Shape
from inkd.marks.spotter import Sighting

# Log-odds that a stroke is a mark.
UNMISTAKABLE = 9.0
CERTAIN = 6.0
SURE = 3.5
APPLY = 1.5
DOUBT = -0.5
CAUTION = 1.7
"""What a deletion needs on top: a wrong one is far worse than a missed mark."""
IN_A_LINE = 5.5
"""What a caret loses when it stands in a line like a letter."""
COMPLETION = 1.5
"""What a caret gains when its ink follows, and a loop when its line does."""

# Distances, in units of the nearby letters.
WIDEST_SPACE = 2.6
FARTHEST_INSERTION = 7.0
LONGEST_INSERTION = 16.0
LOOKAHEAD = 200
"""So many of the later strokes near a mark are tried as its ink or its line."""
CARET_DETOUR = 1.3


@dataclass
class Request:
    """What the writer asks for. Strokes are named by their position on the page."""

    shape: Shape
    strokes: list[int]
    trace: Trace
    unit: float
    odds: float
    ink: list[int] = field(default_factory=list)
    """What is to be inserted."""
    goal: Points | None = None
    """Where a move's line ends."""
    cancels: "Request | None" = None
    """The earlier mark that this one scratches out."""

    @property
    def first(self) -> int:
        return self.strokes[0]


def gather(paper: Paper, sightings: dict[int, Sighting], undone: Collection[int]) -> list[Request]:
    return _Gatherer(paper, sightings).run(undone)


class _Gatherer:
    def __init__(self, paper: Paper, sightings: dict[int, Sighting]) -> None:
        self.paper, self.sightings = paper, sightings
        self.taken: set[int] = set()
        self.marks: dict[int, Request] = {}
        """By each of their own strokes."""

    def run(self, undone: Collection[int]) -> list[Request]:
        requests: list[Request] = []
        for last, seen in self.sightings.items():
            strokes = list(range(seen.ink.first, last + 1))
            after = self.sightings.get(last + 1)
            half_of_pair = after and after.ink.first == last and after.odds > min(seen.odds, APPLY)
            if half_of_pair or last in self.taken:
                continue
            if (requests and self._repeats(requests[-1], seen)) or strokes[0] in self.taken:
                continue
            request = Request(seen.shape, strokes, seen.ink.trace, seen.ink.unit, seen.odds)
            if seen.shape in (Shape.CARET, Shape.VEE):
                self._find_insertion(request, seen)
            elif seen.shape in DELETING:
                self._weigh_deletion(request, seen)
            elif (seen.shape == Shape.CUP and self._is_an_arrow(request)) or (
                seen.shape in (Shape.LOOP, Shape.LASSO) and not self._find_line(request)
            ):
                continue
            if request.odds > DOUBT:
                requests.append(request)
            if request.odds > APPLY:
                self.taken.update(request.strokes, request.ink)
                if request.first not in undone:
                    self.marks |= dict.fromkeys(request.strokes, request)
        return requests

    def _weigh_deletion(self, request: Request, seen: Sighting) -> None:
        half = self.sightings.get(request.first)
        if half and half.shape in DELETING:
            request.odds = max(request.odds, half.odds)
        request.cancels = self._scratched_mark(request, seen)
        if not request.cancels:
            self._find_replacement(request)
        if APPLY < request.odds < APPLY + CAUTION and not _is_zigzag(request):
            request.odds = APPLY

    def _repeats(self, earlier: Request, seen: Sighting) -> bool:
        """Add a second line through the same words, or more scratching, to the first."""
        if not (
            {earlier.shape, seen.shape} <= set(DELETING)
            and earlier.odds > APPLY
            and earlier.strokes[-1] + 1 >= seen.ink.first
            and _is_same_place(earlier.trace.box, seen.ink.trace.box, earlier.unit)
        ):
            return False
        earlier.strokes += range(earlier.strokes[-1] + 1, seen.ink.last + 1)
        if not earlier.cancels:
            self._find_replacement(earlier)
        self.taken.update(earlier.strokes, earlier.ink)
        return True

    def _find_insertion(self, request: Request, seen: Sighting) -> None:
        unit, box = request.unit, request.trace.box
        under = request.shape == Shape.CARET
        (x, y), _, detour = anatomy.caret(request.trace.points, under)
        request.odds -= SURE * (detour > CARET_DETOUR) + IN_A_LINE * self._stands_in_line(seen)
        middle, top, bottom = self._line_around(seen, x, y - (0.7 if under else -0.9) * unit)
        line = Box(x, min(top, box.top), x, max(bottom, box.bottom))
        reach, following = FARTHEST_INSERTION * unit, request.strokes[-1] + 1
        area = Box(x - LONGEST_INSERTION * unit, line.top - reach, x + reach, line.bottom + reach)
        for start in self.paper.touching(area, following)[:LOOKAHEAD].tolist():
            late = start > following
            if late and (request.odds < CERTAIN or not self._starts_afresh(start, unit)):
                continue
            below = self.paper.traces[start].box.centre[1] > middle
            ink = self._run_of_ink(start, request, middle, 1 if below else -1)
            if not ink:
                continue
            group = self._box(ink)
            beside = max(group.left - x, x - group.right) / unit
            away = (group.top - line.bottom if below else line.top - group.bottom) / unit
            fits = beside < 2.5 and away < 3
            if request.odds > CERTAIN:
                fits = beside < 4 and away < (4 if below else 6)
            if late:
                # By now, ink under the line's start is far more likely to be the next line.
                margin = self.paper.boxes(seen.ink.neighbours)[:, 0].min() + unit
                fits = beside < 1 and away < 1.5 and not (below and group.left < margin)
            # An A or a v with the rest of its word beside it looks much the same.
            abreast = box.top - 0.2 * unit < group.centre[1] < box.bottom + 0.2 * unit
            if fits and (not abreast or beside < -0.2 or request.odds > CERTAIN):
                request.ink = self._with_late_dots(ink, unit)
                speck = max(group.width, group.height) < 0.4 * unit
                request.odds += COMPLETION * (beside < 0.3 and not abreast and not speck)
                return
        request.odds -= CERTAIN - APPLY  # a waiting caret is hidden, which must not befall a v

    def _stands_in_line(self, seen: Sighting) -> bool:
        """Other writing, no taller, stands level with it. A caret has only tails beside it."""
        box, unit = seen.ink.trace.box, seen.ink.unit
        others = np.array([n for n in seen.ink.neighbours if n not in self.taken], dtype=np.intp)
        _, top, _, bottom = self.paper.boxes(others).T
        level = (top > box.top - 0.35 * unit) & (np.abs(bottom - box.bottom) < 0.35 * unit)
        return bool((level & (bottom - top > 0.5 * unit)).sum() >= 2)

    def _is_an_arrow(self, request: Request) -> bool:
        following, unit = request.strokes[-1] + 1, request.unit
        return bool(self._arrowhead(following, request.trace.points[-1], unit))

    def _line_around(self, seen: Sighting, x: float, y: float) -> tuple[float, float, float]:
        """The middle, top and bottom of the writing near a point."""
        unit = seen.ink.unit
        traces = [self.paper.traces[n] for n in seen.ink.neighbours.tolist() if n not in self.taken]
        away = [max(trace.box.top - y, y - trace.box.bottom) for trace in traces]
        nearest = min(away, default=np.inf)
        if nearest > 3 * unit:
            return y, y - unit / 2, y + unit / 2
        reach = unit if nearest < unit else nearest + unit
        traces = [trace for trace, gap in zip(traces, away, strict=True) if gap < reach]
        points = np.concatenate([trace.points for trace in traces])
        lengths = np.concatenate([trace.lengths for trace in traces])
        weights = lengths / (1 + ((points[:, 0] - x) / (3 * unit)) ** 2)
        heights = points[:, 1]
        return weighted_quantile(heights, weights, 0.5), float(heights.min()), float(heights.max())

    def _find_replacement(self, request: Request) -> None:
        box, unit = request.trace.box, request.unit
        following = request.strokes[-1] + 1
        ink = self._run_of_ink(following, request, box.centre[1], -1)
        if not ink or all(self.paper.traces[index].size < 0.3 * unit for index in ink):
            return
        group = self._box(ink)
        shared = min(group.right, box.right) - max(group.left, box.left)
        over = shared > 0.4 * min(group.width, box.width) - 0.2 * unit
        if over and box.top - group.bottom < (6 if request.odds > SURE else 3.5) * unit:
            request.ink = self._with_late_dots(ink, unit)
            request.odds += COMPLETION / 2

    def _starts_afresh(self, index: int, unit: float) -> bool:
        before, box = self.paper.traces[index - 1].box, self.paper.traces[index].box
        far = _clearance(before, box) > WIDEST_SPACE * unit
        return (far or index - 1 in self.taken) and self.paper.traces[index].size > 0.4 * unit

    def _run_of_ink(self, start: int, request: Request, middle: float, side: int) -> list[int]:
        """Consecutive strokes that keep together, above (-1) or below (1) the middle of a line."""
        unit, ink = request.unit, list[int]()
        group = request.trace.box
        for index in range(start, len(self.paper.traces)):
            trace = self.paper.traces[index]
            level = float(trace.points[:, 1].mean())
            abreast = bool(ink) and group.top < level < group.bottom
            if index in self.taken or side * (level - middle) < (0.3 if abreast else 0.7) * unit:
                break
            if self._is_another_mark(index, request, bool(ink)):
                break
            if ink and not _carries_on(group, trace.box, max(unit, group.height / 2.5)):
                break
            if self._belongs_to_older_ink(index, request.first, group if ink else None, unit):
                break
            group = group.union(trace.box) if ink else trace.box
            ink.append(index)
        return ink

    def _is_another_mark(self, index: int, request: Request, begun: bool) -> bool:
        seen = self.sightings.get(index)
        if not seen or seen.odds < SURE:
            return False
        box = self.paper.traces[index].box
        if seen.odds > UNMISTAKABLE and seen.shape not in (Shape.CARET, Shape.VEE, Shape.CUP):
            return True
        if seen.shape in DELETING:
            return begun or _clearance(box, request.trace.box) == 0
        # The letters v, u and z between two lines look just like marks.
        aside = abs(box.centre[0] - request.trace.box.centre[0]) > 2 * request.unit
        return box.width > 2.5 * request.unit or (aside and not begun and seen.odds > CERTAIN)

    def _belongs_to_older_ink(self, index: int, stop: int, group: Box | None, unit: float) -> bool:
        """A late dot or bar of the line itself."""
        trace = self.paper.traces[index]
        letters = min(unit, max(group.height, unit) / 2) if group else unit
        if trace.box.height > 0.35 * letters:
            return False
        older = float(self.paper.clearances(trace.box, stop).min())
        if group is None:
            return older == 0
        return (
            older < _clearance(group, trace.box)
            and not group.left < trace.box.centre[0] < group.right
        )

    def _with_late_dots(self, ink: list[int], unit: float) -> list[int]:
        """Add what is written inside the new ink's box afterwards, and is no mark."""
        box = self._box(ink)
        room = Box(box.left - unit / 3, box.top - unit / 2, box.right + unit / 3, box.bottom)
        late = []
        for index in self.paper.touching(room, ink[-1] + 1).tolist():
            seen, mine = self.sightings.get(index), self.paper.traces[index].box
            if (
                room.union(mine) == room
                and not (seen and seen.odds > APPLY)
                and index not in self.taken
            ):
                late.append(index)
        return ink + late

    def _scratched_mark(self, request: Request, seen: Sighting) -> Request | None:
        """The earlier mark that a deletion covers, if it covers little else."""
        box, unit = request.trace.box, request.unit
        pad = 0.15 * unit if request.shape != Shape.STRIKE else 0.5 * unit
        writing, best, most = 0.0, None, 0.5 * min(box.width, unit)
        for index in seen.ink.neighbours.tolist():
            covered = self.paper.traces[index].length_in(box, pad)
            if index not in self.marks:
                writing += covered
            elif covered > most and self.marks[index].shape not in DELETING:
                best, most = self.marks[index], covered
        return best if writing < 1.5 * most else None

    def _find_line(self, request: Request) -> bool:
        unit = request.unit
        if request.shape == Shape.LASSO:
            loop, line = anatomy.lasso(request.trace.points)
            ring, goal = Trace.of(loop), anatomy.line_end(line, unit)
            if _clearance(ring.box, Box(*goal, *goal)) > 0.3 * unit:  # else it only overshot
                request.trace, request.goal = ring, goal
                return True
        loop, following = request.trace.points, request.strokes[-1] + 1
        left, top, right, bottom = request.trace.box
        around = Box(left - unit, top - unit, right + unit, bottom + unit)
        for index in self.paper.touching(around, following)[:LOOKAHEAD].tolist():
            trace = self.paper.traces[index]
            shortest = 1.0 if index == following else 2.5
            if index in self.taken or trace.size < shortest * unit or trace.straightness < 0.35:
                continue
            ends = distances(trace.points[[0, -1]], loop).min(axis=1)
            line = trace.points[:: 1 if ends[0] < ends[1] else -1]
            goal = anatomy.line_end(line, unit)
            leaves = _clearance(request.trace.box, Box(*goal, *goal)) > 0.3 * unit
            # An underline passes near a circled word, but does not start on the circle.
            flat = trace.straightness > 0.9 and trace.box.height < 0.15 * trace.box.width
            reach = 1.2 if index == following and not flat else 0.4
            turns = len(swings(trace.points[:, 1], 0.4 * unit))
            if ends.min() < reach * unit and leaves and turns < 6:
                request.goal = goal
                request.strokes += [index, *self._arrowhead(index + 1, goal, unit)]
                request.odds += COMPLETION if index == following else -COMPLETION
                return True
        return False

    def _arrowhead(self, start: int, tip: Points, unit: float) -> list[int]:
        barbs = []
        for index, trace in enumerate(self.paper.traces[start : start + 2], start):
            touches = distances(tip[None], trace.points).min() < 0.45 * unit
            if not touches or trace.size > 2.2 * unit or trace.straightness < 0.5:
                break
            barbs.append(index)
            if trace.straightness < 0.93:
                break
        return barbs

    def _box(self, strokes: list[int]) -> Box:
        return Box.around(self.paper.traces[index].points for index in strokes)


def _is_zigzag(request: Request) -> bool:
    """To and fro more often than any letter, and larger than a blot."""
    x, y = request.trace.points.T
    sweeps = max(len(swings(axis, 0.35 * float(np.ptp(axis)))) for axis in (x, y))
    return (
        request.shape == Shape.SCRIBBLE and sweeps >= 6 and request.trace.size > 1.2 * request.unit
    )


def _carries_on(group: Box, box: Box, unit: float) -> bool:
    """The stroke belongs to the same few words. They may begin with a dot, or end with one."""
    slight = min(group.height, box.height) < 0.5 * unit
    apart = max(group.top - box.bottom, box.top - group.bottom)
    across = group.left - 1.5 * unit < box.right and box.left < group.right + WIDEST_SPACE * unit
    dot = max(box.width, box.height) < 0.5 * unit and box.bottom < group.top
    return across and apart < (2.5 if dot else 1.3 if slight else 0.2) * unit


def _is_same_place(one: Box, other: Box, unit: float) -> bool:
    shared = min(one.right, other.right) - max(one.left, other.left)
    return shared > 0.6 * max(one.width, other.width) and _clearance(one, other) < 0.5 * unit


def _clearance(one: Box, other: Box) -> float:
    across = max(one.left - other.right, other.left - one.right, 0.0)
    return math.hypot(across, max(one.top - other.bottom, other.top - one.bottom, 0.0))
