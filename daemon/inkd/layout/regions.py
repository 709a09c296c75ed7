"""Divide a page into lines of writing and drawings, and tie each adornment to its line."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from inkd.ink import Points
from inkd.layout.classifier import classify
from inkd.layout.drawings import Drawing, find_drawings
from inkd.layout.grouping import members_of
from inkd.layout.lines import Line, line_of
from inkd.layout.mending import SPECK
from inkd.layout.neighbours import Floats
from inkd.layout.roles import RULED_OUT, Role

STRAY = 0.9
"""A stroke in a line of writing must be this likely a drawing to be taken out of it."""
SKETCH_REACH = 4.0  # x-heights
WRITING = [Role.TEXT, Role.MATH, Role.MARKER]


@dataclass(eq=False)
class Region:
    """A line of writing with what adorns it, or a drawing, which has sketches and no writing."""

    place: Line
    writing: list[int] = field(default_factory=list)
    underlines: list[int] = field(default_factory=list)
    boxes: list[Drawing] = field(default_factory=list)
    """Frames around this line or a part of it."""
    frame: Drawing | None = None
    """A frame around this line and others."""
    sketches: list[list[int]] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    regions: list[Region]
    roles: Floats
    """For each stroke, the log probability of each `Role`."""


def lay_out(
    ink: Sequence[Points],
    declared: Mapping[int, Role] = {},
    together: Iterable[Sequence[int]] = (),
    hidden: Collection[int] = (),
) -> Layout:
    """`declared` overrules the classifier, each of `together` stays within one line, and `hidden`
    strokes are in no region."""
    shown = [index for index in range(len(ink)) if index not in hidden]
    verdicts = classify([ink[index] for index in shown])
    roles, groups = np.zeros((len(ink), len(Role)), dtype=np.float32), np.full(len(ink), -1)
    roles[shown] = verdicts.roles
    for number, members in enumerate(verdicts.groups):
        groups[[shown[at] for at in members]] = number
    for indices in together:
        groups[np.isin(groups, groups[list(indices)])] = groups[indices[0]]
    for index, role in declared.items():
        roles[index] = RULED_OUT
        roles[index, role] = 0.0

    chances = np.exp(roles)
    regions, figures, rules = [], [], []
    for members in members_of(groups):
        written = chances[members][:, WRITING].sum(axis=1)
        drawn, ruled = chances[members, Role.DRAWING], chances[members, Role.UNDERLINE]
        is_writing = written.sum() > drawn.sum()
        writing, figure = [], []
        for at, index in enumerate(members):
            if ruled[at] > max(0.5, drawn[at]) and _is_flat(ink[index]):
                rules.append(index)
            elif drawn[at] < STRAY if is_writing else declared.get(index) in WRITING:
                writing.append(index)
            else:
                figure.append(index)
        regions += [Region(line_of(ink, writing), writing)] if writing else []
        figures += [figure] if figure else []

    figures += [[rule] for rule in rules if not _underline(regions, rule, ink[rule])]
    sizes = [region.place.x_height for region in regions for _ in region.writing]
    size = float(np.median(sizes)) if sizes else None
    for speck in [region for region in regions if _is_speck(region, size, declared)]:
        regions.remove(speck)
        figures.append(speck.writing + speck.underlines)
    for drawing in find_drawings(ink, figures, size):
        regions = _place(drawing, regions, ink, declared)
    return Layout(regions, roles)


def _is_speck(region: Region, size: float | None, declared: Mapping[int, Role]) -> bool:
    """Where the pen merely touched the paper there is nothing to read."""
    extent = max(region.place.box.width, region.place.box.height)
    small = extent <= SPECK * (size or 0) and len(region.writing) <= 2
    return (small or extent == 0) and region.writing[0] not in declared


def _is_flat(points: Points) -> bool:
    width, height = np.ptp(points, axis=0)
    return bool(width > 2 * height)


def _underline(regions: Sequence[Region], index: int, points: Points) -> bool:
    """Give a rule to the line that it lies under, if there is one."""
    (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
    best, nearest = None, np.inf
    for region in regions:
        place = region.place
        shared = min(right, place.box.right) - max(left, place.box.left)
        if shared > 0.5 * min(right - left, place.box.width):
            drop = (top + bottom) / 2 - place.baseline_at((left + right) / 2)
            if (
                -0.3 * place.x_height < drop < nearest
                and top < place.box.bottom + 2 * place.x_height
            ):
                best, nearest = region, drop
    if best:
        best.underlines.append(index)
    return best is not None


def _place(
    drawing: Drawing, regions: list[Region], ink: Sequence[Points], declared: Mapping[int, Role]
) -> list[Region]:
    """A drawing is a frame, a sketch within a line, or a region that takes in its labels."""
    lines = [region for region in regions if region.writing]
    if drawing.indices[0] not in declared and drawing.is_ring():
        held = [(region, drawing.holds(region.place, ink)) for region in lines]
        inside = [(region, strokes) for region, strokes in held if strokes]
        if inside and drawing.fits([ink[index] for _, strokes in inside for index in strokes]):
            for region, _ in inside:
                if len(inside) == 1:
                    region.boxes.append(drawing)
                else:
                    region.frame = drawing
            return regions

    hosts = [region for region in lines if drawing.is_slight(region.place.x_height)]
    reaches = [drawing.reach_to(region.place) for region in hosts]
    if reaches and min(reaches) < SKETCH_REACH:
        hosts[int(np.argmin(reaches))].sketches.append(drawing.indices)
        return regions

    labels = [
        region
        for region in lines
        if not (region.frame or region.boxes or region.writing[0] in declared)
        and drawing.is_labelled_by(region.place)
    ]
    taken = [i for x in labels for part in (x.writing, x.underlines, *x.sketches) for i in part]
    indices = sorted([*drawing.indices, *taken])
    box = drawing.box
    for label in labels:
        box = box.union(label.place.box)
    whole = Region(Line(tuple(indices), box, box.bottom, 0.0, drawing.size), sketches=[indices])
    return [*(region for region in regions if region not in labels), whole]
