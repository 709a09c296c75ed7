"""The real driver and pyserial, on a pseudo-terminal."""

import asyncio
import os
import random

import numpy as np
import pytest

from inkd.devices import DeviceSettings
from inkd.devices.calcomp.device import CalComp
from inkd.devices.calcomp.simulator import SimulatedTablet, encode_stroke
from inkd.devices.link import AbsentError
from inkd.devices.pen import open_pen
from inkd.devices.recording import Opened, RecordedLink
from support.sink import Sink, device, running, until

LINE = np.linspace([50, 60], [70, 90], 20)
UNFINISHED = b"".join(encode_stroke(LINE)[:20])


@pytest.fixture
def tablet():
    with SimulatedTablet() as simulated:
        yield simulated


async def test_strokes_and_pages_arrive_in_order_after_a_full_disk(tablet, tmp_path):
    sink = Sink()
    sink.disk.clear()
    async with running(device(f"calcomp:{tablet.port}", tmp_path), sink):
        await asyncio.to_thread(tablet.write, [LINE + n for n in range(100)])
        await asyncio.to_thread(tablet.press_page_button)
        await asyncio.to_thread(tablet.write, [LINE])
        sink.disk.set()
        await until(lambda: len(sink.strokes) == 101)
    assert sink.page_ends == [100]
    assert sink.strokes[99].points == pytest.approx(LINE + 99, abs=0.013)


async def test_silence_lifts_the_pen(tablet, tmp_path):
    async with running(device(f"calcomp:{tablet.port}", tmp_path)) as sink:
        await asyncio.to_thread(tablet.send, UNFINISHED)
        await until(lambda: sink.lengths == [20])


async def test_unplugging_and_stopping_each_keep_a_half_written_stroke(tablet, tmp_path):
    tablet.unplug()
    async with running(device(f"calcomp:{tablet.port}", tmp_path, silence_ms=1e6)) as sink:
        await asyncio.sleep(0.4)
        assert sink.reports == [("waiting", f"{tablet.port} is not plugged in")]
        tablet.plug()
        await asyncio.to_thread(tablet.send, UNFINISHED)
        tablet.unplug()
        await until(lambda: sink.lengths == [20] and sink.says("waiting"))
        tablet.plug()
        await asyncio.to_thread(tablet.send, UNFINISHED)
    assert sink.lengths == [20, 20]


async def test_the_port_is_never_written_to(tmp_path):
    master, slave = os.openpty()
    os.set_blocking(master, False)
    async with running(device(f"calcomp:{os.ttyname(slave)}", tmp_path)) as sink:
        await until(lambda: sink.says("ready"))
        os.write(master, b"\x11\x13\r" + UNFINISHED)
        await until(lambda: sink.lengths == [20])
        with pytest.raises(BlockingIOError):
            os.read(master, 1)
    os.close(master)
    os.close(slave)


async def test_a_port_that_is_taken_or_is_none_is_named(tablet, tmp_path):
    (tmp_path / "file").touch()
    async with running(device(f"calcomp:{tablet.port}", tmp_path)) as first:
        await until(lambda: first.says("ready"))
        for path, words in (tablet.port, "in use"), (tmp_path / "file", "not a serial port"):
            async with running(device(f"calcomp:{path}", tmp_path)) as sink:
                await until(lambda: sink.says("failed", words))  # noqa: B023


class TabletAt4800(RecordedLink):
    """Its bytes are noise on any other line."""

    def __init__(self):
        reads = [(0.1 * n, b"".join(encode_stroke(LINE))) for n in range(100)]
        super().__init__(Opened(1, 0, "calcomp", "port", {}), reads)
        self.line, self._chance = (9600, "N"), random.Random(1)

    async def set_line(self, baud, parity):
        self.line = (baud, parity)

    async def read(self, timeout=None):
        data = await super().read(timeout)
        return data if self.line == (4800, "N") else self._chance.randbytes(len(data))


@pytest.mark.parametrize(
    ("baud", "state", "words"), [(None, "ready", "4800 8N1"), (9600, "failed", "baud rate may be")]
)
async def test_the_baud_rate_is_found_or_blamed(tmp_path, baud, state, words):
    sink = Sink()
    async with open_pen(sink) as pen:
        with pytest.raises(AbsentError):
            driver = CalComp(DeviceSettings(kind="calcomp", baud=baud), tmp_path)
            await driver.converse(TabletAt4800(), pen)
    assert sink.says(state, words)
    assert len(sink.reports) == 2
    assert set(sink.lengths) == (set() if baud else {20})
