"""All pages, and what can be done to them. The commands and the web page both come here."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace

from inkd.document import notebook_latex
from inkd.errors import InkdError
from inkd.ink import Page
from inkd.reading import Kind, PageReader, Reading, unread
from inkd.reading.fixes import Fix
from inkd.service import teaching
from inkd.service.events import Changed, Events, PageEnded, Read
from inkd.service.health import Health, describe
from inkd.service.settings import Settings
from inkd.store import uploads
from inkd.store.catalogue import Catalogue
from inkd.store.entries import Change, Ended, Erased, Undone
from inkd.store.journal import Contents, Journal, PageInfo, UnknownPageError
from inkd.store.names import typed_name
from inkd.store.profiles import Profile, Profiles

log = logging.getLogger(__name__)

REMEMBERED_READINGS = 3
DEVICE = "device:"
"""Comes before a device's name in the source of its pages."""


class Library:
    """Safe on any thread. Its methods may take seconds, so keep them off the event loop."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.events = Events()
        self.health = Health(self.events)
        self.preamble = settings.reading.own_preamble()
        self.journal = Journal(settings.state / "journal.sqlite")
        self.catalogue = Catalogue(settings.state / "catalogue.sqlite")
        self.catalogue.follow(self.journal.id)
        self.profiles = Profiles(settings.state)
        self._learns = not settings.web.kiosk
        self._readers: dict[str, PageReader] = {}
        self._loosened: dict[str, dict[str, int]] = {}
        self._readings: OrderedDict[str, tuple[object, Reading]] = OrderedDict()
        self._reading = threading.RLock()

    def close(self) -> None:
        self.catalogue.close()
        self.journal.close()

    def find(self, name: str | None) -> PageInfo:
        """A page by its id, its title or any of its files' paths; with no name, the latest."""
        if name is None:
            if latest := self.journal.last_changed():
                return latest
            raise UnknownPageError("nothing has been written yet")
        if found := self.journal.with_id(name):
            return found
        places, wanted = self.catalogue.places(), f"/{name}."
        matches = [
            page
            for page in self.journal.pages()
            if name in (page.name, page.notebook, page.title)
            or f"/{places.get(page.id, page.title)}." in wanted
        ]
        if len(matches) > 1:
            raise InkdError(f"{name!r} fits {len(matches)} pages; name one, as {matches[-1].title}")
        return matches[0] if matches else self.journal.info(name)

    def read(self, page: str) -> Reading:
        """The page as it reads now. A broken reader costs the words, never the ink."""
        with self._reading:
            began = time.monotonic()
            info, contents = self.journal.info(page), self.journal.contents(page)
            profile, faults = self._profile(info.writer)
            version = self.journal.id, contents.revision, profile and profile.revision
            known_version, before = self._readings.get(page, (None, None))
            if before and known_version == version and self.catalogue.readings(page):
                return before
            reading = self._read(info.writer, profile, contents, faults)
            if reading.faults and not (before and before.faults == reading.faults):
                log.error("reading %s: %s", info.title, "; ".join(reading.faults))
            fault = "; ".join(reading.faults) or None
            self._readings.pop(page, None)  # first, so that `last_read` never lags the catalogue
            self.catalogue.record(info, contents.revision, reading.document, fault)
            self._readings[page] = version, reading
            while len(self._readings) > REMEMBERED_READINGS:
                self._readings.popitem(last=False)
            if self._learns and profile and before:
                teaching.teach_marks(profile, reading, before)
        self.events.emit(Read(page, time.monotonic() - began))
        return reading

    def last_read(self, page: str) -> Reading:
        """As the catalogue has it. Where that is remembered, it waits for no other page."""
        remembered = self._readings.get(page)
        return remembered[1] if remembered else self.read(page)

    def recognise(self, sheet: Page, kind: Kind = "auto") -> Reading:
        """Read ink in the default writer's hand, and keep nothing."""
        with self._reading:
            profile, _ = self._profile(self.settings.writer)
            return self._reader(self.settings.writer, profile).read(sheet, (), kind)

    def notebook_latex(self, notebook: str) -> str:
        """One document of all its pages, as they were last read."""
        pages = sorted(self.journal.pages(notebook), key=lambda page: page.position)
        bodies = [self.catalogue.body(page.id) for page in pages]
        return notebook_latex(notebook, bodies, self.preamble)

    def forget_readings(self) -> None:
        with self._reading:
            self._readings.clear()

    def fix(self, page: str, fix: Fix, *, learn: bool = True) -> int:
        """Journal a fix and learn from it. Returns its number, by which it can be undone."""
        with self._reading:
            reading = self.read(page)
            profile, _ = self._profile(self.journal.info(page).writer)
            teaching.check_fix(reading, fix, profile)
            number = self.journal.add_note(page, fix)
            if learn and self._learns and profile:
                teaching.teach_fix(profile, reading, fix)
        self.events.emit(Changed(page))
        return number

    def erase(self, page: str, strokes: Sequence[str]) -> int:
        """Take strokes off the page. Returns the number by which that can be undone."""
        present = {stroke.id for stroke in self.journal.contents(page).page.strokes}
        if not strokes or not present.issuperset(strokes):
            raise InkdError("that ink is not on the page; it may have been erased meanwhile")
        number = self.journal.add_note(page, Erased(tuple(strokes)))
        self.events.emit(Changed(page))
        return number

    def undo(self, page: str, number: int | None = None) -> Change:
        """Take back a fix or an erasure, by default the latest, and what was learnt from it."""
        with self._reading:
            info, changes = self.journal.info(page), self.journal.contents(page).changes
            number = max(changes, default=None) if number is None else number
            if number is None or number not in changes:
                raise InkdError(f"{info.title} has no such fix to undo")
            self.journal.add_note(page, Undone(number))
            profile, _ = self._profile(info.writer)
            if self._learns and profile:
                remaining = self.journal.contents(page).fixes
                teaching.unteach(profile, self.read(page), changes[number], remaining)
        self.events.emit(Changed(page))
        return changes[number]

    def devices(self) -> list[str]:
        """The name of every device that has written."""
        sources = {page.source for page in self.journal.pages()}
        return sorted(one.removeprefix(DEVICE) for one in sources if one.startswith(DEVICE))

    def end_page(self, device: str) -> PageInfo | None:
        """The device's next stroke begins a new page. Returns the one that was open, if any."""
        page = self.journal.latest_from(DEVICE + device)
        if page and self.journal.contents(page.id).ended:
            page = None
        if page:
            self.journal.add_note(page.id, Ended())
            self.events.emit(Changed(page.id))
        self.events.emit(PageEnded(device))
        return page

    def rename_page(self, page: str, name: str) -> None:
        info = self.journal.info(page)
        if (name := typed_name(name)) != info.name:
            self.journal.rename(page, info.notebook, name)
            self.events.emit(Changed(page))

    def rename_notebook(self, notebook: str, name: str) -> None:
        if (name := typed_name(name)) == notebook:
            return
        with self.journal.transaction():
            if not (pages := self.journal.pages(notebook)):
                raise UnknownPageError(f"there is no notebook {notebook!r}")
            if self.journal.pages(name):
                raise InkdError(f"there is a notebook {name!r} already")
            for page in pages:
                self.journal.rename(page.id, name, page.name)
        for page in pages:
            self.events.emit(Changed(page.id))

    def upload(self, sheets: Sequence[Page], name: str) -> list[uploads.Arrival]:
        arrivals = uploads.upload(self.journal, sheets, name, self.settings.writer)
        for arrival in arrivals:
            if arrival.doubt:
                log.warning(
                    "%s became the new page %s: %s", name, arrival.page.title, arrival.doubt
                )
            if arrival.new_strokes:
                self.events.emit(Changed(arrival.page.id))
        return arrivals

    def _profile(self, writer: str) -> tuple[Profile | None, tuple[str, ...]]:
        """Without its writer's profile a page is still read, and carries the fault."""
        try:
            return self.profiles.open(writer), ()
        except InkdError as error:
            return None, (str(error),)

    def _reader(self, writer: str, profile: Profile | None) -> PageReader:
        key = writer if profile else ""
        loosened = self._loosened.setdefault(key, {})
        loosened.clear()
        loosened.update(profile.loosened if profile else {})
        if key not in self._readers:
            personal = profile.personal if profile else None
            self._readers[key] = PageReader(self.settings.reading, personal, loosened)
        return self._readers[key]

    def _read(
        self, writer: str, profile: Profile | None, contents: Contents, faults: tuple[str, ...]
    ) -> Reading:
        page = contents.page
        try:
            reading = self._reader(writer, profile).read(page, contents.fixes)
        except Exception as error:
            log.debug("reading failed", exc_info=True)
            reading = unread(page, describe(error))
        return replace(reading, faults=faults + reading.faults)
