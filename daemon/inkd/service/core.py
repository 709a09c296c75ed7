"""The library with its workers: all of the daemon that needs neither devices nor an event loop."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from inkd.service.library import Library
from inkd.service.publisher import Publisher
from inkd.service.reader import Reader
from inkd.service.settings import Settings
from inkd.service.status import Status, faults_of, latest_page
from inkd.service.typesetter import Typesetter
from inkd.service.worker import Worker
from inkd.store import state_folder
from inkd.store.sync_folder import SyncFolder


class Core:
    def __init__(self, library: Library, *, live: bool) -> None:
        settings = library.settings
        folder = SyncFolder(settings.sync, state_folder.identity(settings.state))
        self.library, self.live = library, live
        self.reader, self.publisher = Reader(library), Publisher(library, folder)
        self.workers: list[Worker] = [self.reader, self.publisher]
        if settings.pdf:
            self.workers.append(Typesetter(library, folder, patient=live))

    def catch_up(self) -> None:
        """Bring the sync folder up to date here and now, where no threads do it."""
        # The publisher goes first, as it can find pages that the journal has lost.
        for worker in (self.publisher, *self.workers):
            worker.drain()

    def status(self) -> Status:
        library, journal = self.library, self.library.journal
        # Asked in the order in which a page passes through, so that it is not missed in between.
        unread, unpublished = self.reader.backlog, self.publisher.backlog
        return Status(
            running=self.live,
            sync=str(library.settings.sync),
            state=str(library.settings.state),
            pages=journal.page_count(),
            journal_bytes=journal.size(),
            unread_pages=unread,
            unpublished_pages=unpublished,
            latest_page=latest_page(library),
            faults=faults_of(library, self.workers),
            notices=[
                f"a damaged journal was set aside as {path}"
                for path in sorted(library.settings.state.glob("journal-damaged*.sqlite"))
            ],
        )

    def rebuild(self, *, adopt: bool) -> None:
        """Have every page read and written again, and lost ones taken back from the sync folder."""
        self.library.journal.verify()
        self.library.catalogue.set_fact(f"mount of {self.library.settings.sync}", "")
        self.publisher.adopts_others = adopt or not self.library.journal.page_count()
        self.publisher.survey_again()
        self.reader.read_all_again()


@contextmanager
def open_core(settings: Settings, *, live: bool) -> Iterator[Core]:
    """`live` says that threads will run the workers.

    Raises StateInUseError while another process has the state folder.
    """
    with state_folder.locked(settings.state), closing(Library(settings)) as library:
        yield Core(library, live=live)
