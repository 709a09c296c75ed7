"""What every reader returns: tokens that know their strokes, and messages that point at ink.

Strokes are named by their position in the sequence that the reader was given.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Alternative:
    """One possible label, with a probability between 0 and 1."""

    text: str
    confidence: float


@dataclass(frozen=True, slots=True)
class Token:
    """A word of prose, or a symbol of a formula as LaTeX."""

    text: str
    strokes: tuple[int, ...]
    confidence: float
    alternatives: tuple[Alternative, ...] = ()  # the runners-up, best first


@dataclass(frozen=True, slots=True)
class Message:
    """A remark on a reading. It never blocks or alters the output."""

    rule: str
    severity: Literal["warning", "error"]
    text: str
    strokes: tuple[int, ...]
