"""Find the page that an uploaded sheet corrects, and add what is new on it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import PurePath

import msgspec
import numpy as np

from inkd.ink import Page, Stroke
from inkd.ink.stroke import source_id
from inkd.store.journal import Journal, PageInfo
from inkd.store.merging import DISTINCTIVE_POINTS, merged, shared_count
from inkd.store.names import page_name, safe_name

SAME_PAGE_SHARE = 0.5
"""The smaller of two sheets has more than this share of its strokes in common with the other."""
WRITTEN_OVER_SHARE = 0.6
"""Corrections touch little of a page. Two sheets that cover this much of each other are two."""
MOST_COMPARED = 1500


class Arrival(msgspec.Struct, frozen=True):
    """What became of one uploaded sheet."""

    page: PageInfo
    new_strokes: int
    doubt: str | None = None
    """Why it became a page of its own, although it may have been meant for another."""


def upload(
    journal: Journal, sheets: Sequence[Page], name: str, writer: str, *, trust_name: bool = False
) -> list[Arrival]:
    """Journal a file's sheets. `trust_name` says that they do belong to the file of that name."""
    arrivals: list[Arrival] = []
    for number, sheet in enumerate(sheets, 1):
        if not sheet.strokes:
            continue
        source = f"upload:{number}:{name}"
        claimed = {arrival.page.id for arrival in arrivals}
        page, doubt = _identify(journal, sheet, source, claimed)
        if page is None and trust_name:
            page, doubt = journal.latest_from(source), None
        new = merged(journal.contents(page.id).ranked if page else (), sheet.strokes)
        with journal.transaction():
            page = page or _begin(journal, sheet, source, PurePath(name).stem, writer)
            journal.add_strokes(page.id, new)
        arrivals.append(Arrival(page, len(new), doubt))
    return arrivals


def dot_paper_names(address: str) -> tuple[str, str]:
    """The notebook and the page that an address stands for."""
    book, _, leaf = address.rpartition(".")
    name = page_name(int(leaf)) if leaf.isdecimal() and len(leaf) < 20 else safe_name(leaf)
    return safe_name(f"book-{book}"), name


def _begin(journal: Journal, sheet: Page, source: str, stem: str, writer: str) -> PageInfo:
    if sheet.id and journal.with_id(sheet.id):
        sheet = replace(sheet, id=None)
    if sheet.address and journal.at_address(sheet.address):
        sheet = replace(sheet, address=None)
    series, name = safe_name(stem.removesuffix(".original")), None
    if sheet.address:
        series, name = dot_paper_names(sheet.address)
    return journal.add_page(series, source, writer, sheet, name)


def _identify(
    journal: Journal, sheet: Page, source: str, claimed: Collection[str]
) -> tuple[PageInfo | None, str | None]:
    """The page, or None and the reason for doubt, if there is any."""
    stated = journal.with_id(sheet.id) if sheet.id else None
    if stated is None and sheet.address:
        stated = journal.at_address(sheet.address)
        if stated is None:
            return None, None
    if stated and not _holds_moved_ink(journal, stated, sheet):
        return stated, None

    namesake = journal.latest_from(source)
    page, doubt = _by_shared_strokes(journal, sheet, namesake, claimed)
    if stated and (page is None or page.id == stated.id):
        return None, f"it holds the corrected ink of {stated.title}, not the ink as it was written"
    if page or namesake is None or namesake.id in claimed:
        return page, doubt

    known = journal.contents(namesake.id)
    shared = shared_count(known.ranked, sheet.strokes)
    if shared > SAME_PAGE_SHARE * min(len(known.ranked), len(sheet.strokes)):
        return namesake, None
    if sheet.id or _cover_each_other(known.page.strokes, sheet.strokes):
        return None, f"it has the file name of {namesake.title}, but other writing"
    return namesake, None


def _holds_moved_ink(journal: Journal, page: PageInfo, sheet: Page) -> bool:
    """Marks refer to the paper, so strokes that corrections have moved cannot be merged."""
    known = journal.contents(page.id).ranked
    ids = {stroke.id for _, stroke in known}
    namesakes = [stroke for stroke in sheet.strokes if source_id(stroke.id) in ids]
    distinctive = [stroke for stroke in namesakes if len(stroke.points) >= DISTINCTIVE_POINTS]
    return shared_count(known, distinctive) < len(distinctive)


def _by_shared_strokes(
    journal: Journal, sheet: Page, namesake: PageInfo | None, claimed: Collection[str]
) -> tuple[PageInfo | None, str | None]:
    telling = [one for one in sheet.strokes if len(one.points) >= DISTINCTIVE_POINTS]
    shapes = {stroke.shape_digest for stroke in telling or sheet.strokes}
    holders = {page: n for page, n in journal.holders(shapes).items() if page not in claimed}
    if not holders:
        return None, None
    most = max(holders.values())
    best = [journal.info(page) for page, count in holders.items() if count == most]
    page = namesake if namesake and namesake in best else min(best, key=lambda one: one.number)
    if most == len(shapes):
        return page, None
    if len(best) > 1 and page != namesake:
        return None, f"it shares as many strokes with {best[0].title} as with {best[1].title}"
    known = journal.contents(page.id).ranked
    shared = shared_count(known, sheet.strokes)
    if shared > SAME_PAGE_SHARE * min(len(known), len(sheet.strokes)):
        return page, None
    return None, f"it shares only {shared} strokes with {page.title}"


def _cover_each_other(old: Sequence[Stroke], new: Sequence[Stroke]) -> bool:
    if min(len(old), len(new)) < 2:
        return False
    ours, theirs = (np.array([one.box for one in ink[:MOST_COMPARED]]) for ink in (old, new))
    overlaps = (ours[:, None, :2] <= theirs[:, 2:]) & (theirs[:, :2] <= ours[:, None, 2:])
    touch = overlaps[..., 0] & overlaps[..., 1]
    return bool(min(touch.any(0).mean(), touch.any(1).mean()) > WRITTEN_OVER_SHARE)
