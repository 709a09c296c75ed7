"""A driver ends when it is stopped, whatever it is in the middle of."""

import asyncio
import contextlib
import itertools
import types

import pytest

from inkd.devices import DeviceSettings
from inkd.devices.anoto.transports import LowEnergyPen
from inkd.devices.bluetooth import ble
from inkd.devices.driver import Driver
from inkd.devices.link import AbsentError, QueueLink
from inkd.devices.neo.device import NeoPen
from support.anoto import FakeAnoto
from support.neo import FakeNeo
from support.sink import Sink, stopped, until


@types.coroutine
def watching(coroutine, on_wait):
    """Run a coroutine, and show `on_wait` each future that it is about to wait for."""
    resume, value = coroutine.send, None
    while True:
        future = resume(value)
        on_wait(future)
        try:
            resume, value = coroutine.send, (yield future)
        except asyncio.CancelledError as error:
            resume, value = coroutine.throw, error


async def stop_at(step, driver, as_it_ends):
    """Stop a driver during one of its waits. Returns whether the pen had become ready by then."""
    sink, steps = Sink(), itertools.count()

    def on_wait(future):
        if next(steps) != step:
            return
        if future and as_it_ends:
            future.add_done_callback(lambda _: task.cancel())
        else:
            task.cancel()

    async def run():
        await watching(driver.run(sink), on_wait)

    task = asyncio.create_task(run())
    await until(lambda: task.cancelling() or sink.says("ready"))
    was_ready = not task.cancelling()
    if was_ready:
        task.cancel()
    await stopped(task)
    return was_ready


@pytest.mark.parametrize("as_it_ends", [False, True])
@pytest.mark.parametrize(("driver", "fake"), [(NeoPen, FakeNeo), (LowEnergyPen, FakeAnoto)])
async def test_a_pen_stops_at_each_step_of_connecting(
    bluez, tmp_path, monkeypatch, driver, fake, as_it_ends
):
    monkeypatch.setattr(ble, "HANG_UP_SECONDS", 0.2)  # bleak uses it up on a half-opened bus.
    async with bluez:
        pen = bluez.bring(fake())
        for step in itertools.count():
            if await stop_at(step, driver(DeviceSettings(kind=""), tmp_path), as_it_ends):
                break
    assert step > 5
    assert pen.connections > 1


class FailsToHangUp(Driver):
    @contextlib.asynccontextmanager
    async def connect(self):
        try:
            yield QueueLink("it")
        finally:
            raise AbsentError("gone while hanging up")

    async def converse(self, link, pen):
        await link.read()


async def test_an_error_while_hanging_up_does_not_undo_the_stop(tmp_path):
    assert not await stop_at(0, FailsToHangUp(DeviceSettings(kind=""), tmp_path), as_it_ends=False)
