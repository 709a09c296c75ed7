"""What a profile holds, as it is stored and as it is exported."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self, TypeAlias

import msgspec
import numpy as np

from inkd.errors import InkdError
from inkd.ink import Points
from inkd.ink.geometry import resample
from inkd.symbols.gaps import Gaps
from inkd.symbols.lessons import Kind, Lesson
from inkd.symbols.shape import LARGEST, normalised, size_of

VERSION = 1
MOST_STROKES = 64
MOST_POINTS = 1024
LONGEST_LABEL = 200
GRID = 30_000
"""Steps along the longer side of a lesson's ink."""

Name: TypeAlias = Annotated[str, msgspec.Meta(min_length=1, max_length=10_000)]


class LessonEntry(msgspec.Struct, frozen=True, tag="lesson"):
    source: Name
    kind: Kind
    label: str
    strokes: tuple[bytes, ...]
    """Each holds x, y, x, y, ... as little-endian 16-bit integers."""
    size: Annotated[float, msgspec.Meta(gt=0, le=LARGEST)] = 1.0
    """The longer side of the ink as it was written."""

    def __post_init__(self) -> None:
        if not self.label.strip() or len(self.label) > LONGEST_LABEL:
            raise ValueError(f"a label has 1 to {LONGEST_LABEL} characters")
        if not self.label.isprintable():
            raise ValueError("a label has no control characters")
        if not 0 < len(self.strokes) <= MOST_STROKES:
            raise ValueError(f"a lesson has 1 to {MOST_STROKES} strokes, not {len(self.strokes)}")
        sizes = [len(stroke) for stroke in self.strokes]
        if any(size == 0 or size % 4 for size in sizes) or sum(sizes) > 4 * MOST_POINTS:
            raise ValueError("a lesson's ink is malformed")

    @classmethod
    def of(cls, source: str, kind: Kind, label: str, strokes: Sequence[Points]) -> Self:
        ink = normalised(strokes)
        if (points := sum(map(len, ink))) > MOST_POINTS:
            share = (MOST_POINTS - 2 * MOST_STROKES) / points
            ink = [resample(stroke, max(2, int(len(stroke) * share))) for stroke in ink]
        packed = tuple(np.rint(stroke * GRID).astype("<i2").tobytes() for stroke in ink)
        try:
            return cls(source, kind, label, packed, size_of(strokes))
        except ValueError as error:
            raise InkdError(f"cannot learn {label[:LONGEST_LABEL]!r}: {error}") from error

    @property
    def topic(self) -> str:
        return f"symbol {self.label}" if self.kind == "symbol" else self.kind

    def lesson(self) -> Lesson:
        step = self.size / GRID
        ink = (np.frombuffer(stroke, "<i2").reshape(-1, 2) * step for stroke in self.strokes)
        return Lesson(self.label, tuple(ink), self.kind)


class RuleEntry(msgspec.Struct, frozen=True, tag="rule"):
    """The writer declined a warning of this grammar rule once."""

    source: Name
    rule: Name

    @property
    def topic(self) -> str:
        return f"rule {self.rule}"


class GapsEntry(msgspec.Struct, frozen=True, tag="gaps"):
    source: Name
    gaps: Gaps

    @property
    def topic(self) -> str:
        return "gaps"


Entry: TypeAlias = LessonEntry | RuleEntry | GapsEntry

encode_entry = msgspec.msgpack.encode
decode_entry = msgspec.msgpack.Decoder(Entry).decode


class _Header(msgspec.Struct):
    format: Literal["inkd-profile"]
    version: int


class _Export(_Header):
    entries: list[Entry]


def export_entries(entries: Iterable[Entry]) -> bytes:
    return msgspec.json.encode(_Export("inkd-profile", VERSION, list(entries))) + b"\n"


def parse_export(data: bytes, name: str) -> list[Entry]:
    try:
        if msgspec.json.decode(data, type=_Header).version > VERSION:
            raise InkdError(f"{name}: a newer inkd exported this profile; upgrade inkd")
        return msgspec.json.decode(data, type=_Export).entries
    except (ValueError, RecursionError) as error:
        raise InkdError(f"{name}: not a profile that inkd exported: {error}") from error
