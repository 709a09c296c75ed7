"""What inkd has learnt of one writer's hand, and its vote beside the networks'."""

import math
import threading
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from inkd.ink import Points
from inkd.symbols.arrays import load_arrays, shipped
from inkd.symbols.engines import load_engine
from inkd.symbols.gaps import Gaps
from inkd.symbols.lessons import Kind, Lesson, Views
from inkd.symbols.memory import Memory
from inkd.symbols.native import Floats
from inkd.tokens import Alternative

SUREST = 12.0
"""The most log-odds that lessons can have. The very ink of a lesson always has them."""


@cache
def _weights() -> Floats:
    """Of the clues: [in context or alone, case, clue]."""
    return load_arrays(shipped("personal"))["weights"]


class PersonalModel:
    """One example counts at once, and no lesson displaces another. Safe to use from any thread.

    Nothing is derived from a lesson's ink until a reader first asks for advice.
    """

    def __init__(self) -> None:
        self.symbols: tuple[Lesson, ...] = ()
        self.words: tuple[Lesson, ...] = ()
        """Corrected prose, which the text reader adapts to."""
        self.gaps: Gaps | None = None
        self.revision = 0
        """Grows with every change."""
        self._memory: Memory | None = None
        self._lock = threading.RLock()

    def __len__(self) -> int:
        return len(self.symbols) + len(self.words)

    def __bool__(self) -> bool:
        return bool(len(self) or self.gaps)

    def replace(self, lessons: Iterable[Lesson], gaps: Gaps | None = None) -> None:
        lessons = tuple(lessons)
        with self._lock:
            self.symbols = tuple(lesson for lesson in lessons if lesson.kind == "symbol")
            self.words = tuple(lesson for lesson in lessons if lesson.kind == "word")
            self.gaps = gaps
            self.revision += 1

    def learn(self, label: str, strokes: Sequence[Points], kind: Kind = "symbol") -> None:
        """Learn for as long as this object lives. A profile is what keeps lessons."""
        if not any(map(len, strokes)):
            raise ValueError("a lesson needs ink")
        with self._lock:
            lesson = Lesson(label, tuple(strokes), kind)
            self.replace((*self.symbols, *self.words, lesson), self.gaps)

    def advise(
        self, strokes: Sequence[Points], prior: Sequence[Alternative], *, alone: bool = False
    ) -> list[Alternative]:
        """A reader's guesses for one symbol, blended with the lessons' vote; best first.

        A guess that was made `alone`, with no formula or line around the symbol, counts for less.
        """
        if not (lessons_say := self._log_odds(strokes, prior, alone)):
            return list(prior)
        votes, total = {guess.text: guess.confidence for guess in prior}, 1.0
        for label, log_odds in lessons_say.items():
            votes[label] = votes.get(label, 0) + math.exp(log_odds)
            total += math.exp(log_odds)
        ranked = sorted(votes.items(), key=lambda vote: -vote[1])
        return [Alternative(label, vote / total) for label, vote in ranked]

    def recognises(self, strokes: Sequence[Points]) -> bool:
        """Whether the ink is likelier a symbol of the lessons than whatever the network sees."""
        lessons_say = self._log_odds(strokes, load_engine().classify(strokes), alone=True)
        return max(lessons_say.values(), default=0) > 0

    def _log_odds(
        self, strokes: Sequence[Points], prior: Sequence[Alternative], alone: bool
    ) -> dict[str, float]:
        with self._lock:
            if not self.symbols or not any(map(len, strokes)):
                return {}
            self._memory = self._memory or Memory()
            self._memory.hold(self.symbols)
            seen = Views(strokes)
            if copied := self._memory.label_of_copy(seen):
                return {copied: SUREST}
            weights = _weights()[int(alone)]
            return {
                label: min(float(weights[case] @ np.array(clues)), SUREST)
                for label, case, clues in self._memory.recall(seen, prior, alone)
            }
