"""What the journal holds. These fields are a stored format, encoded as MessagePack."""

from datetime import datetime
from typing import Self, TypeAlias

import msgspec
import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke
from inkd.reading.fixes import Fix


class Written(msgspec.Struct, frozen=True, tag="stroke"):
    """A stroke, exactly as it came. Arrays are little-endian doubles."""

    id: str
    start: str
    start_made_up: bool
    points: bytes
    offsets: bytes | None
    pressure: bytes | None

    @classmethod
    def of(cls, stroke: Stroke) -> Self:
        if stroke.start is None:
            raise ValueError("only a stroke with a time can be journalled")
        return cls(
            stroke.id,
            stroke.start.isoformat(),
            stroke.start_made_up,
            _pack(stroke.points),
            None if stroke.offsets is None else _pack(stroke.offsets),
            None if stroke.pressure is None else _pack(stroke.pressure),
        )

    def stroke(self) -> Stroke:
        return Stroke(
            np.frombuffer(self.points, "<f8").reshape(-1, 2),
            datetime.fromisoformat(self.start),
            None if self.offsets is None else np.frombuffer(self.offsets, "<f8"),
            None if self.pressure is None else np.frombuffer(self.pressure, "<f8"),
            self.start_made_up,
            self.id,
        )


class Erased(msgspec.Struct, frozen=True, tag="erased"):
    """An eraser went over these strokes. They stay in the journal, and leave the page."""

    strokes: tuple[str, ...]


class Undone(msgspec.Struct, frozen=True, tag="undone"):
    """The fix or the erasure with this entry number no longer counts."""

    entry: int


class Ended(msgspec.Struct, frozen=True, tag="ended"):
    """The device's next stroke belongs on a new page."""


class Renamed(msgspec.Struct, frozen=True, tag="renamed"):
    notebook: str
    name: str


Change: TypeAlias = Fix | Erased
"""What can be undone."""
Note: TypeAlias = Change | Undone | Ended | Renamed
Entry: TypeAlias = Written | Note

encode_entry = msgspec.msgpack.encode
decode_entry = msgspec.msgpack.Decoder(Entry).decode


def _pack(values: NDArray[np.float64]) -> bytes:
    return values.astype("<f8").tobytes()
