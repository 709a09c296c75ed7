"""The corpora as a source of marked sheets."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import numpy as np

from inkd.ink import Points
from training.corpora import Record, records
from training.marks.hands import Hand, hands
from training.marks.marking import FORMULA_KINDS, Marking, NoRoomError
from training.marks.sheet import Sheet, formula, phrase, prose

STYLES = ("words", "words", "print", "print", "joined", "phrase", "formula", "formula")


@dataclass
class Material:
    texts: list[Record]
    characters: list[Record]
    formulas: list[Record]
    signs: list[Record] = field(default_factory=list)
    """Rarer symbols, many of which are struck through by their own last stroke."""
    guess_letters: bool = False
    hands: dict[str, list[Hand]] = field(init=False)

    def __post_init__(self) -> None:
        self.hands = hands(self.texts, self.characters, self.guess_letters)
        self._phrases = [record for record in self.texts if record["text"].count(" ") > 1]
        self._sheets: dict[str, Sheet | None] = {}

    @classmethod
    def load(cls, folder: Path, part: str) -> "Material":
        """`part` is train or dev."""
        return cls(
            list(records(folder, f"text-{part}")),
            list(records(folder, f"chars-{part}")),
            list(records(folder, f"math-{part}")),
            list(records(folder, "symbols", 3)) if part == "train" else [],
            guess_letters=part == "train",
        )

    def sheet(self, style: str, random: Random, fewest_words: int = 3) -> tuple[Sheet, Hand]:
        """An unmarked sheet, and the hand in which to correct it."""
        if style in self.hands:
            hand = random.choice(self.hands[style])
            return prose(hand, random, random.choice([1, 1, 2, 3]), fewest_words), hand
        pool, cut = (self._phrases, phrase) if style == "phrase" else (self.formulas, formula)
        while not (sheet := self._cut(random.choice(pool), cut)) or len(sheet.lines[0]) < 3:
            pass
        return deepcopy(sheet), random.choice(self.hands["print"])

    def marked(self, kind: str, random: Random, fewest_words: int = 3) -> tuple[Marking, int]:
        """A sheet with one mark, and the position of that mark's first stroke."""
        while True:
            style = random.choice(STYLES)
            if style == "formula" and kind not in FORMULA_KINDS:
                continue
            sheet, hand = self.sheet(style, random, fewest_words)
            letters = len(sheet.boxes)
            for _ in range(3):
                with suppress(NoRoomError):
                    marking = Marking(sheet, hand, random)
                    return marking, marking.draw(kind)
                del sheet.boxes[letters:]

    def _cut(self, record: Record, cut: Callable[[Record], Sheet | None]) -> Sheet | None:
        if record["id"] not in self._sheets:
            self._sheets[record["id"]] = cut(record)
        return self._sheets[record["id"]]


def distortion(random: Random, turn: float, stretch: float = 0.0) -> Points:
    """A matrix that sets the paper askew by up to `turn` radians, and widens or narrows it."""
    angle = random.triangular(-turn, turn)
    wider = 1 + random.triangular(-stretch, stretch)
    return np.array(
        [[wider * np.cos(angle), wider * np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    )
