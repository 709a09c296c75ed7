"""Visits: a kiosk shows only the pages that were written since the last visitor left."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

from inkd.errors import InkdError
from inkd.service.capture import STILL_LIVE
from inkd.service.daemon import Daemon
from inkd.service.events import Changed, Event, PageEnded, PenMoved

ENDING_SECONDS = 2.0
"""How long a slow or full disk may keep the last visitor's page on the screen."""


class Kiosk:
    """When it is not enabled, it shows every page and ends none."""

    def __init__(self, daemon: Daemon) -> None:
        self.enabled = daemon.settings.web.kiosk
        self.idle_seconds = daemon.settings.web.kiosk_idle_seconds
        self.latest: str | None = None
        """The page on which this visitor last wrote."""
        self.turn = asyncio.Lock()
        """Held while visitors change, and by whoever relies on their not changing."""
        self.on_next_visitor: Callable[[], None] = lambda: None
        self._daemon, self._loop = daemon, asyncio.get_running_loop()
        self._pages: set[str] = set()
        self._changing = False
        self._last_sign = time.monotonic()
        self._button = asyncio.Event()

    def shows(self, page: str) -> bool:
        return not self.enabled or page in self._pages

    def discreet(self, faults: dict[str, str]) -> dict[str, str]:
        """A fault's words can name a page."""
        return dict.fromkeys(faults, "failing") if self.enabled else faults

    def stir(self) -> None:
        """The visitor is still there."""
        self._last_sign = time.monotonic()

    def notice(self, event: Event) -> None:
        if not self.enabled or self._changing:
            return
        match event:
            case Changed(page, device, strokes) if device and strokes:
                self.stir()
                if self._is_written_now(event):
                    self._pages.add(page)
                    self.latest = page
            case PenMoved():
                self.stir()
            case PageEnded():
                self._loop.call_soon_threadsafe(self._button.set)

    async def next_visitor(self) -> None:
        if not self.enabled:
            return
        async with self.turn:
            self._changing, self._pages, self.latest = True, set(), None
            # Ink is not shown until the old pages have ended, so the blank sheet waits for that.
            ending = asyncio.create_task(self._end_pages())
            await asyncio.wait([ending], timeout=ENDING_SECONDS)
            self.on_next_visitor()
            try:
                await ending
            except InkdError:
                self._button.set()  # Nothing is shown until another try has ended them.
                raise
            self._changing = False

    async def keep_watch(self) -> None:
        """End each visit after the idle time, or when a pen's button ends its page. For ever."""
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(self._seconds_left()):
                    await self._button.wait()
            if self._button.is_set() or (self._pages and self._seconds_left() == 0):
                self._button.clear()
                await self.next_visitor()

    async def _end_pages(self) -> None:
        library, captures = self._daemon.library, self._daemon.captures
        # Through its capture, a page ends after the strokes that are on their way to it.
        await asyncio.gather(*(capture.end_page() for capture in captures.values()))
        for absent in set(await asyncio.to_thread(library.devices)) - set(captures):
            await asyncio.to_thread(library.end_page, absent)

    def _seconds_left(self) -> float | None:
        if not (self.enabled and self.idle_seconds):
            return None
        idle = time.monotonic() - self._last_sign if self._pages else 0
        return max(self.idle_seconds - idle, 0)

    def _is_written_now(self, event: Changed) -> bool:
        """A pen may send earlier visitors' sheets from its memory. A browser's clock may be off."""
        capture, start = self._daemon.captures[str(event.device)], event.strokes[-1].start
        has_memory = capture.status.kind in ("anoto", "neo")
        return not (has_memory and start and start < datetime.now(UTC) - STILL_LIVE)
