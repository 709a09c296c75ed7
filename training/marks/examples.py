"""Marks on their paper, and everything that must not be taken for one."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import TypeAlias

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.baseline import fit_ruling
from inkd.marks.features import Candidate, candidate
from inkd.marks.paper import Paper
from inkd.marks.shape import Shape
from training.marks.decoys import DECOYS, add_decoy, delay_dots_and_bars, fill_in_later
from training.marks.drawings import drawing
from training.marks.marking import FORMULA_KINDS, KINDS, Marking, NoRoomError
from training.marks.material import STYLES, Material, distortion
from training.marks.sheet import Ink, Sheet

Example: TypeAlias = tuple[Paper, Candidate, Shape]
"""The paper is written on further, so measure each example before asking for the next."""

MARKS_A_SHEET = 14
DECOYS_A_SHEET = 8
HARD_KINDS = ("strike", "strike", "pigtail", "upright", "step", "delete-space", "move")
"""Those most like writing, of which the network sees more."""


def _examples(paper: Paper, strokes: list[Points], wanted: dict[int, Shape]) -> Iterator[Example]:
    """Write these further strokes on the paper."""
    for index, points in enumerate(strokes, len(paper.traces)):
        paper.add(points)
        if index in wanted and (ink := candidate(paper, index)):
            yield paper, ink, wanted[index]


def _writing(strokes: list[Points], first: int = 0) -> Iterator[Example]:
    wanted = dict.fromkeys(range(first, len(strokes)), Shape.WRITING)
    return _examples(Paper(), strokes, wanted)


def unmarked(material: Material, random: Random) -> Iterator[Example]:
    """All the corpora's ink: as written, with dots and bars put off, or under another line."""
    for corpus in (material.texts, material.formulas):
        for record in corpus:
            strokes, above = record["strokes"], []
            if random.random() < 0.3:
                strokes = [strokes[n] for n in delay_dots_and_bars(strokes, random)]
            elif random.random() < 0.3:
                strokes = [strokes[n] for n in fill_in_later(len(strokes), random)]
            if random.random() < 0.2:
                above = _line_above(random.choice(corpus)["strokes"], strokes, random)
            yield from _writing([*above, *strokes], len(above))
    for _ in range(len(material.texts) // 40):
        yield from _writing(drawing(random, random.randint(3, 9)))


def _line_above(other: list[Points], strokes: list[Points], random: Random) -> list[Points]:
    x_height = fit_ruling(strokes).x_height
    scale = x_height / fit_ruling(other[:12]).x_height
    other = [points * scale for points in other]
    box, mine = Box.around(other), Box.around(strokes)
    corner = (
        mine.left - random.uniform(-1, 3) * x_height,
        mine.top - random.uniform(-0.3, 1.5) * x_height,
    )
    return [points + np.subtract(corner, (box.left, box.bottom)) for points in other]


def marked(material: Material, random: Random, sheets: int) -> Iterator[Example]:
    """Many marks and decoys on copies of each sheet, of which a few stay for the next to meet."""
    for _ in range(sheets):
        sheet, hand = material.sheet(random.choice(STYLES), random, fewest_words=2)
        kinds = FORMULA_KINDS if sheet.style == "formula" else (*KINDS, *HARD_KINDS)
        turn = distortion(random, 0.7 if random.random() < 0.08 else 0.15, 0.2)
        if sheet.style in ("print", "joined"):
            yield from _writing([ink.points @ turn for ink in sheet.ink[:25]])
        trials = []
        for trial in range(MARKS_A_SHEET + DECOYS_A_SHEET):
            copy = _first_words(sheet, random)
            if trial < DECOYS_A_SHEET:
                signs = material.signs if random.random() < 0.3 else None
                character = random.choice(signs or material.characters)["strokes"]
                add_decoy(copy, random.choice(("underline", *DECOYS)), character, random)
            else:
                try:
                    Marking(copy, hand, random).draw(random.choice(kinds))
                except NoRoomError:
                    continue
            old = set(sheet.ink)
            wanted = {
                index: ink.shape
                for index, ink in enumerate(copy.ink)
                if ink not in old and ink.shape is not None
            }
            trials += [(copy.ink[: max(wanted) + 1], wanted)] if wanted else []
            if random.random() < 0.04 and copy.lines is sheet.lines:
                sheet = copy
        yield from _on_one_paper(trials, turn)


def _on_one_paper(
    trials: list[tuple[list[Ink], dict[int, Shape]]], turn: Points
) -> Iterator[Example]:
    """Trials begin with the same strokes, which need to be measured only once."""
    paper, written = Paper(), list[Ink]()
    for ink, wanted in sorted(trials, key=lambda trial: min(trial[1])):
        shared = 0
        while shared < min(len(written), *wanted) and written[shared] is ink[shared]:
            shared += 1
        paper.truncate(shared)
        yield from _examples(paper, [stroke.points @ turn for stroke in ink[shared:]], wanted)
        written = ink


def _first_words(sheet: Sheet, random: Random) -> Sheet:
    """A copy to draw on. Now and then it holds nothing but a word or two."""
    if random.random() > 0.08:
        return replace(sheet, ink=list(sheet.ink), boxes=list(sheet.boxes))
    words = sheet.lines[0][: random.choice([1, 1, 2])]
    letters = {letter for word in words for letter in word}
    ink = [stroke for stroke in sheet.ink if stroke.letters & letters]
    return replace(sheet, ink=ink, boxes=list(sheet.boxes), lines=[words], scripts=[])
