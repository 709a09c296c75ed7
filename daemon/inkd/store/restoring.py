"""Bring a page back into the journal from its stroke XML in the sync folder."""

from dataclasses import replace
from pathlib import Path

from inkd.formats import read_pages
from inkd.store.journal import Journal, PageInfo
from inkd.store.merging import merged
from inkd.store.sync_folder import ORIGINAL


def restore_page(journal: Journal, file: Path, writer: str) -> PageInfo | None:
    """The page, under the names of its file and folder. None if the journal lacked nothing."""
    sheet = next(iter(read_pages(file).pages), None)
    if sheet is None or not sheet.id or not sheet.strokes:
        return None
    page = known = journal.with_id(sheet.id)
    if page is None:
        if sheet.address and journal.at_address(sheet.address):
            sheet = replace(sheet, address=None)
        name = file.name.removesuffix(ORIGINAL)
        page = journal.add_page(file.parent.name, "sync folder", writer, sheet, name)
    # Entries can outlive their page's row in a damaged journal, so even a new page may have some.
    new = merged(journal.contents(page.id).ranked, sheet.strokes)
    journal.add_strokes(page.id, new)
    return page if new or not known else None
