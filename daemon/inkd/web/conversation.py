"""What one WebSocket says, and what is done about it."""

import asyncio
from contextlib import suppress

from aiohttp import WSCloseCode, WSMsgType, web

from inkd.ink import Stroke
from inkd.web import limits
from inkd.web.bodies import decoded
from inkd.web.messages import Incoming, Keyed, Pen, Ping, Watch, Written
from inkd.web.refusal import RefusalError
from inkd.web.site import Site
from inkd.web.viewer import Viewer, encoded

UNSTORED_STROKES = 16
"""With so many waiting for the disk, the socket is read no further."""


class Conversation:
    def __init__(self, site: Site, viewer: Viewer) -> None:
        self._site, self._viewer = site, viewer
        self._allowance = limits.Allowance(limits.MESSAGES)
        self._strokes: asyncio.Queue[tuple[Written, Stroke] | None] = asyncio.Queue(
            UNSTORED_STROKES
        )

    async def hold(self, socket: web.WebSocketResponse) -> None:
        """Strokes are stored on the side, so that a slow disk does not hold up the moving pen."""
        async with asyncio.TaskGroup() as group:
            group.create_task(self._store_strokes())
            async for frame in socket:
                if frame.type is WSMsgType.ERROR:
                    break
                if not await self._hear(frame.data):
                    reason = f"over the limit of {limits.MESSAGES.per_second:g} messages a second"
                    await socket.close(code=WSCloseCode.POLICY_VIOLATION, message=reason.encode())
                    break
            await self._strokes.put(None)

    async def _hear(self, data: str | bytes) -> bool:
        """Returns whether the client keeps within its rate."""
        try:
            message: Incoming = decoded(data, Incoming)
            if isinstance(message, Written):
                await self._strokes.put((message, message.stroke()))
                return True
        except (RefusalError, ValueError) as error:
            self._refuse(data, error)
        else:
            self._act(message)
        return self._allowance.take()

    def _act(self, message: Ping | Watch | Pen) -> None:
        site = self._site
        match message:
            case Ping(active):
                if active:
                    site.kiosk.stir()
                self._viewer.send(encoded("pong"))
            case Watch(page):
                site.hub.watch(self._viewer, page)
            case Pen(pen, first, points, page):
                site.kiosk.stir()
                relayed = encoded("pen", pen=pen, page=page, first=first, points=points)
                site.hub.broadcast(relayed, but=self._viewer)

    def _refuse(self, data: str | bytes, error: Exception) -> None:
        key = None
        with suppress(RefusalError):
            key = decoded(data, Keyed).key
        self._viewer.send(encoded("refused", key=key, error=str(error)))

    async def _store_strokes(self) -> None:
        pace = limits.Allowance(limits.STROKES)
        while waiting := await self._strokes.get():
            message, stroke = waiting
            while not pace.take():
                await asyncio.sleep(1 / limits.STROKES.per_second)
            page = await self._site.whiteboard.store(stroke, message.page)
            # The hub has yet to pass the ink on, and the receipt must come after it.
            receipt = encoded("stored", key=message.key, page=page)
            asyncio.get_running_loop().call_soon(self._viewer.send, receipt)
