"""How soon viewers get what a browser writes, also beside a viewer that has stalled.

python -m benchmarks.web
"""

import asyncio
import multiprocessing
import socket
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import AsyncExitStack
from pathlib import Path

import aiohttp
import numpy as np
from aiohttp import ClientWebSocketResponse, web

from benchmarks.footprint import cpu_seconds
from benchmarks.rig import Rig, until
from inkd.demo.alphabet import write, write_formula

INK = write("the sum is even", (20, 30)) + write_formula("y=x^2+2x+1", (30, 60))
PEN_MESSAGES, PEN_SECONDS, LIFT_SECONDS = 8, 1 / 60, 0.15
STALLING_MESSAGES, STALLING_POINTS = 8, 5000
"""About 700 kB: more than the socket's buffers take, and less than has a viewer cut off."""


def summary(seconds: Sequence[float]) -> str:
    """Median, 95th percentile and maximum."""
    if not seconds:
        return "-"
    return " / ".join(f"{1e3 * value:.1f}" for value in np.percentile(seconds, (50, 95, 100)))


def serving(rig: Rig) -> str:
    rig.flags = ["--web=127.0.0.1:0"]
    rig.start()
    return str(until(lambda: rig.status().get("web"), "the page to be served"))


class Trial:
    """One writer and its viewers. Each delay is from sending until one viewer has the message."""

    def __init__(self) -> None:
        self.delays: dict[str, list[float]] = defaultdict(list)
        self._pens: dict[str, float] = {}
        self._lifts: list[float] = []

    async def write(self, link: ClientWebSocketResponse) -> None:
        for number, points in enumerate(INK):
            for part, piece in enumerate(np.array_split(points, PEN_MESSAGES)):
                self._pens[pen := f"{number}.{part}"] = time.monotonic()
                await link.send_json(
                    {"type": "pen", "pen": pen, "first": 0, "points": piece.tolist()}
                )
                await asyncio.sleep(PEN_SECONDS)
            self._lifts.append(time.monotonic())
            stroke = {"key": "", "start": time.time_ns() // 10**6, "points": points.tolist()}
            await link.send_json({"type": "stroke", **stroke})
            await asyncio.sleep(LIFT_SECONDS)

    async def view(self, link: ClientWebSocketResponse, *, reads: bool) -> None:
        inked = read = 0
        while (read if reads else inked) < len(INK):
            message, now = await link.receive_json(), time.monotonic()
            if message["type"] == "pen":
                self.delays["pen"].append(now - self._pens[message["pen"]])
            elif message["type"] in ("ink", "stroke"):
                self.delays["ink"].append(now - self._lifts[inked])
                if reads and not inked:
                    await link.send_json({"type": "watch", "page": message["page"]})
                inked += 1
            elif message["type"] == "reading":
                before, read = read, len(message["written"])
                self.delays["reading"] += [now - lift for lift in self._lifts[before:read]]


async def stall(url: str, writer: ClientWebSocketResponse) -> socket.socket:
    """A viewer that reads nothing, and whose buffers are full before the trial begins."""
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    stalled.connect(("127.0.0.1", int(url.strip("/").rpartition(":")[2])))
    stalled.sendall(
        b"GET /api/events HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\n"
        b"Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
        b"Sec-WebSocket-Key: MDEyMzQ1Njc4OWFiY2RlZg==\r\n\r\n"
    )
    await asyncio.sleep(1)
    points = [[123.456, 654.321]] * STALLING_POINTS
    for _ in range(STALLING_MESSAGES):
        await writer.send_json({"type": "pen", "pen": "", "first": 0, "points": points})
    await asyncio.sleep(1)
    return stalled


async def measure(url: str, viewers: int, *, stalled: bool = False, peer: bool = False) -> str:
    trial, events = Trial(), f"{url}api/events"
    async with aiohttp.ClientSession() as session, AsyncExitStack() as stack:
        await session.post(f"{url}api/pages/new")
        writer = await session.ws_connect(events)
        if stalled:
            stack.enter_context(await stall(url, writer))
        links = [await session.ws_connect(events) for _ in range(viewers)]
        await asyncio.gather(
            trial.write(writer), *(trial.view(one, reads=not peer) for one in links)
        )
        if stalled:
            metrics = await (await session.get(f"{url}metrics")).text()
            assert f"inkd_viewers {viewers + 2}.0" in metrics, "the stalled viewer left early"
    return " | ".join(summary(trial.delays[kind]) for kind in ("pen", "ink", "reading"))


def bare_relay(listener: socket.socket) -> None:
    """The peer: aiohttp passes each message on, and neither checks, stores nor reads it."""
    links: set[web.WebSocketResponse] = set()

    async def relay(request: web.Request) -> web.WebSocketResponse:
        link = web.WebSocketResponse(compress=False)
        await link.prepare(request)
        links.add(link)
        async for frame in link:
            for other in links - {link}:
                await other.send_str(frame.data)
        links.remove(link)
        return link

    application = web.Application()
    application.router.add_get("/api/events", relay)
    web.run_app(application, sock=listener, print=None)


def main() -> None:
    print("milliseconds: median / 95% / most")
    print("viewers | moving pen | stored stroke | reading | daemon's CPU")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        relay = multiprocessing.Process(target=bare_relay, args=[listener], daemon=True)
        relay.start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        print(f"20, bare relay | {asyncio.run(measure(url, 20, peer=True))} | -", flush=True)
        relay.kill()
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
        url = serving(rig)
        rig.write(write_formula("1+2", (20, 30)))  # so that the models are loaded
        for viewers, stalled in ((1, False), (20, False), (20, True)):
            rig.settle()
            before = cpu_seconds(rig)
            delays = asyncio.run(measure(url, viewers, stalled=stalled))
            label = f"{viewers}{' and one stalled' * stalled}"
            print(f"{label} | {delays} | {cpu_seconds(rig) - before:.1f} s", flush=True)


if __name__ == "__main__":
    main()
