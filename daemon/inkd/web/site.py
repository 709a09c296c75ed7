"""The parts that the routes share."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from inkd.service.daemon import Daemon
from inkd.store.journal import PageInfo, UnknownPageError
from inkd.web import limits
from inkd.web.access import Access
from inkd.web.hub import Hub
from inkd.web.jobs import Jobs
from inkd.web.kiosk import Kiosk
from inkd.web.metrics import Metrics
from inkd.web.refusal import RefusalError
from inkd.web.whiteboard import Whiteboard


class Site:
    def __init__(self, daemon: Daemon, access: Access) -> None:
        self.daemon, self.library, self.access = daemon, daemon.library, access
        self.requests = limits.Allowances(limits.REQUESTS)
        self.jobs = Jobs()
        self.kiosk = Kiosk(daemon)
        self.whiteboard = Whiteboard(daemon, self.kiosk)
        self.hub = Hub(daemon, self.kiosk, self.jobs)
        self.metrics = Metrics(daemon, self.hub)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        # The kiosk hears first, since the hub asks it who may see a page.
        listeners = self.kiosk.notice, self.hub.notice, self.metrics.notice
        for listener in listeners:
            self.library.events.subscribe(listener)
        try:
            await self.kiosk.next_visitor()
            self.whiteboard.sink.report("ready")
            yield
        finally:
            for listener in listeners:
                self.library.events.unsubscribe(listener)
            self.hub.close()
            self.jobs.close()

    async def page(self, request: web.Request) -> PageInfo:
        """The page that the path names. An earlier visitor's is as absent as one never written."""
        page = request.match_info["page"]
        if not self.kiosk.shows(page):
            raise UnknownPageError(f"there is no page {page!r}")
        return await asyncio.to_thread(self.library.journal.info, page)


SITE = web.AppKey("site", Site)


def site_of(request: web.Request) -> Site:
    return request.app[SITE]


def owners_site(request: web.Request) -> Site:
    """For what a kiosk's visitors may not do."""
    if (site := site_of(request)).kiosk.enabled:
        raise RefusalError(403, "a kiosk does not offer this")
    return site
