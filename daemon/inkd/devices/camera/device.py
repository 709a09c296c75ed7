"""A camera, or a film in its place, as a device of the daemon."""

import asyncio
import hashlib
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from pathlib import Path
from typing import Literal

import msgspec

from inkd.devices.base import DeviceSettings, InkSink
from inkd.devices.camera import frames
from inkd.devices.camera.calibration import camera_node, is_live, load_calibration, write_json
from inkd.devices.camera.watcher import Event, NewPage, Watcher
from inkd.devices.driver import Backoff
from inkd.devices.link import AbsentError
from inkd.errors import InkdError

LONGEST_PAUSE = 5.0
STEADY_SECONDS = 5.0
"""A camera is ready only once it has given some frames, and sound once it lasted this long."""
FRAMES_TO_BE_READY = 5
FILM_POLL_SECONDS = 1.0
PARTING_SECONDS = 5.0
"""How long a shutdown waits for the last strokes from a camera that hangs."""


class _Progress(msgspec.Struct):
    """How much of a film is in the journal."""

    version: Literal[1] = 1
    events: int = 0
    finished: bool = False


class Camera:
    def __init__(self, settings: DeviceSettings, state: Path) -> None:
        self.settings = settings
        self._state = state
        self._watcher: Watcher | None = None
        # Nobody knows what happened to the sheet while the daemon was down.
        self._page_is_ours = False

    async def run(self, sink: InkSink) -> None:
        backoff = Backoff(LONGEST_PAUSE)
        while True:
            began = time.monotonic()
            try:
                await (self._watch(sink) if is_live(self.settings.address) else self._play(sink))
            except InkdError as error:
                sink.report("waiting" if isinstance(error, AbsentError) else "failed", str(error))
            if time.monotonic() - began > STEADY_SECONDS:
                backoff.reset()
            await backoff.pause()

    async def _watch(self, sink: InkSink) -> None:
        node, loop = camera_node(self.settings.address), asyncio.get_running_loop()
        # One watcher outlives replugs, and so knows the sheet again.
        watcher = self._watcher = self._watcher or Watcher(
            load_calibration(self._state, self.settings.address), datetime.now(UTC)
        )

        def events(stop: threading.Event) -> Iterator[Event]:
            try:
                for count, (now, frame) in enumerate(frames.live_frames(node, watcher.stride)):
                    if stop.is_set():
                        break
                    if count == FRAMES_TO_BE_READY:
                        loop.call_soon_threadsafe(sink.report, "ready", str(node))
                    # Anew each time: a suspend, or setting the clock, moves one against the other.
                    watcher.origin = datetime.now(UTC) - timedelta(seconds=time.monotonic())
                    yield from watcher.see(now, frame)
            except InkdError:
                yield from watcher.finish()
                raise
            yield from watcher.finish()

        async def deliver(event: Event) -> None:
            if isinstance(event, NewPage) or not self._page_is_ours:
                await sink.end_page()
                self._page_is_ours = True
            if not isinstance(event, NewPage):
                await sink.store(event)

        await _relay(events, deliver)

    async def _play(self, sink: InkSink) -> None:
        """Play what the journal lacks of the film, then wait for another to take its place."""
        path = Path(self.settings.address)
        stamp = _stamp(path)
        await asyncio.sleep(FILM_POLL_SECONDS / 2)
        if stamp != _stamp(path):
            raise AbsentError(f"{path}: is still being written")
        record = self._state / "camera" / f"film-{await asyncio.to_thread(_digest, path)}.json"
        progress = _read_progress(record)
        calibration = load_calibration(self._state, self.settings.address)
        watcher = Watcher(calibration, datetime.fromtimestamp(stamp[0], UTC), made_up=True)

        def events(stop: threading.Event) -> Iterator[Event]:
            # A film always gives the same events, so one that is cut short here resumes exactly.
            film = takewhile(lambda _: not stop.is_set(), frames.film_frames(path, watcher.stride))
            known = progress.events
            if not known:
                yield NewPage()
            for number, event in enumerate(watcher.watch(film), start=1):
                if number >= known and not stop.is_set():
                    yield event

        async def deliver(event: Event) -> None:
            await (sink.end_page() if isinstance(event, NewPage) else sink.store(event))
            progress.events += 1
            await asyncio.to_thread(write_json, record, progress)

        try:
            if not progress.finished:
                sink.report("ready", f"playing {path}")
                await _relay(events, deliver)
                progress.finished = True
                await asyncio.to_thread(write_json, record, progress)
            sink.report("ready", f"{path} is played to its end")
        except frames.UndecodableError as error:
            sink.report("failed", str(error))
        while stamp == _stamp(path):
            await asyncio.sleep(FILM_POLL_SECONDS)


async def _relay(
    events: Callable[[threading.Event], Iterator[Event]],
    deliver: Callable[[Event], Awaitable[None]],
) -> None:
    """Deliver events that a thread makes. When cancelled, tell it to stop and deliver its last."""
    loop, stop = asyncio.get_running_loop(), threading.Event()
    queue: asyncio.Queue[Event | Exception | None] = asyncio.Queue()

    def post(item: Event | Exception | None) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(queue.put_nowait, item)

    def work() -> None:
        try:
            for event in events(stop):
                post(event)
            post(None)
        except Exception as error:
            post(error)

    async def drain() -> None:
        while (item := await queue.get()) is not None:
            if isinstance(item, Exception):
                raise item
            await deliver(item)

    threading.Thread(target=work, name="camera", daemon=True).start()
    draining = asyncio.create_task(drain())
    try:
        await asyncio.shield(draining)
    finally:
        stop.set()
        await asyncio.wait([draining], timeout=PARTING_SECONDS)
        if not draining.cancel() and not draining.cancelled():
            draining.exception()


def _stamp(path: Path) -> tuple[float, int]:
    try:
        status = path.stat()
    except OSError as error:
        raise AbsentError(f"{path}: {error.strerror}") from error
    return status.st_mtime, status.st_size


def _digest(path: Path) -> str:
    frames.check_readable(path)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]


def _read_progress(record: Path) -> _Progress:
    try:
        return msgspec.json.decode(record.read_bytes(), type=_Progress)
    except FileNotFoundError:
        return _Progress()
    except (OSError, msgspec.DecodeError) as error:
        raise InkdError(f"{record}: {error}; delete it to play the film from its start") from error
