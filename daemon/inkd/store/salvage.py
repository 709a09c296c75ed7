"""Keep a damaged journal, and save what can still be read of it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from inkd.errors import InkdError
from inkd.store.database import Database, files_of, open_read_only
from inkd.store.entries import Written, decode_entry
from inkd.store.names import variants_of

GIVE_UP_AFTER = 100_000
"""Unreadable row numbers in a row, past which the table is taken to have ended."""


def set_aside(path: Path) -> Path:
    places = (path.with_stem(stem) for stem in variants_of(f"{path.stem}-damaged"))
    place = next(one for one in places if not one.exists())
    # The main file goes last: a crash in between must not leave its log beside a new journal.
    for old, new in reversed(list(zip(files_of(path), files_of(place), strict=True))):
        with suppress(FileNotFoundError):
            old.rename(new)
    return place


def copy_readable(damaged: Path, fresh: Database) -> int:
    """Returns the number of entries that were saved."""
    saved = 0
    with closing(open_read_only(damaged)) as old, fresh.transaction():
        old.execute("PRAGMA writable_schema = ON")  # lets SQLite read a file that was cut short
        for table in ("pages", "entries"):
            for row in _readable_rows(old, table):
                with suppress(InkdError, ValueError, TypeError):
                    if table == "entries" and isinstance(entry := decode_entry(row[-1]), Written):
                        entry.stroke()
                    fresh.rows(f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", *row)
                    saved += table == "entries"
    return saved


def _readable_rows(old: sqlite3.Connection, table: str) -> Iterator[Any]:
    """Rows in order of number, stepping over the parts of the file that cannot be read."""
    try:
        old.execute(f"SELECT * FROM {table} LIMIT 0")
    except sqlite3.Error:
        return
    last, failures = 0, 0
    while failures < GIVE_UP_AFTER:
        try:
            row = old.execute(f"SELECT * FROM {table} WHERE number > ? LIMIT 1", (last,)).fetchone()
        except sqlite3.Error:
            last, failures = last + 1, failures + 1
            continue
        if row is None:
            return
        last, failures = max(row[0], last + 1), 0
        yield row
