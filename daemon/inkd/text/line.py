"""The reading of one line of prose."""

from dataclasses import dataclass

from inkd.tokens import Token


@dataclass(frozen=True, slots=True)
class Letter:
    """A character other than a space, and where it lies."""

    text: str
    left: float
    right: float
    strokes: tuple[int, ...]
    """In joined-up writing, neighbours share a stroke."""
    token: int
    """Its word's place in the line."""


@dataclass(frozen=True, slots=True)
class TextLine:
    tokens: tuple[Token, ...] = ()
    """Words with their punctuation. Every stroke is in one; in two if it joins them."""
    letters: tuple[Letter, ...] = ()
    confidence: float = 0.0
    """From 0 to 1: how much the ink looks like prose, whatever its length."""

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)
