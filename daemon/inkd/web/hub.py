"""Passes what happens in the daemon on to the viewers."""

import asyncio

import numpy as np

from inkd.errors import InkdError
from inkd.ink import Points
from inkd.service.daemon import Daemon
from inkd.service.events import Changed, Event, PageEnded, PenMoved, Published, Read, StatusChanged
from inkd.web import views
from inkd.web.jobs import Jobs
from inkd.web.kiosk import Kiosk
from inkd.web.viewer import Viewer, encoded

READING_PAUSE_SECONDS = 0.05
"""Between two readings of one page, so that a burst of strokes is not encoded once for each."""


class Hub:
    def __init__(self, daemon: Daemon, kiosk: Kiosk, jobs: Jobs) -> None:
        self.viewers: set[Viewer] = set()
        self._daemon, self._library, self._kiosk, self._jobs = daemon, daemon.library, kiosk, jobs
        self._loop = asyncio.get_running_loop()
        self._pens: dict[str, Points] = {}
        self._stale: dict[str, bool] = {}
        """The pages whose readings are due, and whether even an unchanged one is wanted."""
        self._refreshing: dict[str, asyncio.Task[None]] = {}
        kiosk.on_next_visitor = self._clear_screens

    def notice(self, event: Event) -> None:
        """On any thread."""
        if self.viewers:
            self._loop.call_soon_threadsafe(self._pass_on, event)

    def broadcast(self, message: bytes, but: Viewer | None = None) -> None:
        for viewer in self.viewers:
            if viewer is not but:
                viewer.send(message)

    def watch(self, viewer: Viewer, page: str | None) -> None:
        viewer.watch(page if page and self._kiosk.shows(page) else None)
        if viewer.watching:
            self._refresh(viewer.watching, even_unchanged=True)

    def condition(self) -> views.Json:
        return {
            "devices": [capture.status for capture in self._daemon.captures.values()],
            "faults": self._kiosk.discreet(self._library.health.faults),
        }

    def close(self) -> None:
        for task in self._refreshing.values():
            task.cancel()
        for viewer in self.viewers:
            viewer.cut_off()

    def _pass_on(self, event: Event) -> None:
        if isinstance(event, Changed | Read | Published) and not self._kiosk.shows(event.page):
            return
        match event:
            case PenMoved(device, points):
                self._pen_moved(device, points)
            case Changed(page, device, strokes) if strokes:
                ink = views.strokes_view(strokes)
                self.broadcast(encoded("ink", page=page, device=device, strokes=ink))
            case Changed(page):
                self.broadcast(encoded("changed", page=page))
                self._refresh(page)
            case Read(page):
                self.broadcast(encoded("read", page=page))
                self._refresh(page)
            case Published(page):
                self.broadcast(encoded("published", page=page))
            case PageEnded(device) if not self._kiosk.enabled:
                self.broadcast(encoded("ended", device=device))
            case StatusChanged():
                self.broadcast(encoded("status", **self.condition()))

    def _pen_moved(self, device: str, points: Points) -> None:
        """A device gives its whole stroke so far; viewers get only what is new of it."""
        before, self._pens[device] = self._pens.get(device, points[:0]), points
        first = len(before) if np.array_equal(before, points[: len(before)]) else 0
        new = views.points_view(points[first:])
        self.broadcast(encoded("pen", pen=device, device=device, first=first, points=new))

    def _clear_screens(self) -> None:
        for viewer in self.viewers:
            viewer.watch(None)
        self.broadcast(encoded("visitor"))

    def _watchers(self, page: str) -> list[Viewer]:
        return [viewer for viewer in self.viewers if viewer.watching == page]

    def _refresh(self, page: str, *, even_unchanged: bool = False) -> None:
        if self._watchers(page):
            self._stale[page] = even_unchanged or self._stale.get(page, False)
            if page not in self._refreshing:
                self._refreshing[page] = asyncio.create_task(self._send_readings(page))

    async def _send_readings(self, page: str) -> None:
        """One reading is encoded once, however many watch it."""
        sent = None
        try:
            while page in self._stale:
                known = None if self._stale.pop(page) else sent
                sent, message = await self._jobs.run(self._reading, page, known)
                for viewer in self._watchers(page) if message else ():
                    viewer.send_reading(message)
                await asyncio.sleep(READING_PAUSE_SECONDS)
        except InkdError as error:
            for viewer in self._watchers(page):
                viewer.send(encoded("refused", page=page, error=str(error)))
        finally:
            self._stale.pop(page, None)
            del self._refreshing[page]

    def _reading(self, page: str, known: object) -> tuple[object, bytes]:
        """Reading a page announces that it was read, which must not have it read for ever."""
        revision = self._library.journal.contents(page).revision
        if (revision, self._library.catalogue.readings(page)) == known:
            return known, b""
        message = encoded("reading", **views.reading_view(self._library, page))
        return (revision, self._library.catalogue.readings(page)), message
