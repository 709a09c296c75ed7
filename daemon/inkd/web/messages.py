"""What a client may send on the WebSocket."""

from datetime import UTC, datetime
from typing import Annotated, TypeAlias

import msgspec
import numpy as np
from msgspec import Meta

from inkd.ink import Stroke
from inkd.ink.stroke import FARTHEST_MM
from inkd.web import limits

Coordinate: TypeAlias = Annotated[float, Meta(ge=-FARTHEST_MM, le=FARTHEST_MM)]
Polyline: TypeAlias = Annotated[
    list[tuple[Coordinate, Coordinate]], Meta(max_length=limits.STROKE_POINTS)
]
Milliseconds: TypeAlias = Annotated[int, Meta(ge=0, le=10**14)]
Name: TypeAlias = Annotated[str, Meta(max_length=200)]


class Ping(msgspec.Struct, tag="ping"):
    active: bool = False
    """Someone has touched the page since the last ping."""


class Watch(msgspec.Struct, tag="watch"):
    """Send me this page's reading, now and whenever it changes."""

    page: Name | None


class Pen(msgspec.Struct, tag="pen"):
    """An unfinished stroke, from its point `first` on. No points at all withdraw it."""

    pen: Name
    first: Annotated[int, Meta(ge=0, le=limits.STROKE_POINTS)]
    points: Polyline
    page: Name | None = None


class Written(msgspec.Struct, tag="stroke"):
    """A finished stroke. Its `key` comes back in the receipt."""

    key: Name
    start: Milliseconds
    points: Polyline
    page: Name | None = None
    offsets: list[Milliseconds] | None = None
    pressure: list[Annotated[float, Meta(ge=0, le=1)]] | None = None

    def stroke(self) -> Stroke:
        """Raises ValueError for what no pen could have made."""
        return Stroke(
            np.array(self.points),
            datetime.fromtimestamp(self.start / 1000, UTC).astimezone(),
            None if self.offsets is None else np.array(self.offsets) / 1000,
            None if self.pressure is None else np.array(self.pressure),
        )


class Keyed(msgspec.Struct):
    """As much of a faulty message as its sender needs to tell which one was refused."""

    key: Name | None = None


Incoming: TypeAlias = Ping | Watch | Pen | Written
