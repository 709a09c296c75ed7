"""Builds PDFs, where the settings ask for them, once the pen has rested."""

import time

from inkd.document import build_pdf
from inkd.errors import InkdError
from inkd.reading.outputs import render
from inkd.service.events import Event, Published
from inkd.service.library import Library
from inkd.service.worker import Worker
from inkd.store.sync_folder import SyncFolder

QUIET_SECONDS = 2.0


class Typesetter(Worker):
    """Only our own LaTeX is typeset, never a file that came through the sync folder."""

    area = "pdf"
    rest_seconds = 1.0

    def __init__(self, library: Library, folder: SyncFolder, *, patient: bool) -> None:
        super().__init__(library.health)
        self._library, self._folder = library, folder
        self._quiet = QUIET_SECONDS if patient else 0.0
        self._due: dict[str, float] = {}
        self._notebooks: dict[str, str] = {}
        self._fault: InkdError | None = None
        library.events.subscribe(self._notice)

    def step(self) -> bool:
        now, library = time.monotonic(), self._library
        if page := next((page for page, due in list(self._due.items()) if due <= now), None):
            del self._due[page]
            if place := library.catalogue.place(page):
                self._notebooks[library.journal.info(page).notebook] = place.partition("/")[0]
                self._build(place, render(library.read(page), "tex", library.preamble)[".tex"])
            return True
        if self._notebooks and not self._due:
            notebook, folder = self._notebooks.popitem()
            self._build(f"{folder}/{folder}", library.notebook_latex(notebook))
            return True
        if self._fault:  # It stays on show until a build succeeds; the same source would not.
            raise self._fault.with_traceback(None)
        return False

    def _build(self, place: str, source: str) -> None:
        try:
            self._folder.write(place, {".pdf": build_pdf(source)})
            self._fault = None
        except InkdError as error:
            self._fault = InkdError(f"{place}: {error}")

    def _notice(self, event: Event) -> None:
        if isinstance(event, Published):
            self._due[event.page] = time.monotonic() + self._quiet
