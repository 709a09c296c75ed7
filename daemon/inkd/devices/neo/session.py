"""Requests and replies on one link, while live ink keeps flowing."""

from collections import deque

from inkd.devices.events import Battery
from inkd.devices.link import Link
from inkd.devices.neo.frames import REPLY, Frame, FrameParser, encode
from inkd.devices.neo.ink import EVENTS, LiveInk, Nib
from inkd.devices.neo.messages import PASSWORD
from inkd.devices.pen import Pen

REPLY_SECONDS = 10.0


class Session:
    def __init__(self, link: Link, pen: Pen) -> None:
        self.link, self.pen = link, pen
        self.live = LiveInk(Nib())
        self.detail = link.name
        self._parser = FrameParser()
        self._inbox: deque[Frame] = deque()

    async def send(self, frame: Frame) -> None:
        await self.link.write(encode(frame), secret=frame.command == PASSWORD)

    async def request(self, frame: Frame) -> Frame | None:
        """The reply, or None if there is none in time."""
        await self.send(frame)
        return await self.expect(frame.command | REPLY, REPLY_SECONDS)

    async def expect(self, command: int, seconds: float) -> Frame | None:
        deadline = self.link.now() + seconds
        while True:
            while self._inbox:
                if (frame := self._inbox.popleft()).command == command:
                    return frame
            left = min(deadline - self.link.now(), seconds)
            if not await self._receive(max(left, 0)):
                return None

    async def listen(self) -> None:
        """Take live ink until the link ends."""
        while True:
            self._inbox.clear()
            await self._receive(None)

    async def _receive(self, timeout: float | None) -> bool:
        data = await self.link.read(timeout)
        for frame in self._parser.feed(data) if data else ():
            if frame.command not in EVENTS:
                self._inbox.append(frame)
                continue
            events = self.live.feed(frame, self.link.now())
            self.pen.handle(events)
            for event in events:
                if isinstance(event, Battery):
                    self.pen.sink.report("ready", self.detail, event.percent)
        return bool(data)
