"""What was last read and published of each page, and the search index.

All of it derives from the journal, so a catalogue that is damaged or foreign is simply begun anew.
"""

import re
import unicodedata
from contextlib import suppress
from pathlib import Path

import msgspec

from inkd.document import Document, latex_body
from inkd.document.model import Line, Math, Message
from inkd.store.database import DamagedError, Database, NewerVersionError, files_of
from inkd.store.journal import PageInfo

VERSION = 1
LINES_A_PAGE = 1 << 20
"""A line's row number is made of its page's and its own, so that a page's lines are one range."""
TRIGRAM = 3

_SCHEMA = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE pages (
    id TEXT PRIMARY KEY, revision INTEGER NOT NULL, readings INTEGER NOT NULL DEFAULT 1,
    published INTEGER NOT NULL DEFAULT 0, place TEXT, fault TEXT, messages BLOB, body TEXT NOT NULL
);
CREATE INDEX unpublished ON pages (id) WHERE published < readings;
CREATE INDEX faulty ON pages (id) WHERE fault IS NOT NULL;
CREATE VIRTUAL TABLE lines USING fts5(
    page UNINDEXED, shown UNINDEXED, reading, alternatives, tokenize = 'trigram'
)
"""


class Hit(msgspec.Struct, frozen=True):
    page: str
    line: int
    text: str
    in_alternatives: bool
    """The words are not all in the line as it was read, but in what it might also say."""


class Catalogue:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._database = Database(path, _SCHEMA, VERSION, durable=False)
        self._database.on_damage = self.clear

    def follow(self, journal: str) -> bool:
        """Forget what came from any journal but this one. Returns whether that was needed."""
        with suppress(DamagedError, NewerVersionError):
            if self.fact("journal") == journal:
                return False
        self.clear()
        self.set_fact("journal", journal)
        return True

    def clear(self) -> None:
        with self._database.alone():
            self._database.close()
            for file in files_of(self._path):
                file.unlink(missing_ok=True)

    def close(self) -> None:
        self._database.close()

    def fact(self, name: str) -> str | None:
        value = self._database.value("SELECT value FROM facts WHERE name = ?", name)
        return None if value is None else str(value)

    def set_fact(self, name: str, value: str) -> None:
        if self.fact(name) != value:
            self._database.rows("REPLACE INTO facts VALUES (?, ?)", name, value)

    def record(self, page: PageInfo, revision: int, document: Document, fault: str | None) -> None:
        """Note a fresh reading, which the sync folder now lacks."""
        first = page.number * LINES_A_PAGE
        lines = {first + line.number: _indexed(line) for line in document.lines() if line.tokens}
        row = (revision, fault, msgspec.json.encode(document.messages), latex_body(document))
        run = self._database.rows
        with self._database.transaction():
            run(
                "INSERT INTO pages (id, revision, fault, messages, body) VALUES (?, ?, ?, ?, ?)"
                " ON CONFLICT DO UPDATE SET readings = readings + 1, revision = excluded.revision,"
                " fault = excluded.fault, messages = excluded.messages, body = excluded.body",
                page.id,
                *row,
            )
            query = (
                "SELECT rowid, shown, reading, alternatives FROM lines WHERE rowid BETWEEN ? AND ?"
            )
            for number, *columns in run(query, first, first + LINES_A_PAGE - 1):
                if lines.get(number) == tuple(columns):
                    del lines[number]
                else:
                    run("DELETE FROM lines WHERE rowid = ?", number)
            for number, line in lines.items():
                insert = "INSERT INTO lines (rowid, page, shown, reading, alternatives)"
                run(f"{insert} VALUES (?, ?, ?, ?, ?)", number, page.id, *line)

    def revisions(self) -> dict[str, int]:
        return dict(self._database.rows("SELECT id, revision FROM pages"))

    def readings(self, page: str) -> int:
        """How often the page has been read, to tell a published reading from a later one."""
        return int(self._database.value("SELECT readings FROM pages WHERE id = ?", page) or 0)

    def unpublished(self) -> list[str]:
        rows = self._database.rows("SELECT id FROM pages WHERE published < readings")
        return [page for (page,) in rows]

    def set_published(self, page: str, readings: int) -> None:
        self._database.rows("UPDATE pages SET published = ? WHERE id = ?", readings, page)

    def place(self, page: str) -> str | None:
        """Where the page's files lie in the sync folder, as `folder/name`."""
        return self._database.value("SELECT place FROM pages WHERE id = ?", page) or None

    def places(self) -> dict[str, str]:
        return dict(self._database.rows("SELECT id, place FROM pages WHERE place IS NOT NULL"))

    def set_place(self, page: str, place: str) -> None:
        self._database.rows("UPDATE pages SET place = ? WHERE id = ?", place, page)

    def body(self, page: str) -> str:
        return self._database.value("SELECT body FROM pages WHERE id = ?", page) or ""

    def messages(self, page: str) -> list[Message]:
        stored = self._database.value("SELECT messages FROM pages WHERE id = ?", page)
        return msgspec.json.decode(stored, type=list[Message]) if stored else []

    def faults(self) -> dict[str, str]:
        """What went wrong in the readers, by page."""
        return dict(self._database.rows("SELECT id, fault FROM pages WHERE fault IS NOT NULL"))

    def search(self, query: str, limit: int = 200) -> list[Hit]:
        """Lines that hold every word, in any case, with or without accents and braces."""
        words = _folded(query).split()
        if not words:
            return []
        quoted = ['"' + word.replace('"', '""') + '"' for word in words if len(word) >= TRIGRAM]
        rows = self._database.rows(
            "SELECT page, rowid % ?1, shown,"
            " EXISTS (SELECT 1 FROM json_each(?2) WHERE NOT instr(reading, value)) AS guessed"
            f" FROM lines WHERE {'lines MATCH ?3' if quoted else 'length(?3) = 0'} AND NOT EXISTS"
            " (SELECT 1 FROM json_each(?2) WHERE NOT instr(reading || ' ' || alternatives, value))"
            " ORDER BY guessed, rowid LIMIT ?4",
            LINES_A_PAGE,
            msgspec.json.encode(words).decode(),
            " ".join(quoted),
            limit,
        )
        return [Hit(page, line, shown, bool(guessed)) for page, line, shown, guessed in rows]


def _indexed(line: Line) -> tuple[str, str, str]:
    # A formula is found with or without the spaces that its LaTeX happens to have.
    squeezed = [span.text.replace(" ", "") for span in line.spans if isinstance(span, Math)]
    others = [other.text for token in line.tokens for other in token.alternatives]
    return line.text, _folded(" ".join([line.text, *squeezed])), _folded(" ".join(others))


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"[{}]|\\left\b|\\right\b", "", text).casefold())
    return "".join(c for c in letters if c.isspace() or unicodedata.category(c)[0] not in "CM")
