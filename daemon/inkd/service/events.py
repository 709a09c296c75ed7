"""What happens in the daemon, told to whoever listens."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from inkd.ink import Points, Stroke

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PenMoved:
    """The unfinished stroke of a device so far."""

    device: str
    points: Points


@dataclass(frozen=True)
class Changed:
    """The journal has more on a page. What changed is durable, and not read yet."""

    page: str
    device: str | None = None
    strokes: tuple[Stroke, ...] = ()
    """A device's new strokes. Empty for a fix, an erasure, a renaming or an upload."""
    seconds: float = 0.0
    """How long those took to become durable."""


@dataclass(frozen=True)
class Read:
    page: str
    seconds: float


@dataclass(frozen=True)
class Published:
    page: str


@dataclass(frozen=True)
class PageEnded:
    device: str


@dataclass(frozen=True)
class StatusChanged:
    """A device's state or battery has changed, or a fault has come or gone."""


Event: TypeAlias = PenMoved | Changed | Read | Published | PageEnded | StatusChanged
Listener: TypeAlias = Callable[[Event], None]


class Events:
    """A listener is called on whichever thread the event arose, and must return at once."""

    def __init__(self) -> None:
        self._listeners: tuple[Listener, ...] = ()

    def subscribe(self, listener: Listener) -> None:
        self._listeners += (listener,)

    def unsubscribe(self, listener: Listener) -> None:
        self._listeners = tuple(other for other in self._listeners if other != listener)

    def emit(self, event: Event) -> None:
        for listener in self._listeners:
            try:
                listener(event)
            except Exception:
                log.exception("a listener failed")
