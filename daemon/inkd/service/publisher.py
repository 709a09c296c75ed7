"""Keeps the sync folder up to date with what has been read."""

import logging
import threading
import time
from pathlib import Path

from inkd.errors import InkdError
from inkd.reading.outputs import render
from inkd.service.events import Changed, Event, Published, Read
from inkd.service.health import describe
from inkd.service.library import Library
from inkd.service.worker import Worker
from inkd.store.journal import PageInfo
from inkd.store.names import INBOX
from inkd.store.restoring import restore_page
from inkd.store.sync_folder import ORIGINAL, SUFFIXES, SyncFolder

log = logging.getLogger(__name__)

MISSING_GRACE_SECONDS = 20.0
"""A sync folder that vanishes may only be on the move. After this long it is made anew."""


class Publisher(Worker):
    area = "sync"
    rest_seconds = 2.0

    def __init__(self, library: Library, folder: SyncFolder) -> None:
        super().__init__(library.health)
        self.folder = folder
        self.surveyed = threading.Event()
        """Set once pages that the journal lacked have come back from the folder."""
        self.adopts_others = False
        """Whether the next survey takes over the notebooks of other daemons."""
        self._library, self._catalogue = library, library.catalogue
        self._surveyed_as: object = None
        self._missing_since: float | None = None
        self._created = False
        self._notebooks: dict[str, str] = {}
        """Those whose own file is out of date, with their folders."""
        library.events.subscribe(self._notice)

    @property
    def backlog(self) -> int:
        return (
            len(self._catalogue.unpublished())
            or len(self._notebooks)
            or int(not self.surveyed.is_set())
        )

    def survey_again(self) -> None:
        self._surveyed_as = None
        self.surveyed.clear()
        self.wake()

    def step(self) -> bool:
        try:
            return self._step()
        except OSError as error:
            # Temporary names would make each repeat of the fault look like a new one.
            raise InkdError(f"cannot write to {self.folder.root}: {error.strerror}") from error

    def _step(self) -> bool:
        self._check_presence()
        inbox = (self.folder.root / INBOX).stat()
        seen_as = inbox.st_dev, inbox.st_ino, self._library.journal.id
        if seen_as != self._surveyed_as:
            self._survey()
            self._surveyed_as = seen_as
            self.surveyed.set()
        pages = map(self._library.journal.with_id, self._catalogue.unpublished())
        latest = self._library.journal.last_changed()
        waiting = sorted(filter(None, pages), key=lambda page: (page != latest, page.number))
        if waiting:
            self._publish(waiting[0])
        for notebook, folder in list(self._notebooks.items()):
            if all(page.notebook != notebook for page in waiting[1:]):
                self._publish_notebook(notebook, folder)
                del self._notebooks[notebook]
        return bool(waiting)

    def _notice(self, event: Event) -> None:
        if isinstance(event, Read):
            self.wake()

    def _check_presence(self) -> None:
        root = self.folder.root
        mount = self._catalogue.fact(f"mount of {root}")
        if mount and not Path(mount).is_mount():
            self._surveyed_as = None
            raise InkdError(
                f"the sync folder {root} was on {mount}, which is not mounted now;"
                " if it has moved for good, run `inkd rebuild`"
            )
        if (root / INBOX).is_dir() and self._created:
            self._missing_since = None
            return
        self._surveyed_as = None
        if self._created and not root.exists():
            self._missing_since = self._missing_since or time.monotonic()
            if time.monotonic() - self._missing_since < MISSING_GRACE_SECONDS:
                raise InkdError(f"the sync folder {root} is missing")
        self.folder.create()
        self._created = True

    def _survey(self) -> None:
        """Take in the pages that only the folder has, and note those that it lacks."""
        self._catalogue.follow(self._library.journal.id)
        self._catalogue.set_fact(f"mount of {self.folder.root}", str(self.folder.mount_point()))
        places = self._catalogue.places()
        placed = {place + ORIGINAL for place in places.values()}
        present: set[str] = set()
        for folder in self.folder.folders(foreign_too=self.adopts_others):
            files = {f"{folder}/{name}" for name in self.folder.files_in(folder)}
            present |= files
            for file in sorted(files - placed):
                if file.endswith(ORIGINAL):
                    self._restore(file)
        self.adopts_others = False
        for page, place in places.items():
            folder = place.partition("/")[0]
            expected = [*(place + suffix for suffix in SUFFIXES), f"{folder}/{folder}.tex"]
            if not present.issuperset(expected):
                self._catalogue.set_published(page, 0)
        # A crash can fall between a page and its notebook.
        latest = self._library.journal.last_changed()
        if latest and latest.id in places and self.folder.owns(places[latest.id].partition("/")[0]):
            self._notebooks[latest.notebook] = places[latest.id].partition("/")[0]

    def _restore(self, file: str) -> None:
        library = self._library
        try:
            page = restore_page(library.journal, self.folder.root / file, library.settings.writer)
        except InkdError as error:
            log.warning("cannot take a page back from the sync folder: %s", describe(error))
            return
        self.folder.claim(file.partition("/")[0])
        if page:
            log.info("took %s back from the sync folder", page.title)
            library.events.emit(Changed(page.id))

    def _publish(self, page: PageInfo) -> None:
        readings = self._catalogue.readings(page.id)
        reading = self._library.last_read(page.id)
        old = self._catalogue.place(page.id)
        old_folder = old.partition("/")[0] if old else None
        folder = self.folder.folder_for(page.notebook, old_folder)
        place = f"{folder}/{page.name}"
        if old != place:
            if old and old_folder and self.folder.owns(old_folder):
                self.folder.move(old, place)
                if old_folder != folder:
                    self.folder.leave(old_folder, folder)
            self._catalogue.set_place(page.id, place)
        for format in ("xml", "svg", "json", "tex"):
            self.folder.write(place, render(reading, format, self._library.preamble))
        self._notebooks[page.notebook] = folder
        self._catalogue.set_published(page.id, readings)
        self._library.events.emit(Published(page.id))

    def _publish_notebook(self, notebook: str, folder: str) -> None:
        if self._library.journal.pages(notebook):
            self.folder.claim(folder)
            latex = self._library.notebook_latex(notebook)
            self.folder.write(f"{folder}/{folder}", {".tex": latex})
