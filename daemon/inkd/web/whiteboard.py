"""The device that all browsers write on."""

import asyncio

from inkd.devices import DeviceSettings
from inkd.ink import Stroke
from inkd.service.daemon import Daemon
from inkd.service.library import DEVICE
from inkd.web.kiosk import Kiosk

SETTINGS = DeviceSettings(kind="web", name="whiteboard")


class Whiteboard:
    def __init__(self, daemon: Daemon, kiosk: Kiosk) -> None:
        admitted = (one for one in daemon.captures.values() if one.status.kind == SETTINGS.kind)
        self.sink = next(admitted, None) or daemon.sink(SETTINGS)
        self.name = self.sink.status.name
        self._journal, self._kiosk = daemon.library.journal, kiosk

    async def store(self, stroke: Stroke, page: str | None) -> str | None:
        """Returns its page: the whiteboard's own, if none is named or that one is out of reach."""
        journal, kiosk = self._journal, self._kiosk
        async with kiosk.turn:
            known = await asyncio.to_thread(journal.with_id, page) if page else None
            if known and kiosk.shows(known.id):
                await self.sink.store([stroke], page=page)
                return page
            await self.sink.store([stroke])
            own = await asyncio.to_thread(journal.latest_from, DEVICE + self.name)
            return own.id if own and kiosk.shows(own.id) else None

    def page_to_show(self) -> str | None:
        """Where a browser begins; None is a blank sheet. Not for the event loop."""
        if self._kiosk.enabled:
            return self._kiosk.latest
        page = self._journal.last_changed()
        if page and page.source == DEVICE + self.name and self._journal.contents(page.id).ended:
            page = self.sink.open_page()
        return page.id if page else None
