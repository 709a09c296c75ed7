"""Where on the Anoto pattern a sample lies."""

import asyncio
import contextlib
import functools
import logging
from pathlib import Path
from typing import Literal

import msgspec

from inkd.devices.events import Event, Sample
from inkd.devices.memory import write_durably

log = logging.getLogger(__name__)

MM_PER_EIGHTH = 0.3 / 8
SHEET_MM = (216.0, 297.0)
"""Holds A4 and Letter."""
GUTTER_MM = 180.0
"""Neighbouring pages were seen 399 mm apart, which leaves at least this between their ink."""
MARGIN_MM = 20.0
"""Where a sheet's first touch is put, since nothing says where its corner is."""
SAVE_STEP_MM = 10.0


def page_address(value: int) -> str:
    """segment.shelf.book.page. Bits of unknown meaning go in front, so that no two pages merge."""
    fields = [value >> 40 & 0xFFF, value >> 24 & 0xFFF, value >> 12 & 0xFFF, value & 0xFFF]
    unknown = (value >> 52) << 4 | value >> 36 & 0xF
    return ".".join(map(str, [unknown, *fields] if unknown else fields))


class _Sheet(msgspec.Struct):
    origin: tuple[float, float]
    ink: tuple[float, float, float, float]

    def grown(self, x: float, y: float) -> tuple[float, float, float, float]:
        left, top, right, bottom = self.ink
        return min(left, x), min(top, y), max(right, x), max(bottom, y)

    def distance(self, x: float, y: float) -> float:
        return max(self.ink[0] - x, x - self.ink[2], self.ink[1] - y, y - self.ink[3], 0)

    def could_hold(self, x: float, y: float) -> bool:
        left, top, right, bottom = self.grown(x, y)
        fits = right - left <= SHEET_MM[0] and bottom - top <= SHEET_MM[1]
        near = max(self.ink[0] - x, x - self.ink[2]) <= GUTTER_MM
        return (fits and near) or self.distance(x, y) <= MARGIN_MM


class _Saved(msgspec.Struct):
    version: Literal[1] = 1
    sheets: list[_Sheet] = []


class Sheets:
    """Makes pages for pens that give a position in the whole pattern, and no address.

    No formula leads from one to the other. Ink that cannot share a sheet of paper with any known
    ink starts a new sheet; the sheets are kept, so going back to an old one finds it.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._sheets: list[_Sheet] = []
        self._latest = -1
        try:
            self._sheets = msgspec.json.decode(path.read_bytes(), type=_Saved).sheets
        except FileNotFoundError:
            pass
        except (OSError, msgspec.DecodeError, UnicodeError) as error:
            log.warning("cannot read %s, so old sheets are not recognised: %s", path, error)

    async def place(self, events: list[Event], scale: float) -> list[Event]:
        """Give each sample that lacks one its sheet, and its position on that."""
        placed, changed = [], False
        for event in events:
            if isinstance(event, Sample):
                if event.sheet is None:
                    changed |= self._find(event.x, event.y)
                    left, top = self._sheets[self._latest].origin
                    address = f"0.0.0.{self._latest + 1}"
                    event = event._replace(x=event.x - left, y=event.y - top, sheet=address)
                event = event._replace(x=event.x * scale, y=event.y * scale)
            placed.append(event)
        if changed:
            saved = msgspec.json.encode(_Saved(sheets=self._sheets))
            with contextlib.suppress(OSError):  # A full disk is the journal's to report.
                await asyncio.to_thread(write_durably, self._path, saved)
        return placed

    def _find(self, x: float, y: float) -> bool:
        """Turn to the sheet of this point; say whether what is known of it has changed."""
        if self._latest >= 0 and self._sheets[self._latest].distance(x, y) <= SAVE_STEP_MM:
            return False
        fitting = [n for n, sheet in enumerate(self._sheets) if sheet.could_hold(x, y)]
        if fitting:
            self._latest = min(fitting, key=lambda n: self._sheets[n].distance(x, y))
            self._sheets[self._latest].ink = self._sheets[self._latest].grown(x, y)
        else:
            self._latest = len(self._sheets)
            self._sheets.append(_Sheet((x - MARGIN_MM, y - MARGIN_MM), (x, y, x, y)))
        return True


@functools.cache
def sheets_of(state: Path) -> Sheets:
    """All pens share the paper."""
    return Sheets(state / "anoto-sheets.json")
