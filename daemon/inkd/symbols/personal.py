"""What inkd has learnt of one writer's hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from inkd.ink import Points
from inkd.symbols import shape
from inkd.symbols.gaps import Gaps
from inkd.symbols.native import Floats, Templates
from inkd.tokens import Alternative

Kind: TypeAlias = Literal["symbol", "word"]

REACH = 0.8


@dataclass(frozen=True, eq=False)
class Lesson:
    """Ink, and what its writer says that it reads."""

    label: str
    strokes: tuple[Points, ...]
    kind: Kind = "symbol"

    @cached_property
    def trace(self) -> Floats:
        return shape.trace(shape.outline(shape.normalised(self.strokes)))


class PersonalModel:
    def __init__(self) -> None:
        self.revision = 0
        self.gaps: Gaps | None = None
        self.replace(())

    def __len__(self) -> int:
        return len(self._symbols) + len(self.words)

    def replace(self, lessons: Iterable[Lesson], gaps: Gaps | None = None) -> None:
        lessons = tuple(lessons)
        self._symbols = tuple(lesson for lesson in lessons if lesson.kind == "symbol")
        self.words = tuple(lesson for lesson in lessons if lesson.kind == "word")
        self.stroke_counts = sorted({len(lesson.strokes) for lesson in self._symbols})
        self.gaps = gaps
        self.revision += 1

    def learn(self, label: str, strokes: Sequence[Points], kind: Kind = "symbol") -> None:
        self.replace((*self._symbols, *self.words, Lesson(label, tuple(strokes), kind)), self.gaps)

    def recognises(self, strokes: Sequence[Points]) -> Alternative | None:
        if not (lessons := self._symbols) or not (ink := shape.normalised(strokes)):
            return None
        templates = Templates(np.stack([lesson.trace for lesson in lessons]), shape.BAND)
        (index,), (distance,) = templates.nearest(shape.trace(shape.outline(ink)))
        if distance > REACH:
            return None
        return Alternative(lessons[index].label, float(1 - distance / REACH / 2))

    def advise(self, strokes: Sequence[Points], prior: Sequence[Alternative]) -> list[Alternative]:
        if not (own := self.recognises(strokes)):
            return list(prior)
        votes = {guess.text: guess.confidence * (1 - own.confidence) for guess in prior}
        votes[own.text] = votes.get(own.text, 0) + own.confidence
        return [Alternative(*vote) for vote in sorted(votes.items(), key=lambda vote: -vote[1])]
