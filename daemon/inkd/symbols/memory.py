"""A writer's symbol lessons, arranged for recall.

Fuzzy ARTMAP, on the network's embedding, names the labels whose lessons some ink is near. DTW and
a map of slopes give second opinions. How much each clue counts is fitted by training.symbols.blend.
"""

import math
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from inkd.symbols import shape
from inkd.symbols.lessons import Lesson, Views
from inkd.symbols.native import Floats, FuzzyArtmap, Templates
from inkd.symbols.network import labels
from inkd.tokens import Alternative

VIGILANCE = 0.8
CHOICE = 1e-3
GAIN = 2.0
"""Spreads the embedding's small components over ARTMAP's range."""
RECALLED = 6
"""Categories whose labels are looked at more closely."""
LEAST_COSINE = 0.45
WITNESSES = 3
"""The lessons of a label that speak for it: those nearest to the ink."""
RARE = 1e-3
"""A command with a smaller share of all symbols is one that the network hardly expects."""
LEAST_CHANCE = 1e-4
OVERLOOKED = 2e-3
"""With a smaller chance, the network does not see a label in its lessons."""
SAME_INK = 1e-5


class Case(IntEnum):
    """What a label's lessons have to do, which decides how their clues are weighed."""

    TIP = 0  # tip the balance towards a label that the network sees in them as well
    OVERRULE = 1  # stand for an everyday label that it does not see in them
    INTRODUCE = 2  # bring in a rare or unknown label


class Clues(NamedTuple):
    """All but the first three are logarithms."""

    constant: float
    box_size: float
    other_stroke_count: float
    outside_box: float
    embedding_distance: float
    warped_distance: float
    slope_distance: float
    slope_distance_to_mean: float
    same_confusions: float
    lessons: float
    commonness: float
    reader_doubt: float
    chance_by_reader: float
    chance_in_lessons: float


class Recall(NamedTuple):
    label: str
    case: Case
    clues: Clues


def _log(distance: float) -> float:
    return math.log(max(distance, 0) + 0.03)


def _inputs(embeddings: Floats) -> Floats:
    return 0.5 + GAIN * embeddings


class Memory:
    """`frequencies` are the labels' shares of all symbols in ordinary formulas."""

    def __init__(self, frequencies: Mapping[str, float]) -> None:
        self._classes = {label: number for number, label in enumerate(labels())}
        self._frequencies = np.array([frequencies.get(label, 0) for label in labels()])
        self._lessons: tuple[Lesson, ...] = ()
        self._names: dict[str, int] = {}

    def hold(self, lessons: tuple[Lesson, ...]) -> None:
        """Hold just these, at least one. ARTMAP starts afresh only if one has to be forgotten."""
        if lessons is self._lessons:
            return
        views = [lesson.views for lesson in lessons]
        self._embeddings = np.array([one.embedding for one in views])
        self._templates = Templates(np.array([one.trace for one in views]), shape.BAND)
        known = len(self._lessons)
        if not known or lessons[:known] != self._lessons:
            known, self._names = 0, {}
            self._artmap = FuzzyArtmap(self._embeddings.shape[1], VIGILANCE, CHOICE)
        names = self._names
        self._owners = np.array([names.setdefault(one.label, len(names)) for one in lessons])
        self._artmap.learn(_inputs(self._embeddings[known:]), self._owners[known:])
        self._lessons = lessons

    def label_of_copy(self, seen: Views) -> str | None:
        """The label of the latest lesson that was this very ink."""
        alike = np.flatnonzero(self._embeddings @ seen.embedding > 1 - 100 * SAME_INK)
        if not len(alike):
            return None
        copies = alike[self._templates.distances(seen.trace)[alike] < SAME_INK]
        return self._lessons[copies[-1]].label if len(copies) else None

    def recall(self, seen: Views, prior: Sequence[Alternative]) -> list[Recall]:
        """The labels that the ink may be by the lessons, given what a reader made of it."""
        cosines = self._embeddings @ seen.embedding
        if cosines.max() < LEAST_COSINE:
            return []
        (categories,), (choices,) = self._artmap.choose(_inputs(seen.embedding[None]), RECALLED)
        warped, width = self._templates.distances(seen.trace), len(seen.embedding)
        chances = {guess.text: guess.confidence for guess in prior}
        found: dict[int, Recall] = {}
        for category, choice in zip(categories, choices, strict=True):
            owner, size = self._artmap.labels[category], float(self._artmap.sizes[category])
            members = np.flatnonzero(self._owners == owner)
            nearest = members[np.argsort(-cosines[members])[:WITNESSES]]
            if owner in found or cosines[nearest[0]] < LEAST_COSINE:
                continue
            label = self._lessons[nearest[0]].label
            witnesses = [self._lessons[index].views for index in nearest]
            slopes = np.array([one.slopes for one in witnesses])
            mean = slopes.sum(axis=0)
            their_chances = np.sum([one.chances for one in witnesses], axis=0) / len(witnesses)
            case, chance = self._case(label, their_chances)
            by_reader = 0 if case == Case.INTRODUCE else chances.get(label, 0)
            clues = Clues(
                constant=1,
                box_size=10 * (1 - size / width),
                other_stroke_count=min(2, *(abs(len(w.ink) - len(seen.ink)) for w in witnesses)),
                outside_box=_log(10 * (size - choice * (CHOICE + size)) / width),
                embedding_distance=_log(math.sqrt(abs(2 - 2 * cosines[nearest[0]]))),
                warped_distance=_log(warped[members].min()),
                slope_distance=_log(1 - (slopes @ seen.slopes).max()),
                slope_distance_to_mean=_log(1 - mean @ seen.slopes / np.linalg.norm(mean)),
                same_confusions=_log(np.sqrt(their_chances * seen.chances).sum()),
                lessons=math.log(min(len(members), 8)),
                commonness=math.log(seen.chances @ self._frequencies + LEAST_CHANCE),
                reader_doubt=_log(1 - max(chances.values(), default=0)),
                chance_by_reader=math.log(by_reader + LEAST_CHANCE),
                chance_in_lessons=math.log(chance + LEAST_CHANCE),
            )
            found[owner] = Recall(label, case, clues)
        return list(found.values())

    def _case(self, label: str, chances: Floats) -> tuple[Case, float]:
        """Also gives the network's chance for the label in its lessons, where that counts."""
        number = self._classes.get(label)
        if number is None or (len(label) > 1 and self._frequencies[number] < RARE):
            return Case.INTRODUCE, 0
        return Case.TIP if chances[number] > OVERLOOKED else Case.OVERRULE, float(chances[number])
