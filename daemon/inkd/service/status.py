"""How the daemon is. These fields are what `inkd status --json` prints."""

from collections.abc import Sequence

import msgspec

from inkd.document.model import Message
from inkd.service.capture import DeviceStatus
from inkd.service.library import Library
from inkd.service.worker import Worker

STUCK_SECONDS = {"sync": 5.0, "reader": 60.0}
MOST_PAGE_FAULTS = 3


class PageStatus(msgspec.Struct, frozen=True):
    id: str
    title: str
    place: str | None
    """Its files in the sync folder, without their suffixes."""
    strokes: int
    messages: list[Message]


class Status(msgspec.Struct, frozen=True, kw_only=True):
    version: int = 1
    running: bool
    process: int | None = None
    sync: str
    state: str
    web: str | None = None
    devices: list[DeviceStatus] = []
    pages: int = 0
    journal_bytes: int = 0
    unread_pages: int = 0
    unpublished_pages: int = 0
    latest_page: PageStatus | None = None
    faults: dict[str, str] = {}
    """What is wrong now, by area. Empty when all is well."""
    notices: list[str] = []


def faults_of(library: Library, workers: Sequence[Worker]) -> dict[str, str]:
    faults = dict(library.health.faults)
    for worker in workers:
        if (seconds := worker.busy_seconds()) > STUCK_SECONDS.get(worker.area, float("inf")):
            what = (
                f"the sync folder {library.settings.sync}" if worker.area == "sync" else "reading"
            )
            faults[worker.area] = f"{what} has been hanging for {seconds:.0f} s"
    pages = [
        (library.journal.with_id(page), why) for page, why in library.catalogue.faults().items()
    ]
    if broken := [f"{page.title}: {why}" for page, why in pages if page]:
        faults.setdefault("reader", "; ".join(broken[:MOST_PAGE_FAULTS]))
    return faults


def latest_page(library: Library) -> PageStatus | None:
    if (page := library.journal.last_changed()) is None:
        return None
    catalogue = library.catalogue
    strokes = len(library.journal.contents(page.id).page.strokes)
    return PageStatus(
        page.id, page.title, catalogue.place(page.id), strokes, catalogue.messages(page.id)
    )
