"""Keeps every page's reading up to date with the journal."""

import time
from collections import OrderedDict
from contextlib import suppress

import numpy as np

from inkd.ink import Page, Stroke
from inkd.service import heap
from inkd.service.events import Changed, Event, Published, Read
from inkd.service.library import Library
from inkd.service.worker import Worker

HEAVY_SECONDS = 0.5
"""After a reading this long, freed memory is given back at once, as that costs little beside it."""


class Reader(Worker):
    """What someone is writing now goes before any backlog."""

    area = "reader"
    rest_seconds = 5.0

    def __init__(self, library: Library) -> None:
        super().__init__(library.health)
        self._library = library
        self._waiting: OrderedDict[str, None] = OrderedDict()
        self._in_hand = 0
        self._surveyed = False
        self._last_work: float | None = None
        self.wants_warming = False
        library.events.subscribe(self._notice)

    @property
    def backlog(self) -> int:
        return len(self._waiting) + self._in_hand + (not self._surveyed)

    def read_all_again(self) -> None:
        self._library.forget_readings()
        self._waiting.update(dict.fromkeys(self._library.journal.revisions()))
        self.wake()

    def step(self) -> bool:
        journal, catalogue = self._library.journal, self._library.catalogue
        if catalogue.follow(journal.id) or not self._surveyed:
            read = catalogue.revisions()
            stale = [page for page, now in journal.revisions().items() if read.get(page) != now]
            self._waiting.update(dict.fromkeys([*reversed(stale), *catalogue.faults()]))
            self._surveyed = True
        if not self._waiting:
            self._warm_up()
            self._tidy_up()
            return False
        self._in_hand = 1
        page, _ = self._waiting.popitem(last=False)
        try:
            if journal.with_id(page):
                self._library.read(page)
        except Exception:
            self._waiting[page] = None
            raise
        finally:
            self._in_hand = 0
        return True

    def _notice(self, event: Event) -> None:
        if isinstance(event, Read | Published):
            self._last_work = time.monotonic()
            if isinstance(event, Read) and event.seconds > HEAVY_SECONDS:
                heap.release_freed()
        elif isinstance(event, Changed):
            self._waiting[event.page] = None
            if event.device:
                with suppress(KeyError):  # It has been taken up already.
                    self._waiting.move_to_end(event.page, last=False)
            self.wake()

    def _tidy_up(self) -> None:
        """Once the pen rests, so that no stroke waits for it."""
        if self._last_work and time.monotonic() - self._last_work >= self.rest_seconds / 2:
            self._last_work = None
            heap.release_freed()

    def _warm_up(self) -> None:
        """Load the models now, so that the first stroke is read as quickly as any other."""
        if self.wants_warming:
            self.wants_warming = False
            wave = np.array([[0.0, 0.0], [2.0, 4.0], [4.0, 0.0], [6.0, 4.0]])
            for kind in ("math", "text", "auto"):
                self._library.recognise(Page([Stroke(wave)]), kind)
