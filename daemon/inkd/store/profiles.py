"""Each writer's lessons, loosened grammar rules and gaps: one small SQLite file a writer.

A lesson is kept as ink, never as a network's numbers, so it outlives new weights. Every change is
one transaction on a connection of its own, which lets commands work beside the daemon.
"""

import sqlite3
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from inkd.errors import InkdError
from inkd.ink import Points
from inkd.store.profile_entries import (
    VERSION,
    Entry,
    GapsEntry,
    LessonEntry,
    RuleEntry,
    decode_entry,
    encode_entry,
)
from inkd.symbols.gaps import Gaps
from inkd.symbols.lessons import Lesson
from inkd.symbols.personal import PersonalModel

MOST_ENTRIES = 1000
LONGEST_FILE_STEM = 200
LOCK_PATIENCE_S = 30.0

_SCHEMA = """CREATE TABLE entries (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    source TEXT NOT NULL UNIQUE,
    topic TEXT NOT NULL,
    body BLOB NOT NULL
)"""
# The oldest entry of the most crowded topic, so that a rare symbol outlasts many a common one.
_DROP_ONE = """DELETE FROM entries WHERE number = (
    SELECT min(number) FROM entries GROUP BY topic ORDER BY count(*) DESC, min(number) LIMIT 1
)"""


class Profile:
    """One writer's profile. Each entry has a source; a second entry from it replaces the first."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.personal = PersonalModel()
        self.loosened: Mapping[str, int] = {}
        """How often the writer has declined each grammar rule."""
        self.entries: Mapping[int, Entry] = {}
        """By number, oldest first."""
        self.revision = 0
        """Stored, and different after every change; 0 before the first."""
        self._lessons: dict[int, Lesson] = {}
        self._bodies: dict[int, bytes] = {}
        self._lock = threading.RLock()

    @property
    def gaps(self) -> Gaps | None:
        return self.personal.gaps

    def learn(self, label: str, strokes: Sequence[Points], source: str) -> None:
        """These strokes are one symbol of a formula, with this LaTeX."""
        self.add([LessonEntry.of(source, "symbol", label, strokes)])

    def learn_word(self, text: str, strokes: Sequence[Points], source: str) -> None:
        self.add([LessonEntry.of(source, "word", text, strokes)])

    def loosen(self, rule: str, source: str) -> None:
        self.add([RuleEntry(source, rule)])

    def forget_source(self, *sources: str) -> None:
        if self.path.exists():
            with self._changing() as database:
                database.execute("PRAGMA secure_delete = ON")  # what is forgotten leaves the disk
                database.executemany("DELETE FROM entries WHERE source = ?", zip(sources))

    def add(self, entries: Iterable[Entry]) -> None:
        """Store all of the entries or none."""
        rows = [(entry.source, entry.topic, encode_entry(entry)) for entry in entries]
        with self._changing() as database:
            database.executemany(
                "REPLACE INTO entries (source, topic, body) SELECT ?1, ?2, ?3"
                " WHERE NOT EXISTS (SELECT 1 FROM entries WHERE source = ?1 AND body = ?3)",
                rows,
            )
            if (excess := _value(database, "SELECT count(*) FROM entries") - MOST_ENTRIES) > 0:
                # Many at a time, since ARTMAP has to learn afresh whenever a lesson goes.
                for _ in range(excess + MOST_ENTRIES // 20):
                    database.execute(_DROP_ONE)

    def refresh(self) -> None:
        """Catch up with the file. When nothing has changed, this reads a single row."""
        with self._lock:
            if not self.path.exists():
                self._adopt(0, {})
                return
            with self._transaction(writing=False) as database:
                self._read(database)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[sqlite3.Connection]:
        try:
            if writing:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, LOCK_PATIENCE_S)) as database, database:
                database.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                if _value(database, "PRAGMA user_version") > VERSION:
                    raise InkdError(f"{self.path}: a newer inkd wrote this profile; upgrade inkd")
                yield database
        except (sqlite3.Error, OSError, ValueError) as error:
            raise InkdError(f"{self.path}: cannot use this profile: {error}") from error

    @contextmanager
    def _changing(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            with self._transaction(writing=True) as database:
                if not _value(database, "PRAGMA user_version"):
                    database.execute(_SCHEMA)
                    database.execute("CREATE INDEX by_topic ON entries (topic)")
                    database.execute("CREATE TABLE revision AS SELECT 0 AS value")
                    database.execute(f"PRAGMA user_version = {VERSION}")
                before = database.total_changes
                yield database
                if database.total_changes > before:
                    # The clock keeps a profile that was deleted and begun anew from passing as old.
                    now = time.time_ns() // 1000
                    database.execute("UPDATE revision SET value = max(value + 1, ?)", (now,))
            self.refresh()

    def _read(self, database: sqlite3.Connection) -> None:
        if not _value(database, "PRAGMA user_version"):
            self._adopt(0, {})
        elif (revision := _value(database, "SELECT value FROM revision")) != self.revision:
            rows = database.execute("SELECT number, body FROM entries ORDER BY number")
            bodies = dict(rows.fetchall())
            entries = {
                number: self.entries[number]
                if self._bodies.get(number) == body
                else decode_entry(body)
                for number, body in bodies.items()
            }
            self._adopt(revision, entries)
            self._bodies = bodies

    def _adopt(self, revision: int, entries: dict[int, Entry]) -> None:
        if revision == self.revision:
            return
        kept = entries.values()
        # A lesson that was here before keeps what the readers have derived from its ink.
        self._lessons = {
            number: self._lessons[number] if self.entries.get(number) is entry else entry.lesson()
            for number, entry in entries.items()
            if isinstance(entry, LessonEntry)
        }
        gaps = [entry.gaps for entry in kept if isinstance(entry, GapsEntry)]
        self.personal.replace(self._lessons.values(), gaps[-1] if gaps else None)
        self.loosened = dict(Counter(entry.rule for entry in kept if isinstance(entry, RuleEntry)))
        self.entries, self.revision, self._bodies = entries, revision, {}


def _value(database: sqlite3.Connection, query: str) -> int:
    return int(database.execute(query).fetchone()[0])


class Profiles:
    """The profiles under a state folder."""

    def __init__(self, state: Path) -> None:
        self._folder = state / "profiles"
        self._opened: dict[str, Profile] = {}

    def open(self, writer: str) -> Profile:
        """The writer's profile as it is now, the same object each time. Creates no file."""
        stem = quote(writer, safe=" ", errors="surrogateescape")
        if not 0 < len(stem) <= LONGEST_FILE_STEM:
            raise InkdError(f"the writer's name {writer!r} is empty or too long")
        if writer not in self._opened:
            self._opened.setdefault(writer, Profile(self._folder / f"{stem}.sqlite"))
        self._opened[writer].refresh()
        return self._opened[writer]
