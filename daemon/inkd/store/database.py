"""A versioned SQLite file that several threads share."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

from inkd.errors import InkdError

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class DamagedError(InkdError):
    """The file does not hold what was written to it."""


class NewerVersionError(InkdError):
    """A later release wrote the file, which is left as it is."""


class Database:
    """Raises InkdError, naming the file, for whatever SQLite cannot do. No path means memory."""

    def __init__(self, path: Path | None, schema: str, version: int, *, durable: bool) -> None:
        self.path = path
        self.on_damage: Callable[[], None] = lambda: None
        """Called, with other threads kept out, before a DamagedError is raised."""
        self._schema, self._version, self._durable = schema, version, durable
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._connected() as connection:
            return connection.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and alone. A transaction inside another is part of it."""
        with self._connected() as connection:
            if connection.in_transaction:
                yield
                return
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                connection.commit()
            finally:
                # After damage this connection is closed, and another has taken its place.
                if connection is self._connection:
                    connection.rollback()

    def alone(self) -> AbstractContextManager[object]:
        """Keep other threads out, with no transaction."""
        return self._lock

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
                self._connection = None

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                self._connection = self._connection or self._connect()
                yield self._connection
            except sqlite3.Error as error:
                if getattr(error, "sqlite_errorcode", 0) & 0xFF not in _DAMAGE:
                    raise InkdError(f"{self.path}: {error}") from error
                self.on_damage()
                raise DamagedError(f"{self.path} is damaged: {error}") from error

    def _connect(self) -> sqlite3.Connection:
        if self.path and self.path.exists():
            self._refuse_if_newer(self.path)
        connection = sqlite3.connect(
            self.path or ":memory:", isolation_level=None, check_same_thread=False
        )
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute(f"PRAGMA synchronous = {'FULL' if self._durable else 'NORMAL'}")
            if not connection.execute("PRAGMA user_version").fetchone()[0]:
                stamp = f"PRAGMA user_version = {self._version}"
                connection.executescript(f"BEGIN; {self._schema}; {stamp}; COMMIT")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _refuse_if_newer(self, path: Path) -> None:
        with closing(open_read_only(path)) as connection:
            found = connection.execute("PRAGMA user_version").fetchone()[0]
        if found > self._version:
            raise NewerVersionError(
                f"{path} has format version {found}, and this inkd knows only {self._version};"
                " upgrade inkd"
            )


def open_read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)


def files_of(path: Path) -> list[Path]:
    """A database and its write-ahead files, which mean nothing apart from each other."""
    return [path.with_name(path.name + tail) for tail in ("", "-wal", "-shm")]
