"""The append-only record of every stroke and every fix, from which all else can be rebuilt."""

import logging
import secrets
import threading
from collections import Counter, OrderedDict
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from inkd.errors import InkdError
from inkd.ink import Page, Stroke
from inkd.reading.fixes import Fix
from inkd.store import salvage
from inkd.store.database import DamagedError, Database, files_of
from inkd.store.entries import (
    Change,
    Ended,
    Erased,
    Note,
    Renamed,
    Undone,
    Written,
    decode_entry,
    encode_entry,
)
from inkd.store.names import page_name, variants_of

log = logging.getLogger(__name__)

VERSION = 1
REMEMBERED_PAGES = 3

# A page's row changes only when it is renamed; an entry never does. `rank` is a stroke's place
# in the writing order: its time in microseconds, unless a clock's jump would have reordered it.
_SCHEMA = """
CREATE TABLE journal AS SELECT lower(hex(randomblob(8))) AS id;
CREATE TABLE pages (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE,
    notebook TEXT NOT NULL, name TEXT NOT NULL, series TEXT NOT NULL, source TEXT NOT NULL,
    writer TEXT NOT NULL, address TEXT UNIQUE, width REAL, height REAL,
    UNIQUE (notebook, name)
);
CREATE INDEX pages_by_source ON pages (source);
CREATE INDEX pages_by_series ON pages (series);
CREATE TABLE entries (
    number INTEGER PRIMARY KEY, page TEXT NOT NULL, rank INTEGER, digest TEXT, body BLOB NOT NULL
);
CREATE INDEX entries_by_page ON entries (page);
CREATE INDEX entries_by_digest ON entries (digest)
"""


class UnknownPageError(InkdError):
    pass


class PageInfo(msgspec.Struct, frozen=True):
    number: int
    """Counts pages in the order in which they were begun."""
    id: str
    notebook: str
    name: str
    series: str
    """The notebook's first name, by which later pages find it after a renaming."""
    source: str
    """The device, or the sheet of an uploaded file."""
    writer: str
    address: str | None
    width: float | None
    height: float | None

    @property
    def title(self) -> str:
        return f"{self.notebook}/{self.name}"

    @property
    def position(self) -> tuple[str, int]:
        """Sorts a notebook: dot paper by its numbers in the book, else as pages were begun."""
        return self.address.rpartition(".")[2].zfill(20) if self.address else "", self.number


@dataclass(frozen=True)
class Contents:
    """All that the journal says of one page."""

    page: Page
    revision: int = 0
    """The number of its latest entry."""
    ranked: tuple[tuple[int, Stroke], ...] = ()
    """Every stroke with its rank, in order, the erased ones too."""
    changes: Mapping[int, Change] = field(default_factory=dict)
    """Those that were not undone, by entry number."""
    ended: bool = False

    @property
    def fixes(self) -> list[Fix]:
        return [change for change in self.changes.values() if not isinstance(change, Erased)]


