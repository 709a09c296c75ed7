"""A writer's symbol lessons, arranged for recall.

Fuzzy ARTMAP, on the network's embedding, names the labels whose lessons some ink is near. DTW and
a map of slopes give second opinions. How much each clue counts is fitted by training.symbols.blend.
"""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.symbols import shape
from inkd.symbols.lessons import Lesson, Views
from inkd.symbols.native import Floats, FuzzyArtmap, Templates
from inkd.symbols.network import frequencies, labels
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
OTHER_SIZE = 0.7
"""The log of a ratio of sizes beyond which all count alike."""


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
    other_size: float
    other_proportions: float
    outside_box: float
    embedding_distance: float
    embedding_distance_to_mean: float
    rival_distance: float
    scatter_of_lessons: float
    warped_distance: float
    slope_distance: float
    slope_distance_to_mean: float
    same_confusions: float
    lessons: float
    commonness: float
    commonness_of_lessons: float
    commonness_of_label: float
    reader_doubt: float
    chance_by_reader: float
    chance_by_network: float
    chance_in_lessons: float


class Recall(NamedTuple):
    label: str
    case: Case
    clues: Clues


def _log(distance: float) -> float:
    return math.log(max(distance, 0) + 0.03)


def _log_chance(chance: float) -> float:
    return math.log(chance + LEAST_CHANCE)


def _log_chord(cosine: float) -> float:
    return _log(math.sqrt(abs(2 - 2 * cosine)))


def _inputs(embeddings: Floats) -> Floats:
    return 0.5 + GAIN * embeddings


class Memory:
    def __init__(self) -> None:
        self._classes = {label: number for number, label in enumerate(labels())}
        self._frequencies = frequencies()
        self._lessons: tuple[Lesson, ...] = ()

    def _clear(self, like: Views) -> None:
        self._embeddings: Floats = np.empty((0, *like.embedding.shape), np.float32)
        self._traces: Floats = np.empty((0, *like.trace.shape), np.float32)
        self._owners: NDArray[np.intp] = np.empty(0, np.intp)
        self._artmap = FuzzyArtmap(len(like.embedding), VIGILANCE, CHOICE)
        self._names: dict[str, int] = {}

    def hold(self, lessons: tuple[Lesson, ...]) -> None:
        """Hold just these, at least one. ARTMAP starts afresh only if one has to be forgotten."""
        if lessons is self._lessons:
            return
        known = len(self._lessons)
        if not known or lessons[:known] != self._lessons:
            known = 0
            self._clear(lessons[0].views)
        if new := lessons[known:]:
            embeddings = np.array([one.views.embedding for one in new])
            owners = [self._names.setdefault(one.label, len(self._names)) for one in new]
            self._artmap.learn(_inputs(embeddings), owners)
            self._embeddings = np.concatenate([self._embeddings, embeddings])
            self._traces = np.concatenate([self._traces, [one.views.trace for one in new]])
            self._owners = np.concatenate([self._owners, owners])
            self._templates = Templates(self._traces, shape.BAND)
        self._lessons = lessons

    def label_of_copy(self, seen: Views) -> str | None:
        """The label of the latest lesson that was this very ink."""
        alike = np.flatnonzero(self._embeddings @ seen.embedding > 1 - 100 * SAME_INK)
        if not len(alike):
            return None
        copies = alike[self._templates.distances(seen.trace)[alike] < SAME_INK]
        return self._lessons[copies[-1]].label if len(copies) else None

    def recall(self, seen: Views, prior: Sequence[Alternative], alone: bool) -> list[Recall]:
        """The labels that the ink may be by the lessons, given what a reader made of it."""
        cosines = self._embeddings @ seen.embedding
        if cosines.max() < LEAST_COSINE:
            return []
        (categories,), (choices,) = self._artmap.choose(_inputs(seen.embedding[None]), RECALLED)
        warped, width = self._templates.distances(seen.trace), len(seen.embedding)
        by_reader = {guess.text: guess.confidence for guess in prior}
        found: dict[int, Recall] = {}
        for category, choice in zip(categories, choices, strict=True):
            owner, box = self._artmap.labels[category], float(self._artmap.sizes[category])
            members = np.flatnonzero(self._owners == owner)
            nearest = members[np.argsort(-cosines[members])[:WITNESSES]]
            if owner in found or cosines[nearest[0]] < LEAST_COSINE:
                continue
            label = self._lessons[nearest[0]].label
            witnesses = [self._lessons[index].views for index in nearest]
            slopes = np.array([one.slopes for one in witnesses])
            mean = slopes.sum(axis=0)
            agreement = float(np.linalg.norm(self._embeddings[nearest].sum(axis=0))) / len(nearest)
            their_chances = np.sum([one.chances for one in witnesses], axis=0) / len(witnesses)
            case, number = self._case(label, their_chances)
            known = case != Case.INTRODUCE
            # Only a symbol that stands alone comes in the size in which it was written.
            sizes = [abs(math.log(one.size / seen.size)) for one in witnesses]
            clues = Clues(
                constant=1,
                box_size=10 * (1 - box / width),
                other_stroke_count=min(2, *(abs(len(w.ink) - len(seen.ink)) for w in witnesses)),
                other_size=min(OTHER_SIZE, *sizes) if alone and known else 0,
                other_proportions=min(abs(w.proportions - seen.proportions) for w in witnesses),
                outside_box=_log(10 * (box - choice * (CHOICE + box)) / width),
                embedding_distance=_log_chord(cosines[nearest[0]]),
                embedding_distance_to_mean=_log_chord(cosines[nearest].mean() / agreement),
                rival_distance=_log_chord(cosines[self._owners != owner].max(initial=LEAST_COSINE)),
                scatter_of_lessons=_log(1 - agreement),
                warped_distance=_log(warped[members].min()),
                slope_distance=_log(1 - (slopes @ seen.slopes).max()),
                slope_distance_to_mean=_log(1 - mean @ seen.slopes / np.linalg.norm(mean)),
                same_confusions=_log(np.sqrt(their_chances * seen.chances).sum()),
                lessons=math.log(min(len(members), 8)),
                commonness=_log_chance(float(seen.chances @ self._frequencies)),
                commonness_of_lessons=_log_chance(their_chances @ self._frequencies),
                commonness_of_label=_log_chance(self._frequencies[number] * known),
                reader_doubt=_log(1 - max(by_reader.values(), default=0)),
                chance_by_reader=_log_chance(by_reader.get(label, 0) * known),
                chance_by_network=_log_chance(seen.chances[number] * known),
                chance_in_lessons=_log_chance(their_chances[number] * known),
            )
            found[owner] = Recall(label, case, clues)
        return list(found.values())

    def _case(self, label: str, chances: Floats) -> tuple[Case, int]:
        """Also gives the label's number in the network, where that counts."""
        number = self._classes.get(label)
        if number is None or (len(label) > 1 and self._frequencies[number] < RARE):
            return Case.INTRODUCE, 0
        return Case.TIP if chances[number] > OVERLOOKED else Case.OVERRULE, number
