"""The real driver and pyusb, on a fake back end."""

import errno

import pytest
import usb.backend.libusb1

from support.sink import device, running, until
from support.usb import FakeUsb, usb_error

DOWN, HOVER, BUTTON = (bytes.fromhex(f"02 e8 03 d0 07 {status}") for status in (21, 20, 22))


@pytest.fixture
def bus(monkeypatch):
    backend = FakeUsb()
    monkeypatch.setattr(usb.backend.libusb1, "get_backend", lambda: backend)
    return backend


async def test_ink_through_errors_and_a_replug(bus, tmp_path):
    errors = [usb_error(number) for number in (errno.EPIPE, errno.EIO, errno.EOVERFLOW)]
    async with running(device("gtco:", tmp_path)) as sink:
        for error in errors:
            bus.reports.put(DOWN)
            bus.reports.put(error)
        for report in (DOWN, HOVER, BUTTON, DOWN):
            bus.reports.put(report)
        await until(lambda: sink.page_ends)
        bus.plugged = False
        bus.reports.put(usb_error(errno.ENODEV))
        await until(lambda: sink.says("waiting", "no GTCO tablet"))
        assert (sink.lengths, sink.page_ends, bus.halts_cleared) == ([4, 1], [1], 1)
        bus.plugged = True
        await until(lambda: sink.says("ready", "078c:1000"))
        assert (bus.claimed, bus.kernel_driver) == (True, False)
    assert (bus.claimed, bus.kernel_driver) == (False, True)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("product", 0x0502, "not supported"),
        ("open_error", usb_error(errno.EACCES), "no permission"),
        ("open_error", usb_error(errno.EBUSY), "in use"),
    ],
)
async def test_what_keeps_it_from_working_is_named(bus, tmp_path, name, value, words):
    setattr(bus, name, value)
    async with running(device("gtco:", tmp_path)) as sink:
        await until(lambda: sink.says("failed", words))
    assert bus.kernel_driver
