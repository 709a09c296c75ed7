"""How the daemon is, for people and for machines."""

import asyncio

from aiohttp import web
from msgspec.structs import replace

from inkd.service.status import faults_of
from inkd.web.bodies import json_answer
from inkd.web.site import owners_site, site_of

PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"

routes = web.RouteTableDef()


@routes.get("/healthz")
async def health(request: web.Request) -> web.Response:
    """A pen that is switched off is no fault; a device that has failed is."""
    site = site_of(request)
    faults = await asyncio.to_thread(faults_of, site.library, site.daemon.core.workers)
    for device in (capture.status for capture in site.daemon.captures.values()):
        if device.state == "failed":
            faults[f"device:{device.name}"] = device.detail
    shown = site.kiosk.discreet(faults)
    return json_answer({"ok": not faults, "faults": shown}, 503 if faults else 200)


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    text = await asyncio.to_thread(site_of(request).metrics.text)
    return web.Response(body=text, headers={"Content-Type": PROMETHEUS_TEXT})


@routes.get("/api/status")
async def status(request: web.Request) -> web.Response:
    """Without the link, so that a dashboard that keeps this answer does not keep the token."""
    report = await asyncio.to_thread(owners_site(request).daemon.status)
    return json_answer(replace(report, web=None))
