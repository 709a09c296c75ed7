"""Lines as the readers leave them, before they are gathered into blocks and numbered."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from inkd.ink import Box, Points, Stroke
from inkd.layout.lines import Line
from inkd.math import Formula
from inkd.reading.scopes import ScopeKind
from inkd.tokens import Token

RunKind: TypeAlias = Literal["text", "citation", "math", "drawing", "unread"]


@dataclass(frozen=True)
class Run:
    """A stretch of one kind within a line. Its tokens name strokes by position in `strokes`."""

    kind: RunKind
    strokes: tuple[Stroke, ...]
    tokens: tuple[Token, ...] = ()
    confidence: float = 1.0
    formula: Formula | None = None
    reason: str | None = None
    """Why it is unread."""
    fault: bool = False
    """It is unread because a reader broke, not because of a limit."""
    underlined: bool = False
    boxed: bool = False
    cells: tuple[tuple["Run", ...], ...] = ()
    """An array between tags has these, row by row, in the place of tokens and a formula."""
    fixed: frozenset[int] = frozenset()
    """The positions of the tokens that the user typed."""

    @property
    def ink(self) -> list[Points]:
        return [stroke.points for stroke in self.strokes]

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)

    @property
    def parts(self) -> list["Run"]:
        """The cells of an array, or else the run itself."""
        return [cell for row in self.cells for cell in row] or [self]

    def strokes_of(self, token: Token) -> list[Stroke]:
        return [self.strokes[index] for index in token.strokes]

    def with_words(self, tokens: Sequence[Token]) -> Self:
        """A run of prose cut down to some of its words."""
        kept = sorted({index for token in tokens for index in token.strokes})
        position = {index: at for at, index in enumerate(kept)}
        return replace(
            self,
            strokes=tuple(self.strokes[index] for index in kept),
            tokens=tuple(
                replace(token, strokes=tuple(position[index] for index in token.strokes))
                for token in tokens
            ),
        )


@dataclass(frozen=True)
class ReadLine:
    place: Line
    strokes: tuple[Stroke, ...]
    runs: tuple[Run, ...]
    marker: str | None = None
    """Its bullet or number, if it begins an item of a list."""
    role: Literal["heading"] | ScopeKind | None = None
    """What an underline, a tag or a gesture has declared it to be."""


@dataclass(frozen=True)
class ReadRow:
    """A line of ink. Tags can cut it into several lines of the document."""

    place: Line
    lines: list[ReadLine]
    frame: Box | None = None
    """The frame round it and other rows."""
