"""Labelled ink that can be moved about. The baseline is y = 0, and an x-height is 1."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, Points
from inkd.layout.roles import Role

NO_SYMBOL = -100
"""The label that torch's cross entropy passes over."""


@dataclass(frozen=True)
class Piece:
    paths: Points
    """Of the shape (strokes, samples, 2), in writing order."""
    labels: NDArray[np.int64]
    """For each stroke: its role, the symbol that it is part of, and its line."""

    @classmethod
    def of(cls, paths: Points, role: Role, symbol: int = NO_SYMBOL) -> Self:
        return cls(paths, np.array([[role, symbol, 0]] * len(paths), dtype=np.int64))

    @cached_property
    def box(self) -> Box:
        x, y = self.paths[..., 0], self.paths[..., 1]
        return Box(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    def placed(self, x: float = 0, y: float = 0, wider: float = 1, taller: float = 1) -> Self:
        """Scaled about the origin, and then moved."""
        moved = replace(self, paths=self.paths * (wider, taller) + (x, y))
        left, top, right, bottom = self.box
        moved.__dict__["box"] = Box(
            left * wider + x, top * taller + y, right * wider + x, bottom * taller + y
        )
        return moved

    def scaled(self, factor: float) -> Self:
        return self.placed(0, 0, factor, factor)

    def fitted(self, box: Box) -> Self:
        own = self.box
        wider, taller = box.width / (own.width + 1e-3), box.height / (own.height + 1e-3)
        return self.placed(box.left - own.left * wider, box.top - own.top * taller, wider, taller)

    def turned(self, angle: float, slant: float = 0.0) -> Self:
        cos, sin = np.cos(angle), np.sin(angle)
        matrix = np.array([[1, 0], [-slant, 1]]) @ np.array([[cos, sin], [-sin, cos]])
        return replace(self, paths=(self.paths.reshape(-1, 2) @ matrix).reshape(self.paths.shape))

    def as_role(self, role: Role) -> Self:
        return replace(self, labels=self.labels * (0, 1, 1) + (role, 0, 0))

    def as_line(self, number: int) -> Self:
        return replace(self, labels=self.labels * (1, 1, 0) + (0, 0, number))

    def picked(self, order: NDArray[np.int64]) -> Self:
        return replace(self, paths=self.paths[order], labels=self.labels[order])


def joined(pieces: Sequence[Piece]) -> Piece:
    return Piece(
        np.concatenate([piece.paths for piece in pieces]),
        np.concatenate([piece.labels for piece in pieces]),
    )


def in_a_row(pieces: Sequence[Piece], gaps: Sequence[float]) -> Piece:
    """Side by side from x = 0, with each gap after its piece."""
    row, x = [], 0.0
    for piece, gap in zip(pieces, gaps, strict=True):
        row.append(piece.placed(x - piece.box.left))
        x += piece.box.width + gap
    return joined(row)
