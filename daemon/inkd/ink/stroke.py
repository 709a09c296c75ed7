"""One trace of the pen, from touching the paper to leaving it."""

import hashlib
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from inkd.ink.geometry import Box, Points

FARTHEST_MM = 1e9
"""Beyond any paper in any unit, and small enough that squares and sums stay exact."""


@dataclass(frozen=True, eq=False)
class Stroke:
    """Immutable ink. Raises ValueError for points that no pen could have made."""

    points: Points
    start: datetime | None = None
    """When the pen came down, with a zone. A Page makes one up where there is none."""
    offsets: NDArray[np.float64] | None = None
    """Seconds after `start`, for each point."""
    pressure: NDArray[np.float64] | None = None
    """From 0 to 1, for each point."""
    start_made_up: bool = False
    id: str = ""
    """Stays the same when the stroke is moved. By default it is the `shape_digest`."""

    def __post_init__(self) -> None:
        points = np.asarray(self.points, dtype=np.float64)
        if points.ndim != 2 or points.shape[1] != 2 or not len(points):
            raise ValueError("a stroke needs at least one point of x and y")
        if not (np.abs(points) <= FARTHEST_MM).all():
            raise ValueError("a stroke has a coordinate that is not a number, or is absurdly large")
        if self.start is not None and self.start.utcoffset() is None:
            raise ValueError("a stroke's time needs a zone")
        object.__setattr__(self, "points", points)
        for name in ("offsets", "pressure"):
            if (given := getattr(self, name)) is not None:
                values = np.asarray(given, dtype=np.float64)
                if values.shape != (len(points),) or not np.isfinite(values).all():
                    raise ValueError(f"a stroke's {name} must hold one number for each point")
                object.__setattr__(self, name, values)
        if not self.id:
            object.__setattr__(self, "id", self.shape_digest)

    @cached_property
    def shape_digest(self) -> str:
        """Equal for strokes that lie on the same points, to a tenth of a micrometre."""
        grid = np.rint(self.points * 1e4).astype("<i8")
        return hashlib.blake2b(grid.tobytes(), digest_size=6).hexdigest()

    @cached_property
    def box(self) -> Box:
        return Box.around([self.points])

    def moved_to(self, points: Points) -> Self:
        """The same stroke, with its identity and times, on other points."""
        return replace(self, points=points)

    def piece(self, first: int, stop: int) -> Self:
        """The points `first` to `stop` - 1, as a stroke whose id still names its source."""
        part = slice(first, stop)
        return replace(
            self,
            points=self.points[part],
            offsets=None if self.offsets is None else self.offsets[part],
            pressure=None if self.pressure is None else self.pressure[part],
            id=f"{self.id}:{first}",
        )


def source_id(stroke_id: str) -> str:
    """The id of the stroke as it was written, given its own or that of a piece of it."""
    return stroke_id.partition(":")[0]
