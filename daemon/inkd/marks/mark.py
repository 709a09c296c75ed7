"""What proofreading reports."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from inkd.ink import Page

Kind: TypeAlias = Literal[
    "insert",
    "insert-start",
    "insert-end",
    "insert-space",
    "delete-space",
    "delete",
    "replace",
    "transpose",
    "move",
]
State: TypeAlias = Literal["applied", "doubtful", "undone", "waiting"]


@dataclass(frozen=True)
class Mark:
    """A proofreading mark. Only an applied one changes the writing.

    The strokes of a doubtful or undone mark stay on the page as ordinary ink, unless they were
    scratched out. Those of a waiting mark are hidden until the rest of it comes.
    """

    id: str
    """The id of its first stroke."""
    kind: Kind
    strokes: tuple[str, ...]
    target: tuple[str, ...]
    """The ink that it removes or moves, or that borders the gap at which it points."""
    confidence: float
    state: State
    inserted: tuple[str, ...] = ()
    """The new ink of an insertion or a replacement."""


@dataclass(frozen=True)
class Proofread:
    corrected: Page
    """The page as if written cleanly. It is the very same page where no mark applies."""
    marks: tuple[Mark, ...] = ()
