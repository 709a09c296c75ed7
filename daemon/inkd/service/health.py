"""What is wrong just now, for `status`, `/healthz` and the log."""

import logging
from collections import Counter

from inkd.errors import InkdError
from inkd.service.events import Events, StatusChanged

log = logging.getLogger(__name__)


class Health:
    """One fault for each area: journal, reader, sync, inbox, pdf or web. Each is logged once."""

    def __init__(self, events: Events) -> None:
        self.faults: dict[str, str] = {}
        self.counts: Counter[str] = Counter()
        """Every failure since the start, by area."""
        self._events = events

    def fail(self, area: str, cause: Exception | str) -> None:
        text = cause if isinstance(cause, str) else describe(cause)
        self.counts[area] += 1
        if self.faults.get(area) != text:
            self.faults = self.faults | {area: text}  # a new dict, as other threads read this one
            bug = None if isinstance(cause, str | InkdError | OSError) else cause
            log.error("%s: %s", area, text, exc_info=bug)
            self._events.emit(StatusChanged())

    def recover(self, area: str) -> None:
        if area in self.faults:
            self.faults = {other: text for other, text in self.faults.items() if other != area}
            log.info("%s: working again", area)
            self._events.emit(StatusChanged())


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, InkdError) else f"{type(error).__name__}: {error}"
