"""What commands ask of the daemon. With no daemon, the same is done in the command's process."""

import time
from pathlib import Path
from typing import Any, TypeAlias

import msgspec

from inkd.document import Document
from inkd.errors import InkdError
from inkd.reading.fixes import Fix
from inkd.service.client import NotRunningError, ask
from inkd.service.core import Core, open_core
from inkd.service.library import DEVICE
from inkd.service.settings import Settings
from inkd.store.entries import Change
from inkd.store.state_folder import StateInUseError

STARTING_SECONDS = 15.0
"""How long to wait for a daemon that has the state folder and does not answer yet."""


class _Request(msgspec.Struct, tag_field="command"):
    pass


class GetStatus(_Request, tag="status"):
    pass


class NewPage(_Request, tag="new_page"):
    device: str | None


class ShowPage(_Request, tag="show"):
    page: str | None


class ListPages(_Request, tag="list"):
    pass


class AddFix(_Request, tag="fix"):
    page: str
    fix: Fix


class Undo(_Request, tag="undo"):
    page: str
    number: int | None


class Rename(_Request, tag="rename"):
    old: str
    new: str


class Search(_Request, tag="search"):
    words: str


class InkSince(_Request, tag="ink_since"):
    after: int | None


class Rebuild(_Request, tag="rebuild"):
    adopt: bool
    sync: str | None


Request: TypeAlias = (
    GetStatus
    | NewPage
    | ShowPage
    | ListPages
    | AddFix
    | Undo
    | Rename
    | Search
    | InkSince
    | Rebuild
)


class ShownPage(msgspec.Struct):
    id: str
    title: str
    document: Document
    changes: dict[int, Change]


def answer(core: Core, request: Request) -> object:
    library = core.library
    match request:
        case GetStatus():
            return core.status()
        case NewPage(device):
            known = library.devices()
            if device is not None and device not in known:
                raise InkdError(f"no device {device!r} has written; these have: {', '.join(known)}")
            ended = map(library.end_page, [device] if device else known)
            return [page.title for page in ended if page]
        case ShowPage(name):
            page = library.find(name)
            changes = dict(library.journal.contents(page.id).changes)
            return ShownPage(page.id, page.title, library.read(page.id).document, changes)
        case ListPages():
            pages = sorted(library.journal.pages(), key=lambda one: (one.notebook, one.position))
            return [{"id": page.id, "title": page.title} for page in pages]
        case AddFix():
            return library.fix(request.page, request.fix)
        case Undo():
            return library.undo(request.page, request.number)
        case Rename(old, new):
            if library.journal.pages(old):
                library.rename_notebook(old, new)
            else:
                library.rename_page(library.find(old).id, new)
            return None
        case Search(words):
            return [
                {"title": library.journal.info(hit.page).title, **msgspec.structs.asdict(hit)}
                for hit in library.catalogue.search(words)
            ]
        case InkSince(after):
            latest, strokes = library.journal.written_since(after, DEVICE)
            return {"latest": latest, "strokes": [stroke.points.tolist() for stroke in strokes]}
        case Rebuild(adopt, sync):
            if sync and Path(sync).resolve() != library.settings.sync.resolve():
                raise InkdError(
                    f"the running daemon writes to {library.settings.sync}; stop it first"
                )
            core.rebuild(adopt=adopt)
            return core.live


def perform(settings: Settings, request: Request) -> Any:
    """The answer, as JSON has it, from the daemon or else from its state folder."""
    arguments = msgspec.to_builtins(request)
    deadline = time.monotonic() + STARTING_SECONDS
    while True:
        try:
            return ask(settings.state, **arguments)
        except NotRunningError:
            pass
        try:
            return _without_daemon(settings, request)
        except StateInUseError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def _without_daemon(settings: Settings, request: Request) -> Any:
    if not isinstance(request, Rebuild) and not (settings.state / "journal.sqlite").exists():
        raise InkdError(f"{settings.state} holds no journal: inkd has never run there")
    with open_core(settings, live=False) as core:
        if isinstance(request, Search):
            core.reader.drain()
        result = answer(core, request)
        if not isinstance(request, Search | ShowPage | ListPages | InkSince):
            core.catch_up()
        return msgspec.json.decode(msgspec.json.encode(result))
