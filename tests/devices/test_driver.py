import asyncio
import contextlib

import pytest

from inkd.devices import DeviceSettings, driver, pen
from inkd.devices.events import Sample
from inkd.devices.link import AbsentError, Link
from support.sink import Sink, running, until


class Flickering(driver.Driver):
    longest_pause = 0.001
    links = 0

    def connect(self):
        self.links += 1
        return contextlib.nullcontext(Link("it"))

    async def converse(self, link, pen):
        raise AbsentError("gone")


async def test_a_device_that_drops_every_link_is_left_alone_for_a_while(tmp_path):
    device = Flickering(DeviceSettings(kind=""), tmp_path)
    async with running(device):
        await until(lambda: device.links >= driver.FLICKERS)
        await asyncio.sleep(0.1)
    assert device.links == driver.FLICKERS


async def test_a_jammed_tip_still_reaches_the_disk():
    sink = Sink()
    async with pen.open_pen(sink) as jammed:
        jammed.handle(Sample(1, 1, n) for n in range(pen.LONGEST_STROKE + 1))
    assert sink.lengths == [pen.LONGEST_STROKE, 1]


async def test_a_full_disk_does_not_keep_a_driver_from_stopping(monkeypatch):
    monkeypatch.setattr(pen, "FAREWELL_SECONDS", 0.01)
    sink = Sink()
    sink.disk.clear()
    with pytest.raises(TimeoutError):
        async with asyncio.timeout(0.01), pen.open_pen(sink) as stuck:
            stuck.handle([Sample(1, 1, 0)])
            await asyncio.Future()
