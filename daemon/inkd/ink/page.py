"""A sheet of ink."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from inkd.ink.stroke import Stroke

MADE_UP_ORIGIN = datetime(2000, 1, 1, tzinfo=UTC)
MADE_UP_STEP = timedelta(seconds=1)


@dataclass(frozen=True, eq=False)
class Page:
    """Strokes in writing order. Each of them has a time, and an id that is unique here."""

    strokes: Sequence[Stroke] = ()
    id: str | None = None
    """The identity that inkd gave the page, which its stroke XML carries."""
    address: str | None = None
    """Where dot paper says the sheet is: dotted numbers, of which the last counts pages."""
    size: tuple[float, float] | None = None
    """Width and height in millimetres, where the source states them."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "strokes", tuple(_with_unique_ids(_with_times(self.strokes))))


def _with_times(strokes: Iterable[Stroke]) -> Iterator[Stroke]:
    latest = MADE_UP_ORIGIN
    for stroke in strokes:
        latest = stroke.start or latest + MADE_UP_STEP
        yield stroke if stroke.start else replace(stroke, start=latest, start_made_up=True)


def _with_unique_ids(strokes: Iterable[Stroke]) -> Iterator[Stroke]:
    """Pasted copies and repeated dots lie on the same points, yet are strokes of their own."""
    copies: dict[str, int] = {}
    for stroke in strokes:
        name = stroke.id
        while name in copies:
            copies[stroke.id] += 1
            name = f"{stroke.id}-{copies[stroke.id]}"
        copies[name] = 1
        yield stroke if name == stroke.id else replace(stroke, id=name)
