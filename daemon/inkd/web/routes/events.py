"""The stream of events: a WebSocket, or server-sent events for a client that only listens."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from socket import IPPROTO_TCP, TCP_NOTSENT_LOWAT

from aiohttp import WSMsgType, web

from inkd.web import limits
from inkd.web.conversation import Conversation
from inkd.web.refusal import RefusalError
from inkd.web.site import site_of
from inkd.web.viewer import Viewer, encoded

VERSION = 1
HEARTBEAT_SECONDS = 30.0
KERNEL_BACKLOG_BYTES = 1 << 16
"""Left to itself the kernel would queue megabytes of old readings before new ink."""

routes = web.RouteTableDef()


@routes.get("/api/events", allow_head=False)
async def events(request: web.Request) -> web.StreamResponse:
    site = site_of(request)
    if len(site.hub.viewers) >= limits.VIEWERS:
        raise RefusalError(429, f"over the limit of {limits.VIEWERS} viewers")
    socket = web.WebSocketResponse(
        heartbeat=HEARTBEAT_SECONDS, max_msg_size=limits.JSON_BYTES, compress=False
    )
    if not socket.can_prepare(request):
        return await _server_sent_events(request)
    await socket.prepare(request)
    async with _viewing(request, lambda data: socket.send_frame(data, WSMsgType.TEXT)) as viewer:
        await Conversation(site, viewer).hold(socket)
    return socket


async def _server_sent_events(request: web.Request) -> web.StreamResponse:
    headers = {"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
    stream = web.StreamResponse(headers=headers)
    await stream.prepare(request)
    async with _viewing(request, lambda data: stream.write(b"data: %b\n\n" % data)) as viewer:
        while request.transport:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            viewer.send(encoded("pong"))
    return stream


@asynccontextmanager
async def _viewing(
    request: web.Request, write: Callable[[bytes], Awaitable[None]]
) -> AsyncIterator[Viewer]:
    site = site_of(request)

    def cut_off() -> None:
        if request.transport:
            request.transport.abort()

    async def greet_and_deliver() -> None:
        # Events queue up from before the greeting is made, so none falls in between.
        page = await asyncio.to_thread(site.whiteboard.page_to_show)
        hello = encoded(
            "hello",
            version=VERSION,
            page=page,
            whiteboard=site.whiteboard.name,
            **site.hub.condition(),
        )
        await viewer.deliver(write, first=hello)

    if link := request.get_extra_info("socket"):
        link.setsockopt(IPPROTO_TCP, TCP_NOTSENT_LOWAT, KERNEL_BACKLOG_BYTES)
    viewer = Viewer(cut_off)
    site.hub.viewers.add(viewer)
    delivering = asyncio.create_task(greet_and_deliver())
    delivering.add_done_callback(lambda task: None if task.cancelled() else cut_off())
    try:
        yield viewer
    finally:
        site.hub.viewers.discard(viewer)
        delivering.cancel()
