"""Read a page's strokes in order, and obey those that are marks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from inkd.ink import Page, Points
from inkd.ink.geometry import path_length
from inkd.marks.mark import Mark, Proofread


class Proofreader:
    def __init__(
        self,
        read_text: Callable[[Sequence[Points]], Any] | None = None,
        read_math: Callable[[Sequence[Points]], Any] | None = None,
    ) -> None:
        self._read_text, self._read_math = read_text, read_math

    def proofread(self, page: Page, undone: Collection[str] = ()) -> Proofread:
        boxes = np.array([stroke.box for stroke in page.strokes]).reshape(-1, 4)
        marks, gone = [], set()
        for index, stroke in enumerate(page.strokes):
            box = stroke.box
            if path_length(stroke.points) <= 5 * (box.width + box.height):
                continue
            inside = (boxes[:index, :2] >= box[:2]) & (boxes[:index, 2:] <= box[2:])
            target = tuple(page.strokes[i].id for i in np.flatnonzero(inside.all(axis=1)))
            if target:
                obeyed = stroke.id not in undone
                state: Any = "applied" if obeyed else "undone"
                marks.append(Mark(stroke.id, "delete", (stroke.id,), target, 0.9, state))
                gone |= {stroke.id, *target} if obeyed else set()
        kept = [stroke for stroke in page.strokes if stroke.id not in gone]
        return Proofread(replace(page, strokes=kept) if gone else page, tuple(marks))


def proofread(page: Page, undone: Collection[str] = ()) -> Proofread:
    return Proofreader().proofread(page, undone)
