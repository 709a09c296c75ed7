"""A sink that remembers, and a way to run a device against it."""

import asyncio
import contextlib
import itertools
import time

import msgspec

from inkd.devices import open_device, parse_device
from inkd.devices.events import PenUp, Sample
from inkd.service.daemon import stop_tasks


class Sink:
    def __init__(self):
        self.strokes, self.sheets, self.erased, self.previews, self.reports = [], [], [], [], []
        self.page_ends = []
        """How many strokes had been stored at each."""
        self.battery = None
        self.disk = asyncio.Event()
        """Clear it for a disk that takes nothing."""
        self.disk.set()

    def pen_moved(self, points):
        self.previews.append(points)

    async def store(self, strokes, address=None):
        await self.disk.wait()
        for stroke in strokes:
            if all((old.id, old.start) != (stroke.id, stroke.start) for old in self.strokes):
                self.strokes.append(stroke)
                self.sheets.append(address)

    async def erase(self, path, address=None):
        self.erased.append(path)

    async def end_page(self):
        self.page_ends.append(len(self.strokes))

    def report(self, state, detail="", battery=None):
        self.battery = battery or self.battery
        if self.reports[-1:] != [(state, detail)]:
            self.reports.append((state, detail))

    def says(self, state, words=""):
        return any(state == said and words in detail for said, detail in self.reports[-1:])

    @property
    def lengths(self):
        return [len(stroke.points) for stroke in self.strokes]


async def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        await asyncio.sleep(0.01)


async def stopped(task, seconds=30):
    """Wait for a task that was cancelled. One that goes on fails the test instead of hanging it."""
    _, going_on = await asyncio.wait([task], timeout=seconds)
    await stop_tasks(going_on, patience=0.1)
    assert not going_on, "the order to stop was lost"
    with contextlib.suppress(asyncio.CancelledError):
        task.result()


@contextlib.asynccontextmanager
async def running(device, sink=None):
    sink = sink or Sink()
    task = asyncio.create_task(device.run(sink))
    try:
        yield sink
    finally:
        task.cancel()
        await stopped(task)


def device(text, state, **settings):
    return open_device(msgspec.structs.replace(parse_device(text), **settings), state)


def cut(data, places):
    """Split bytes at some places, each taken modulo their length."""
    edges = sorted({0, len(data), *(place % (len(data) + 1) for place in places)})
    return [data[start:stop] for start, stop in itertools.pairwise(edges)]


def strokes_of(events):
    """The samples of each stroke."""
    runs = itertools.groupby(
        (event for event in events if isinstance(event, Sample | PenUp)), lambda it: type(it)
    )
    return [list(run) for kind, run in runs if kind is Sample]
