"""Divide a page into lines of writing and drawings, and tie each adornment to its line."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from inkd.ink import Points
from inkd.layout.classifier import classify
from inkd.layout.drawings import Drawing, find_drawings
from inkd.layout.features import Shapes
from inkd.layout.frames import PASSAGE, find_frames
from inkd.layout.grouping import members_of
from inkd.layout.lines import Line, line_of
from inkd.layout.mending import SPECK
from inkd.layout.neighbours import Floats
from inkd.layout.roles import RULED_OUT, Role
from inkd.layout.rules import find_rules, underlined_by

STRAY = 0.9
"""A stroke in a line of writing must be this likely a drawing to be taken out of it."""
SKETCH_REACH = 4.0  # x-heights
POINTER_STROKES = 3
"""A frame that touches more drawn ink than an arrow is a part of a diagram."""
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

    @property
    def indices(self) -> list[int]:
        """All its strokes but those of a frame that it shares."""
        adorning = [*self.sketches, *(box.indices for box in self.boxes)]
        return [*self.writing, *self.underlines, *(index for part in adorning for index in part)]


@dataclass(frozen=True)
class Layout:
    regions: list[Region]
    roles: Floats
    """For each stroke, the log probability of each `Role`."""


def lay_out(
    shapes: Shapes,
    declared: Mapping[int, Role] = {},
    together: Iterable[Sequence[int]] = (),
    hidden: Collection[int] = (),
) -> Layout:
    """`declared` overrules the classifier, each of `together` stays within one line, and `hidden`
    strokes are in no region."""
    ink = shapes.ink
    roles, groups = _classified(shapes, hidden)
    for indices in together:
        groups[np.isin(groups, groups[list(indices)])] = groups[indices[0]]
    for index, role in declared.items():
        roles[index] = RULED_OUT
        roles[index, role] = 0.0

    chances = np.exp(roles)
    written = (chances[:, WRITING].sum(axis=1) > 0.5) & (groups >= 0)
    letter = shapes.letter_height(np.flatnonzero(written))
    frames = [
        frame
        for frame in (find_frames(shapes, written, letter) if letter else ())
        if not any(index in declared or index in hidden for index in frame)
    ]
    groups[[index for frame in frames for index in frame]] = -1

    regions, figures, rules = [], [], []
    for members in members_of(groups):
        drawn = chances[members, Role.DRAWING]
        is_writing = chances[members][:, WRITING].sum() > drawn.sum()
        own_letter = max(shapes.letter_height(members), letter) if is_writing else np.inf
        ruled = [
            at for at in find_rules(shapes, members, chances, own_letter) if at not in declared
        ]
        writing, figure = [], []
        for index, chance in zip(members, drawn.tolist(), strict=True):
            if index in ruled:
                rules.append(index)
            elif chance < STRAY if is_writing else declared.get(index) in WRITING:
                writing.append(index)
            else:
                figure.append(index)
        regions += [Region(line_of(ink, writing), writing)] if writing else []
        figures += [figure] if figure else []

    sizes = [region.place.x_height for region in regions for _ in region.writing]
    size = float(np.median(sizes)) if sizes else None
    figures += [region.writing for region in regions if _is_speck(shapes, region, size, declared)]
    regions = [region for region in regions if not _is_speck(shapes, region, size, declared)]
    for rule in rules:
        at = underlined_by(shapes, rule, [region.place for region in regions])
        if at is None:
            figures.append([rule])
        else:
            regions[at].underlines.append(rule)
    figures += _framing(frames, find_drawings(ink, figures + frames, size), regions, ink)
    for drawing in find_drawings(ink, figures, size):
        regions = _place(drawing, regions, declared)
    return Layout(regions, roles)


def _classified(shapes: Shapes, hidden: Collection[int]) -> tuple[Floats, np.ndarray]:
    """Each stroke's roles and the number of its group, which is negative if it is hidden."""
    count = len(shapes.ink)
    shown = np.array([index for index in range(count) if index not in hidden])
    verdicts = classify(shapes.paths[shown])
    roles, groups = np.zeros((count, len(Role)), dtype=np.float32), np.full(count, -1)
    roles[shown] = verdicts.roles
    for number, members in enumerate(verdicts.groups):
        groups[shown[members]] = number
    return roles, groups


def _is_speck(
    shapes: Shapes, region: Region, size: float | None, declared: Mapping[int, Role]
) -> bool:
    """Where the pen merely touched the paper there is nothing to read."""
    small = shapes.sides[region.writing].max() <= SPECK * (size or 0)
    return bool(small) and region.writing[0] not in declared


def _framing(
    frames: Sequence[list[int]],
    drawings: Sequence[Drawing],
    regions: Sequence[Region],
    ink: Sequence[Points],
) -> list[list[int]]:
    """Give the frames to the lines in them, and return those that are drawings after all."""
    whole_of = {index: drawing for drawing in drawings for index in drawing.indices}
    drawn = []
    for indices in frames:
        whole = whole_of[indices[0]]
        frame = Drawing(indices, [ink[index] for index in indices], whole.size)
        held = [(x, inside) for x in regions if (inside := frame.holds(x.place, ink))]
        contents = [ink[index] for _, inside in held for index in inside]
        in_a_sentence = any(len(x.writing) > 2 * len(inside) for x, inside in held)
        apart = len(whole.indices) <= len(indices) + POINTER_STROKES
        if not held or not (
            in_a_sentence or len(contents) >= PASSAGE or (apart and frame.fits(contents))
        ):
            drawn.append(indices)
        elif len(held) == 1 or frame.is_snug:
            max(held, key=lambda pair: len(pair[1]))[0].boxes.append(frame)
        else:
            # A line has one frame at most, so an inner one shows as the drawing that it is.
            fresh = [x for x, inside in held if not x.frame and 2 * len(inside) > len(x.writing)]
            drawn += [] if fresh else [indices]
            for region in fresh:
                region.frame = frame
    return drawn


def _place(drawing: Drawing, regions: list[Region], declared: Mapping[int, Role]) -> list[Region]:
    """A drawing is a sketch within a line, or a region that takes in its labels."""
    lines = [region for region in regions if region.writing]
    hosts = [region for region in lines if drawing.is_slight(region.place.x_height)]
    reaches = [drawing.reach_to(region.place) for region in hosts]
    if reaches and min(reaches) < SKETCH_REACH:
        hosts[int(np.argmin(reaches))].sketches.append(drawing.indices)
        return regions

    labels = [
        region
        for region in lines
        if not (region.frame or region.writing[0] in declared)
        and drawing.is_labelled_by(region.place)
    ]
    indices = sorted([*drawing.indices, *(index for label in labels for index in label.indices)])
    box = drawing.box
    for label in labels:
        box = box.union(label.place.box)
    whole = Region(Line(tuple(indices), box, box.bottom, 0.0, drawing.size), sketches=[indices])
    return [*(region for region in regions if region not in labels), whole]
