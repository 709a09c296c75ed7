"""Explicit control: what written tags and corner gestures declare about the ink between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

ScopeKind: TypeAlias = Literal[
    "section", "equation", "display", "item", "math", "citation", "array"
]
WITHIN_A_LINE = ("math", "citation", "array")


@dataclass(eq=False)
class Scope:
    kind: ScopeKind
    contents: list[int]
    signs: list[int] = field(default_factory=list)
    """The strokes of its tags, corners and separators, which are not read."""
    cells: list[list[list[int]]] = field(default_factory=list)
    """The contents of an array, by row and column."""


class Scopes:
    """For each stroke, the innermost scope that makes a block, and the one within a line."""

    def __init__(self, scopes: Iterable[Scope]) -> None:
        self.blocks: dict[int, Scope] = {}
        self.spans: dict[int, Scope] = {}
        self.signs: set[int] = set()
        self._signs_by_first: dict[int, list[int]] = {}
        scopes = sorted(scopes, key=lambda scope: -len(scope.contents))
        for scope in scopes:
            self.signs.update(scope.signs)
        for scope in scopes:
            contents = [index for index in scope.contents if index not in self.signs]
            table = self.spans if scope.kind in WITHIN_A_LINE else self.blocks
            # What stands inside an array is a cell of it, whatever else it is declared to be.
            table.update({i: scope for i in contents if i not in table or not table[i].cells})
            for first in contents[:1]:
                self._signs_by_first.setdefault(first, []).extend(scope.signs)

    def signs_of(self, indices: Sequence[int]) -> list[int]:
        """The signs of the scopes that begin among these strokes."""
        return [sign for index in indices for sign in self._signs_by_first.get(index, ())]
