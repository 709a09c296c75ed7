"""Gathers samples into strokes and hands them to the sink, in order, without ever waiting."""

import asyncio
import contextlib
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import partial

import numpy as np

from inkd.devices.base import InkSink
from inkd.devices.events import Event, PageButton, PenUp, Sample
from inkd.ink import Stroke

LONGEST_STROKE = 8000
"""Samples. A tip that is jammed down must neither fill the memory nor keep ink from the disk."""
PREVIEW_SECONDS = 0.03
FAREWELL_SECONDS = 5.0
"""How long a stopping driver waits for a disk that takes nothing."""
LAST_DATE = 4e9
"""Seconds since 1970. A pen's clock can say anything; a later date is taken for a broken one."""


def make_stroke(samples: Sequence[Sample]) -> Stroke:
    first = samples[0]
    times = np.maximum.accumulate([sample.time for sample in samples])
    pressure = [sample.pressure or 0.0 for sample in samples]
    return Stroke(
        np.array([sample[:2] for sample in samples]),
        start=datetime.fromtimestamp(first.time % LAST_DATE, UTC),
        offsets=np.round(times - first.time, 4),
        pressure=None if first.pressure is None else np.clip(pressure, 0, 1),
    )


class Pen:
    """Strokes queue here while the disk is slow, so that the device is still being read."""

    def __init__(self, sink: InkSink) -> None:
        self.sink = sink
        self._samples: list[Sample] = []
        self._previewed = 0.0
        self._jobs: deque[Callable[[], Awaitable[None]]] = deque()
        self._worker: asyncio.Task[None] | None = None

    @property
    def is_down(self) -> bool:
        return bool(self._samples)

    def handle(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Sample):
                self._touch(event)
            elif isinstance(event, PenUp):
                self.lift()
            elif isinstance(event, PageButton):
                self.lift()
                self._queue(self.sink.end_page)
        if self._samples and not self._samples[0].eraser:
            now = self._samples[-1].time
            if abs(now - self._previewed) >= PREVIEW_SECONDS:
                self._previewed = now
                self.sink.pen_moved(np.array([sample[:2] for sample in self._samples]))

    def lift(self) -> None:
        samples, self._samples = self._samples, []
        if not samples:
            return
        stroke, sheet = make_stroke(samples), samples[0].sheet
        if samples[0].eraser:
            self._queue(partial(self.sink.erase, stroke, sheet))
        else:
            self._queue(partial(self.sink.store, [stroke], sheet))

    async def settled(self) -> None:
        """Return once every finished stroke is durable."""
        if self._worker:
            await asyncio.shield(self._worker)

    def _touch(self, sample: Sample) -> None:
        if self._samples:
            first = self._samples[0]
            same = (first.sheet, first.eraser) == (sample.sheet, sample.eraser)
            if not same or len(self._samples) >= LONGEST_STROKE:
                self.lift()
        self._samples.append(sample)

    def _queue(self, job: Callable[[], Awaitable[None]]) -> None:
        self._jobs.append(job)
        if self._worker is None or self._worker.done():
            previous, self._worker = self._worker, asyncio.create_task(self._work())
            if previous:
                previous.result()  # A sink that broke must not go unnoticed.

    async def _work(self) -> None:
        while self._jobs:
            await self._jobs.popleft()()


@contextlib.asynccontextmanager
async def open_pen(sink: InkSink) -> AsyncIterator[Pen]:
    """However the block ends, a half-written stroke is stored."""
    pen = Pen(sink)
    try:
        yield pen
    finally:
        pen.lift()
        task = asyncio.current_task()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(FAREWELL_SECONDS if task and task.cancelling() else None):
                await pen.settled()
