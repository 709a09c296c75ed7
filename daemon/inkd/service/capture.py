"""From a device to the journal: choose the page, and make the ink durable."""

import asyncio
import logging
import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import TypeVar

import msgspec
import numpy as np

from inkd.devices import DeviceSettings, DeviceState
from inkd.errors import InkdError
from inkd.ink import Page, Points, Stroke
from inkd.ink.geometry import path_length, resample
from inkd.service.events import Changed, PenMoved, StatusChanged
from inkd.service.library import DEVICE, Library
from inkd.store.entries import Erased
from inkd.store.journal import PageInfo
from inkd.store.merging import appended, cut_short
from inkd.store.names import safe_name
from inkd.store.uploads import dot_paper_names

log = logging.getLogger(__name__)

RETRY_SECONDS = 0.5
STILL_LIVE = timedelta(minutes=1)
"""A dot-paper stroke that is older when it arrives has come from the pen's memory."""
ERASER_RADIUS_MM = 1.5
MOST_ERASER_SAMPLES = 1000

_Result = TypeVar("_Result")


class DeviceStatus(msgspec.Struct, frozen=True):
    name: str
    kind: str
    address: str
    state: DeviceState = "waiting"
    detail: str = ""
    battery: int | None = None
    strokes: int = 0
    """Stored since the daemon started."""


class Capture:
    """One device's InkSink. `executor` is one thread, which does nothing but journal ink."""

    def __init__(self, device: DeviceSettings, library: Library, executor: Executor) -> None:
        self.status = DeviceStatus(device.name, device.kind, device.address)
        self._device, self._library, self._executor = device, library, executor
        self._journal, self._source = library.journal, DEVICE + device.name
        self._last_ink: float | None = None

    def pen_moved(self, points: Points) -> None:
        self._library.events.emit(PenMoved(self._device.name, points))

    async def store(
        self, strokes: Sequence[Stroke], address: str | None = None, *, page: str | None = None
    ) -> None:
        """`page` names the page that a browser shows, which gets the ink even if it has ended."""
        began, now = time.monotonic(), datetime.now().astimezone()
        timed = [stroke if stroke.start else replace(stroke, start=now) for stroke in strokes]
        if stored := await self._insist(lambda: self._store(timed, address, page)):
            page, new = stored
            seconds = time.monotonic() - began
            self._library.events.emit(Changed(page, self._device.name, new, seconds))
            count = self.status.strokes + len(new)
            self.status = msgspec.structs.replace(self.status, strokes=count)

    async def erase(self, path: Stroke, address: str | None = None) -> None:
        if page := await self._insist(lambda: self._erase(path, address)):
            self._library.events.emit(Changed(page, self._device.name))

    async def end_page(self) -> None:
        await self._insist(lambda: self._library.end_page(self._device.name))

    def report(self, state: DeviceState, detail: str = "", battery: int | None = None) -> None:
        before = self.status
        battery = before.battery if battery is None else battery
        self.status = msgspec.structs.replace(before, state=state, detail=detail, battery=battery)
        if (state, detail) != (before.state, before.detail):
            level = logging.ERROR if state == "failed" else logging.INFO
            log.log(level, "%s: %s%s", before.name, state, detail and f" ({detail})")
        if self.status != before:
            self._library.events.emit(StatusChanged())

    def open_page(self) -> PageInfo | None:
        """The page that a stroke without an address would join now. Not for the event loop."""
        page = self._journal.latest_from(self._source)
        if page is None or (contents := self._journal.contents(page.id)).ended:
            return None
        limit = self._library.settings.page_idle_seconds
        if self._last_ink is not None:
            # This clock counts a suspend, and does not jump.
            idle = time.clock_gettime(time.CLOCK_BOOTTIME) - self._last_ink
        else:
            last = contents.ranked[-1][1].start if contents.ranked else None
            idle = (datetime.now(UTC) - last).total_seconds() if last else 0
        return None if limit and idle > limit else page

    async def _insist(self, write: Callable[[], _Result]) -> _Result:
        """Ink waits in memory for as long as the disk refuses it."""
        while True:
            try:
                result = await asyncio.get_running_loop().run_in_executor(self._executor, write)
            except (InkdError, OSError) as error:
                self._library.health.fail("journal", error)
                await asyncio.sleep(RETRY_SECONDS)
            else:
                self._library.health.recover("journal")
                return result

    def _page_at(self, address: str | None) -> PageInfo | None:
        return self._journal.at_address(address) if address else self.open_page()

    def _store(
        self, strokes: list[Stroke], address: str | None, shown: str | None
    ) -> tuple[str, tuple[Stroke, ...]] | None:
        # A stroke that is sent again after a lost link may find that its page has ended.
        strokes = [stroke for stroke in strokes if not self._journal.holds(self._source, stroke)]
        page = (self._journal.with_id(shown) if shown else None) or self._page_at(address)
        known = self._journal.contents(page.id).ranked if page else ()
        new = appended(known, strokes, datetime.now(UTC) - STILL_LIVE if address else None)
        if not new:
            return None
        with self._journal.transaction():
            page = page or self._begin_page(address)
            self._journal.add_strokes(page.id, new)
            if address and (broken := cut_short(known, new)):
                self._journal.add_note(page.id, Erased(broken))
        self._last_ink = time.clock_gettime(time.CLOCK_BOOTTIME)
        return page.id, tuple(stroke for _, stroke in new)

    def _begin_page(self, address: str | None) -> PageInfo:
        series, name = dot_paper_names(address) if address else (self._notebook_of_today(), None)
        if self._device.notebook:
            series = safe_name(self._device.notebook)
        writer = self._device.writer or self._library.settings.writer
        return self._journal.add_page(series, self._source, writer, Page(address=address), name)

    def _notebook_of_today(self) -> str:
        today = safe_name(f"{datetime.now().astimezone():%Y-%m-%d}-{self._device.name}")
        # A board without a battery wakes in the past; its pages must still sort after older ones.
        last = self._journal.latest_from(self._source)
        return max(today, last.series) if last and re.match(r"\d{4}-", last.series) else today

    def _erase(self, path: Stroke, address: str | None) -> str | None:
        if (page := self._page_at(address)) is None:
            return None
        strokes = self._journal.contents(page.id).page.strokes
        # A pen that sends its memory again must not erase what was written there afterwards.
        earlier = [s for s in strokes if not (s.start and path.start and s.start > path.start)]
        if not (touched := tuple(stroke.id for stroke in earlier if _touches(path, stroke))):
            return None
        self._journal.add_note(page.id, Erased(touched))
        return page.id


def _touches(eraser: Stroke, stroke: Stroke) -> bool:
    reach = eraser.box.union(stroke.box)
    if (
        reach.width > eraser.box.width + stroke.box.width + ERASER_RADIUS_MM
        or reach.height > eraser.box.height + stroke.box.height + ERASER_RADIUS_MM
    ):
        return False
    path, ink = (
        resample(one.points, min(2 + int(2 * path_length(one.points)), MOST_ERASER_SAMPLES))
        for one in (eraser, stroke)
    )
    return bool(np.linalg.norm(path[:, None] - ink, axis=2).min() <= ERASER_RADIUS_MM)
