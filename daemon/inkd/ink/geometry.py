"""Measurements on bare polylines."""

from collections.abc import Iterable
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Points: TypeAlias = NDArray[np.float64]
"""A polyline of shape (n, 2), with n >= 1."""


class Box(NamedTuple):
    """An upright rectangle. `top` is the smaller y."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, polylines: Iterable[Points]) -> Self:
        x, y = np.concatenate(list(polylines)).T  # numpy is slow along the long axis of (n, 2)
        return cls(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def union(self, other: "Box") -> "Box":
        return Box(
            min(self.left, other.left),
            min(self.top, other.top),
            max(self.right, other.right),
            max(self.bottom, other.bottom),
        )


def distances_along(points: Points) -> NDArray[np.float64]:
    """How far the pen has travelled at each point."""
    along = np.zeros(len(points))
    np.cumsum(np.hypot(*np.diff(points, axis=0).T), out=along[1:])
    return along


def path_length(points: Points) -> float:
    return float(distances_along(points)[-1])


def resample(points: Points, count: int) -> Points:
    """`count` points at equal distances along the path, which forgets speed and sampling rate."""
    along = distances_along(points)
    at = np.linspace(0.0, along[-1], count)
    return np.stack([np.interp(at, along, points[:, axis]) for axis in (0, 1)], axis=1)
