"""The running daemon: devices and the control socket on the event loop, the rest on threads."""

import asyncio
import logging
import os
import signal
import sys
import time
from collections.abc import Awaitable, Callable, Collection, Coroutine, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeAlias

import msgspec
from msgspec.structs import replace

from inkd import devices
from inkd.devices import Device, DeviceSettings
from inkd.devices.driver import Backoff
from inkd.errors import InkdError
from inkd.service import heap, systemd
from inkd.service.capture import Capture
from inkd.service.client import SOCKET, socket_path
from inkd.service.control import GetStatus, Request, answer
from inkd.service.core import Core, open_core
from inkd.service.health import describe
from inkd.service.inbox import Inbox
from inkd.service.settings import Settings
from inkd.service.status import Status
from inkd.store.names import variants_of

log = logging.getLogger(__name__)

LONGEST_PAUSE = 30.0
FAREWELL_SECONDS = 3.0
"""How long each worker may go on after the order to stop. The next start does what is left."""
PARTING_SECONDS = 15.0
"""Longer than any driver takes to hang up and store its last stroke."""
RESTORING_SECONDS = 10.0
SWITCH_SECONDS = 0.001
"""Python's default of 5 ms lets a busy reader delay each step of a journal write by as much."""

Companion: TypeAlias = Callable[["Daemon"], Awaitable[None]]
"""Runs beside capture until it is cancelled, as the web page does."""


class Daemon:
    def __init__(self, core: Core) -> None:
        self.core, self.library, self.settings = core, core.library, core.library.settings
        self.captures: dict[str, Capture] = {}
        self.web_link: str | None = None
        self._journalling = ThreadPoolExecutor(1, "journal")
        self._tasks: set[asyncio.Task[None]] = set()
        core.workers.insert(0, Inbox(self.library))

    def sink(self, device: DeviceSettings) -> Capture:
        """Admit a source of ink, under its name or the next free one."""
        name = next(one for one in variants_of(device.name) if one not in self.captures)
        self.captures[name] = Capture(replace(device, name=name), self.library, self._journalling)
        return self.captures[name]

    def status(self) -> Status:
        """It reads the journal, so keep it off the event loop."""
        states = [capture.status for capture in list(self.captures.values())]
        return replace(self.core.status(), process=os.getpid(), web=self.web_link, devices=states)

    async def serve(self, companions: Mapping[str, Companion]) -> None:
        """Until SIGTERM or SIGINT."""
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        given = [devices.open_device(one, self.settings.state) for one in self.settings.device]
        self.core.publisher.start()
        if self.library.journal.is_new:
            # Pages that come back from the sync folder must get their names before new ones do.
            await asyncio.to_thread(self.core.publisher.surveyed.wait, RESTORING_SECONDS)
        for device in given:
            self._attach(device)
        if not given:
            self._spawn(self._discover())
        with socket_path(self.settings.state) as path:
            server = await asyncio.start_unix_server(self._converse, path)
        systemd.notify("READY=1")
        log.info("ready; the sync folder is %s", self.settings.sync)

        self.core.reader.wants_warming = True
        for worker in self.core.workers:
            if worker is not self.core.publisher:
                worker.start()
        if interval := systemd.watchdog_seconds():
            self._spawn(self._heartbeat(interval / 3))
        for area, companion in companions.items():
            self._spawn(self._keep_beside(area, companion))

        await stop.wait()
        systemd.notify("STOPPING=1")
        server.close()
        (self.settings.state / SOCKET).unlink(missing_ok=True)
        await stop_tasks(self._tasks)

    def finish(self) -> bool:
        """Let the last strokes reach the sync folder. Returns whether every thread has ended."""
        self._journalling.shutdown()
        stopped = [worker.stop(FAREWELL_SECONDS) for worker in self.core.workers]
        return all(stopped)

    def _spawn(self, job: Coroutine[None, None, None]) -> None:
        self._tasks.add(asyncio.create_task(job))

    def _attach(self, device: Device) -> None:
        capture = self.sink(device.settings)
        self._spawn(
            _keep_running(
                lambda: device.run(capture), lambda error: capture.report("failed", describe(error))
            )
        )

    async def _discover(self) -> None:
        async for found in devices.watch(self.settings.state):
            try:
                self._attach(devices.open_device(found, self.settings.state))
            except InkdError as error:
                log.error("%s", error)

    async def _keep_beside(self, area: str, companion: Companion) -> None:
        await _keep_running(lambda: companion(self), lambda e: self.library.health.fail(area, e))

    async def _heartbeat(self, seconds: float) -> None:
        """Each beat passes through the event loop and the journal's thread, as a stroke does."""
        while True:
            await asyncio.get_running_loop().run_in_executor(self._journalling, int)
            systemd.notify("WATCHDOG=1")
            await asyncio.sleep(seconds)

    async def _converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        reply: dict[str, object]
        try:
            request = msgspec.json.decode(await reader.readline(), type=Request)
            reply = {"result": await asyncio.to_thread(self._answer, request)}
        except Exception as error:
            log.debug("a command failed", exc_info=True)
            reply = {"error": describe(error)}
        with suppress(OSError):
            writer.write(msgspec.json.encode(reply) + b"\n")
            await writer.drain()
        writer.close()

    def _answer(self, request: Request) -> object:
        return self.status() if isinstance(request, GetStatus) else answer(self.core, request)


async def _keep_running(
    job: Callable[[], Awaitable[None]], report: Callable[[Exception], None]
) -> None:
    """Start the job again after a fault, which so touches nothing else. It may end by itself."""
    backoff = Backoff(LONGEST_PAUSE)
    while True:
        began = time.monotonic()
        try:
            return await job()
        except Exception as error:
            log.debug("restarting after a fault", exc_info=True)
            report(error)
        if time.monotonic() - began > LONGEST_PAUSE:
            backoff.reset()
        await backoff.pause()


async def stop_tasks(
    tasks: Collection[asyncio.Task[None]], patience: float = PARTING_SECONDS
) -> None:
    """Cancel them until they have ended: a library may lose the order, or hang as it tidies up."""
    ended = asyncio.gather(*tasks, return_exceptions=True)
    while not ended.done():
        for task in tasks:
            task.cancel()
        await asyncio.wait([ended], timeout=patience)


def run_daemon(
    settings: Settings, companions: Mapping[str, Companion], on_start: Callable[[], None]
) -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    heap.share_one_heap()
    with open_core(settings, live=True) as core:
        on_start()
        daemon = Daemon(core)
        asyncio.run(daemon.serve(companions))
        if not daemon.finish():
            # Python cannot shut down around a thread that is still inside a library.
            log.info("stopped, with work left for the next start")
            os._exit(0)
    log.info("stopped")
