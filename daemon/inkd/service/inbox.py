"""Reads the files that are dropped into the sync folder's inbox, and leaves them where they are.

It looks rather than listens: network and FUSE folders send no notifications.
"""

import logging
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from inkd.errors import InkdError
from inkd.formats import IncompleteFileError
from inkd.service.health import describe
from inkd.service.ink_files import open_ink
from inkd.service.library import Library
from inkd.service.worker import Worker
from inkd.store.files import replace_file
from inkd.store.names import INBOX

log = logging.getLogger(__name__)

LOOK_SECONDS = 0.4
CPU_SHARE = 0.001
"""A crowded inbox is looked at less often, so that looking costs no more of a core than this."""
SETTLE_SECONDS = 0.7
CUT_SHORT_SECONDS = 5.0
"""How long a file that ends too early may rest before its copy is taken to have broken off."""
ERROR, NOTE = ".error.txt", ".note.txt"
_NOT_AN_UPLOAD = re.compile(
    r"^[.~]|~$|\.(error|note)\.txt$|\.(tmp|part|partial|filepart|crdownload|swp)$"
    r"|\.sync-conflict-|conflicted copy|_conflict-|^(desktop\.ini|thumbs\.db)$",
    re.IGNORECASE,
)


class Inbox(Worker):
    area = "inbox"
    rest_seconds = LOOK_SECONDS

    def __init__(self, library: Library) -> None:
        super().__init__(library.health)
        self._library = library
        self._folder = library.settings.sync / INBOX
        self._set_aside = library.journal.set_aside
        self._taken: dict[str, str] = {}
        """The size and time that each file had when it was read."""
        self._seen: dict[str, tuple[str, float]] = {}
        """The same for files that may still be growing, and since when they have not."""

    def step(self) -> bool:
        began, now = time.thread_time(), time.monotonic()
        fresh = {
            name: stamp for name, stamp in _listing(self._folder) if not self._is_taken(name, stamp)
        }
        earlier = self._seen
        self._seen = {
            name: earlier[name] if earlier.get(name, ("",))[0] == stamp else (stamp, now)
            for name, stamp in fresh.items()
        }
        calm = (time.thread_time() - began) / CPU_SHARE
        self.rest_seconds = LOOK_SECONDS if fresh else max(LOOK_SECONDS, min(calm, 10.0))
        # Oldest first, as a correction without times can only be placed after its page.
        for name, (stamp, since) in sorted(self._seen.items(), key=lambda item: item[::-1]):
            if now - since >= SETTLE_SECONDS:
                self._take(name, stamp, patient=now - since < CUT_SHORT_SECONDS)
        return False

    def _is_taken(self, name: str, stamp: str) -> bool:
        # With a new journal after damage, every file is read again.
        if self._set_aside != self._library.journal.set_aside:
            self._set_aside, self._taken = self._library.journal.set_aside, {}
        if name not in self._taken:
            self._taken[name] = self._library.catalogue.fact(_key(name)) or ""
        return self._taken[name] == stamp

    def _take(self, name: str, stamp: str, *, patient: bool) -> None:
        path = self._folder / name
        try:
            ink = open_ink(path, self._library.settings.state)
            if not any(page.strokes for page in ink.pages):
                raise InkdError(f"{path}: it holds no pen strokes")
        except Exception as error:
            if patient and isinstance(error, IncompleteFileError):
                return
            log.warning("cannot read an upload: %s", _printable(describe(error)))
            self._taken[name] = stamp  # Not stored: after an upgrade it may be readable.
            _remark(path, ERROR, [describe(error)])
            return
        if _stamp(path.stat()) != stamp:
            return
        arrivals = self._library.upload(ink.pages, _printable(name))
        doubts = [f"It became the new page {a.page.title}: {a.doubt}." for a in arrivals if a.doubt]
        self._library.catalogue.set_fact(_key(name), stamp)
        self._taken[name] = stamp
        log.info("read %s from the inbox", _printable(name))
        _remark(path, ERROR, [])
        _remark(path, NOTE, [*ink.warnings, *doubts])


def _listing(folder: Path, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each upload's name and stamp. Links are not followed: they may have come from elsewhere."""
    try:
        entries = list(os.scandir(folder))
    except (FileNotFoundError, NotADirectoryError):
        return  # The publisher reports a missing sync folder.
    for entry in entries:
        if _NOT_AN_UPLOAD.search(entry.name):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _listing(Path(entry.path), f"{prefix}{entry.name}/")
        elif entry.is_file(follow_symlinks=False):
            try:
                yield prefix + entry.name, _stamp(entry.stat())
            except FileNotFoundError:
                continue


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_mtime_ns:020} {status.st_ctime_ns} {status.st_size}"


def _key(name: str) -> str:
    return f"upload {_printable(name)}"


def _printable(text: str) -> str:
    """File names need not be UTF-8."""
    return text.encode(errors="backslashreplace").decode()


def _remark(upload: Path, suffix: str, lines: list[str]) -> None:
    beside = upload.with_name(upload.name[:200] + suffix)
    if lines:
        replace_file(beside, _printable("\n".join(lines) + "\n").encode())
    elif beside.exists():
        beside.unlink()
