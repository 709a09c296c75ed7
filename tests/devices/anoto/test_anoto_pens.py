import asyncio
import os
import socket

import pytest

from support.anoto import NOKIA_UP, PAGE_UP, FakeAnoto, nokia_sample, page_sample
from support.sink import device, running, until

ONE, OTHER = "00:07:CF:00:00:01", "00:07:CF:00:00:02"


@pytest.mark.parametrize(("piece_size", "echo"), [(20, False), (3, False), (20, True)])
async def test_the_low_energy_pen_turns_pages_and_comes_back(bluez, tmp_path, piece_size, echo):
    async with bluez, running(device("anoto:", tmp_path)) as sink:
        pen = bluez.bring(FakeAnoto())
        pen.piece_size, pen.echo = piece_size, echo
        await until(lambda: pen.go_aheads and sink.battery == 55)
        pen.write(page=1)
        pen.write(page=2, finish=False)
        pen.drop_link()
        await until(lambda: len(sink.strokes) == 2)
        pen.go_aheads = 0
        await until(lambda: pen.go_aheads)
        pen.write(page=1)
        await until(lambda: len(sink.strokes) == 3)
    assert sink.lengths == [3, 3, 3]
    assert sink.sheets == ["0.0.0.1", "0.0.0.2", "0.0.0.1"]


async def test_two_pens_dial_one_device_and_their_strokes_do_not_mix(bluez, tmp_path):
    async with bluez, running(device("anoto:rfcomm", tmp_path, service_name="A B")) as sink:
        await until(lambda: bluez.profile)
        assert bluez.profile[2]["Name"] == "A B"
        with await bluez.dial(ONE) as maxell, await bluez.dial(OTHER) as nokia:
            for x in range(4):
                maxell.send(page_sample(9, x))
                for byte in nokia_sample(2**25 + x, 2**26):
                    nokia.send(bytes([byte]))
                    await asyncio.sleep(0)
            nokia.send(NOKIA_UP)
            await until(lambda: sink.strokes)
        await until(lambda: sink.says("waiting") and len(sink.strokes) == 2)
    assert (sink.lengths, sink.sheets) == ([4, 4], ["0.0.0.1", "0.0.0.9"])
    assert sink.strokes[0].points[0].tolist() == pytest.approx([20, 20])


async def test_each_pen_reaches_its_own_device_and_a_fault_stays_there(bluez, tmp_path):
    async with (
        bluez,
        running(device(f"anoto:rfcomm/{ONE}", tmp_path)) as first,
        running(device(f"anoto:rfcomm/{OTHER.lower()}", tmp_path)) as second,
    ):
        await until(lambda: first.says("waiting", "off") and second.says("waiting", "off"))
        assert await bluez.dial("00:07:CF:00:00:03") is None
        with await bluez.dial(ONE) as broken, await bluez.dial(OTHER) as sound:
            broken.send(page_sample(1, 1) + b"\xff\xff\xff")
            assert await asyncio.to_thread(broken.recv, 1) == b""
            sound.send(page_sample(2, 1) + PAGE_UP)
            await until(lambda: second.strokes and first.says("failed", "ff ff ff"))
    assert (first.sheets, second.sheets) == (["0.0.0.1"], ["0.0.0.2"])


async def test_the_service_is_offered_again_after_bluez_restarts(bluez, tmp_path):
    async with bluez, running(device("anoto:rfcomm", tmp_path)) as sink:
        await until(lambda: sink.says("waiting", "off"))
        await bluez.crash()
        await until(lambda: sink.says("failed", "not running"))
        await bluez.start()
        await until(lambda: bluez.profile)
        with await bluez.dial(ONE) as stale:
            stale.send(page_sample(1, 1))
            await until(lambda: sink.previews)
            with await bluez.dial(ONE) as fresh:
                fresh.send(page_sample(2, 2) + PAGE_UP)
                await until(lambda: len(sink.strokes) == 2)
                assert sink.says("ready")


async def test_the_hid_pen(tmp_path, monkeypatch):
    pen, node = socket.socketpair(type=socket.SOCK_SEQPACKET)  # One report a read, as hidraw has.
    nodes, real_open = [node.detach()], os.open
    os.set_blocking(nodes[0], False)
    path = str(tmp_path / "hidraw0")
    monkeypatch.setattr(
        os,
        "open",
        lambda name, *rest: nodes.pop() if name == path and nodes else real_open(name, *rest),
    )
    async with running(device(f"anoto:{path}", tmp_path)) as sink:
        with pen:
            for x in (0, 8, None, 16):
                pen.send(bytes([12, 0]) if x is None else bytes([1, x, *bytes(10), 155]))
        await until(lambda: sink.says("waiting", "not plugged in") and sink.lengths == [2, 1])


async def test_without_bluetooth_the_device_says_so_once(tmp_path):
    async with running(device("anoto:", tmp_path)) as sink:
        await until(lambda: sink.says("failed", "Bluetooth service is not running"))
        await asyncio.sleep(0.5)
    assert [state for state, _ in sink.reports].count("failed") == 1