class Journal:
    """Safe to use from any thread. What a method writes is durable when it returns.

    On meeting damage it sets the file aside and begins a new one, with a new `id`, from what can
    still be read. The call that met the damage raises DamagedError, and can be made again.
    """

    def __init__(self, path: Path | None) -> None:
        self.is_new = not (path and path.exists() and path.stat().st_size)
        self.set_aside: Path | None = None
        """Where a damaged file went."""
        self._database = Database(path, _SCHEMA, VERSION, durable=True)
        self._database.on_damage = self._begin_anew
        self._remembered: OrderedDict[str, Contents] = OrderedDict()
        self._remembering = threading.Lock()
        with suppress(DamagedError):
            self._database.rows("SELECT max(number) FROM entries UNION SELECT max(id) FROM pages")

    @property
    def id(self) -> str:
        return str(self._database.value("SELECT id FROM journal"))

    def size(self) -> int:
        """Bytes on disk."""
        files = files_of(self._database.path) if self._database.path else []
        return sum(file.stat().st_size for file in files if file.exists())

    def verify(self) -> None:
        """Look through the whole file for damage, which everyday use meets only by chance."""
        with suppress(DamagedError), self._database.alone():
            if self._database.value("PRAGMA integrity_check(1)") != "ok":
                self._begin_anew()

    def transaction(self) -> AbstractContextManager[None]:
        return self._database.transaction()

    def close(self) -> None:
        self._database.close()

    def pages(self, notebook: str | None = None) -> list[PageInfo]:
        """In the order in which they were begun."""
        if notebook is None:
            return self._pages("ORDER BY number")
        return self._pages("WHERE notebook = ? ORDER BY number", notebook)

    def page_count(self) -> int:
        return int(self._database.value("SELECT count(*) FROM pages"))

    def info(self, page: str) -> PageInfo:
        if found := self.with_id(page):
            return found
        raise UnknownPageError(f"there is no page {page!r}")

    def with_id(self, page: str) -> PageInfo | None:
        return self._latest("id = ?", page)

    def at_address(self, address: str) -> PageInfo | None:
        return self._latest("address = ?", address)

    def latest_from(self, source: str) -> PageInfo | None:
        """The source's newest page, leaving out dot paper, which is found by its address."""
        return self._latest("source = ? AND address IS NULL", source)

    def last_changed(self) -> PageInfo | None:
        return self._latest("id = (SELECT page FROM entries ORDER BY number DESC LIMIT 1)")

    def revisions(self) -> dict[str, int]:
        latest = "SELECT coalesce(max(number), 0) FROM entries WHERE page = pages.id"
        return dict(self._database.rows(f"SELECT id, ({latest}) FROM pages ORDER BY number"))

    def holders(self, digests: Iterable[str]) -> Counter[str]:
        """How many of these shapes each page holds."""
        query = "SELECT DISTINCT page FROM entries WHERE digest = ?"
        return Counter(page for one in set(digests) for (page,) in self._database.rows(query, one))

    def holds(self, source: str, stroke: Stroke) -> bool:
        """Whether this very stroke, with its time, has come from the source before."""
        # The time is looked for among the entry's bytes, which spares decoding every repeated dot.
        query = (
            "SELECT 1 FROM entries CROSS JOIN pages ON pages.id = page"
            " WHERE digest = ? AND source = ? AND instr(body, ?) LIMIT 1"
        )
        start = Written.of(stroke).start.encode()
        return bool(self._database.rows(query, stroke.shape_digest, source, start))

    def written_since(self, entry: int | None, sources: str) -> tuple[int, list[Stroke]]:
        """The newest entry's number, and the ink after `entry` whose source begins as given."""
        latest = int(self._database.value("SELECT max(number) FROM entries") or 0)
        rows = self._database.rows(
            "SELECT body FROM entries CROSS JOIN pages ON pages.id = page"
            " WHERE instr(source, ?) = 1 AND entries.number > ? AND entries.number <= ?"
            " ORDER BY entries.number",
            sources,
            latest if entry is None else entry,
            latest,
        )
        entries = [decode_entry(body) for (body,) in rows]
        erased = {name for one in entries if isinstance(one, Erased) for name in one.strokes}
        written = [one for one in entries if isinstance(one, Written) and one.id not in erased]
        return latest, [one.stroke() for one in written]

    def add_page(
        self, series: str, source: str, writer: str, like: Page, name: str | None = None
    ) -> PageInfo:
        """Begin an empty page with the identity, address and size of `like`."""
        with self.transaction():
            sibling = self._latest("series = ?", series)
            notebook = sibling.notebook if sibling else series
            held = self._database.value("SELECT count(*) FROM pages WHERE notebook = ?", notebook)
            names = variants_of(name) if name else map(page_name, range(held + 1, 2 * held + 2))
            free = next(one for one in names if not self._is_taken(notebook, one))
            page = like.id or secrets.token_hex(8)
            row = (page, notebook, free, series, source, writer, like.address)
            self._database.rows(
                "INSERT INTO pages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                *row,
                *(like.size or (None, None)),
            )
            return self.info(page)

    def add_strokes(self, page: str, ranked: Iterable[tuple[int, Stroke]]) -> None:
        rows = [(rank, one.shape_digest, encode_entry(Written.of(one))) for rank, one in ranked]
        with self.transaction():
            for row in rows:
                self._database.rows("INSERT INTO entries VALUES (NULL, ?, ?, ?, ?)", page, *row)

    def add_note(self, page: str, note: Note) -> int:
        """Returns the entry's number."""
        insert = "INSERT INTO entries (page, body) VALUES (?, ?) RETURNING number"
        return int(self._database.value(insert, page, encode_entry(note)))

    def rename(self, page: str, notebook: str, name: str) -> None:
        with self.transaction():
            if self._is_taken(notebook, name):
                raise InkdError(f"there is a page {notebook}/{name} already")
            update = "UPDATE pages SET notebook = ?, name = ? WHERE id = ?"
            self._database.rows(update, notebook, name, page)
            self.add_note(page, Renamed(notebook, name))

    def contents(self, page: str) -> Contents:
        """Only new entries are decoded, so a stroke stays the same object, and caches hold."""
        info = self.info(page)
        size = (info.width, info.height) if info.width and info.height else None
        known = self._remembered.get(page) or Contents(Page((), page, info.address, size))
        query = "SELECT number, rank, body FROM entries WHERE page = ? AND number > ? ORDER BY 1"
        if rows := self._database.rows(query, page, known.revision):
            try:
                known = _continued(known, rows)
            except (ValueError, TypeError) as error:
                with self._database.alone():
                    self._begin_anew()
                raise DamagedError(f"{self._database.path} is damaged: {error}") from error
        with self._remembering:
            self._remembered[page] = known
            self._remembered.move_to_end(page)
            while len(self._remembered) > REMEMBERED_PAGES:
                self._remembered.popitem(last=False)
        return known

    def _pages(self, clause: str, *values: object) -> list[PageInfo]:
        rows = self._database.rows(f"SELECT * FROM pages {clause}", *values)
        return [PageInfo(*row) for row in rows]

    def _latest(self, condition: str, *values: object) -> PageInfo | None:
        return next(iter(self._pages(f"WHERE {condition} ORDER BY 1 DESC LIMIT 1", *values)), None)

    def _is_taken(self, notebook: str, name: str) -> bool:
        """The notebook's own file counts too, as it lies among its pages."""
        return name == notebook or bool(self._latest("notebook = ? AND name = ?", notebook, name))

    def _begin_anew(self) -> None:
        assert self._database.path
        self.set_aside = salvage.set_aside(self._database.path)
        self._database.close()
        self.is_new = True
        with self._remembering:
            self._remembered.clear()
        saved = salvage.copy_readable(self.set_aside, self._database)
        log.error("the journal was damaged; kept as %s, %d entries saved", self.set_aside, saved)


def _continued(known: Contents, rows: list[tuple[int, int, bytes]]) -> Contents:
    ranked, changes, ended = list(known.ranked), dict(known.changes), known.ended
    for number, rank, body in rows:
        match entry := decode_entry(body):
            case Written():
                ranked.append((rank, entry.stroke()))
            case Undone():
                changes.pop(entry.entry, None)
            case Ended():
                ended = True
            case Renamed():
                pass
            case _:
                changes[number] = entry
    ranked.sort(key=lambda pair: pair[0])
    erased = {name for one in changes.values() if isinstance(one, Erased) for name in one.strokes}
    strokes = [stroke for _, stroke in ranked if stroke.id not in erased]
    page = Page(strokes, known.page.id, known.page.address, known.page.size)
    return Contents(page, rows[-1][0], tuple(ranked), changes, ended)
