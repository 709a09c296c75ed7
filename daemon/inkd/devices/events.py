"""What every protocol turns its bytes into."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

MM_PER_INCH = 25.4


class Sample(NamedTuple):
    """The tip touches the paper here. The first sample after a PenUp opens a stroke."""

    x: float
    y: float
    time: float
    """Seconds since 1970."""
    pressure: float | None = None
    sheet: str | None = None
    """The address of the dot paper."""
    eraser: bool = False


@dataclass(frozen=True)
class PenUp:
    """Harmless when the pen is up already."""


@dataclass(frozen=True)
class PageButton:
    """The writer asks for a new page."""


@dataclass(frozen=True)
class Battery:
    percent: int


@dataclass(frozen=True)
class Reply:
    """Bytes that the device waits for."""

    data: bytes


Event: TypeAlias = Sample | PenUp | PageButton | Battery | Reply
