"""Listen beside capture, until cancelled."""

import asyncio
import logging
import os
import ssl
from contextlib import AsyncExitStack

from aiohttp import web

from inkd.errors import InkdError
from inkd.service.daemon import Daemon
from inkd.service.web_settings import WebSettings
from inkd.web import limits
from inkd.web.access import Access
from inkd.web.guard import add_headers, guard
from inkd.web.link import announce, link_to
from inkd.web.routes import assets, downloads, events, monitoring, pages, uploads
from inkd.web.site import SITE, Site

FAREWELL_SECONDS = 0.5
KEEP_ALIVE_SECONDS = 30.0

# aiohttp's complaints quote the request, which may hold the token or what was written.
_unheard = logging.Logger("inkd.web.protocol", logging.CRITICAL)


async def serve(daemon: Daemon) -> None:
    settings = daemon.settings.web
    tls = await asyncio.to_thread(_tls, settings)
    access = await asyncio.to_thread(Access, settings, daemon.settings.state)
    site = Site(daemon, access)
    runner = web.AppRunner(
        _application(site),
        access_log=None,
        logger=_unheard,
        auto_decompress=False,
        keepalive_timeout=KEEP_ALIVE_SECONDS,
        shutdown_timeout=FAREWELL_SECONDS,
    )
    async with AsyncExitStack() as stack:
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        listener = await _bind(runner, settings, tls)
        stack.callback(listener.close)
        await stack.enter_async_context(site.running())
        await listener.start_serving()
        link = link_to(settings, listener.sockets[0].getsockname()[1], access.token)
        if link != daemon.web_link:
            announce(link, with_code=bool(access.token))
        daemon.web_link = link
        daemon.library.health.recover("web")
        await site.kiosk.keep_watch()


def _application(site: Site) -> web.Application:
    application = web.Application(middlewares=[guard], client_max_size=limits.JSON_BYTES)
    application[SITE] = site
    application.on_response_prepare.append(add_headers)
    for module in (assets, pages, downloads, uploads, events, monitoring):
        application.add_routes(module.routes)
    return application


class _TurnAway(asyncio.Protocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        transport.close()


async def _bind(
    runner: web.AppRunner, settings: WebSettings, tls: ssl.SSLContext | None
) -> asyncio.Server:
    def protocol() -> asyncio.BaseProtocol:
        assert runner.server
        full = len(runner.server.connections) >= limits.CONNECTIONS
        return _TurnAway() if full else runner.server()

    try:
        return await asyncio.get_running_loop().create_server(
            protocol, *settings.host_and_port(), ssl=tls, start_serving=False
        )
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else str(error)
        raise InkdError(
            f"cannot listen on {settings.listen}: {cause}; choose another address with --web"
        ) from error


def _tls(settings: WebSettings) -> ssl.SSLContext | None:
    if not settings.certificate:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        # Given no password, OpenSSL would ask the terminal for one.
        context.load_cert_chain(settings.certificate, settings.key, password="")
    except OSError as error:
        files = " and ".join(filter(None, (settings.certificate, settings.key)))
        unusable = "not a PEM certificate with its unencrypted key"
        cause = unusable if isinstance(error, ssl.SSLError) else error.strerror
        raise InkdError(f"{files}: cannot be used for TLS: {cause}") from error
    return context
