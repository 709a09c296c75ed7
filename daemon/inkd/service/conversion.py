"""Read files with no daemon, and with nothing stored."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from inkd.errors import InkdError
from inkd.ink import Page
from inkd.reading import Kind, PageReader, Reading
from inkd.reading.outputs import render_file
from inkd.service.ink_files import open_ink
from inkd.service.settings import Settings
from inkd.store.journal import Journal
from inkd.store.profiles import Profiles
from inkd.store.uploads import upload


@dataclass(frozen=True)
class Conversion:
    readings: list[Reading]
    warnings: list[str]


class Converter:
    def __init__(self, settings: Settings) -> None:
        profile = Profiles(settings.state).open(settings.writer)
        self._reader = PageReader(settings.reading, profile.personal, profile.loosened)
        self._state = settings.state
        self._preamble = settings.reading.own_preamble()

    def read(self, file: Path, kind: Kind = "auto", later: Sequence[Path] = ()) -> Conversion:
        """`later` are uploads that correct the file: the whole of it again, or only new strokes."""
        ink = open_ink(file, self._state)
        pages, warnings = ink.pages, list(ink.warnings)
        if not any(page.strokes for page in pages):
            raise InkdError(f"{file}: it holds no pen strokes")
        if later:
            corrections = [open_ink(path, self._state) for path in later]
            warnings += [warning for one in corrections for warning in one.warnings]
            pages = _corrected_by(pages, [one.pages for one in corrections])
        readings = [self._reader.read(page, (), kind) for page in pages]
        if kind in ("math", "symbol"):  # these are written bare, with no place for a message
            messages = (one for reading in readings for one in reading.document.messages)
            warnings += [f"{file}: {one.text}" for one in messages if one.rule == "unread"]
        return Conversion(readings, warnings)

    def render(self, conversion: Conversion, format: str) -> dict[str, str]:
        """The text of each file, by the suffix that follows the input's stem."""
        return render_file(conversion.readings, format, self._preamble)


def _corrected_by(pages: list[Page], later: Sequence[list[Page]]) -> list[Page]:
    """The daemon's own way of merging, on a journal that lives in memory."""
    with closing(Journal(None)) as journal:
        arrivals = upload(journal, pages, "page", "")
        stated = {page.id for page in pages}
        for sheets in later:
            arrivals += upload(journal, sheets, "page", "", trust_name=True)
        merged = [journal.contents(one).page for one in dict.fromkeys(a.page.id for a in arrivals)]
    return [page if page.id in stated else replace(page, id=None) for page in merged]
