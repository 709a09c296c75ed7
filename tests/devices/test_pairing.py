"""`inkd pair`, against the fake BlueZ."""

import asyncio
import io

import pytest

from inkd.cli.commands.pair import pair
from inkd.devices import discover, open_device, pairing, watch
from inkd.errors import InkdError
from support.anoto import FakeAnoto
from support.bluez import DEVICE, Peripheral
from support.neo import FIXED_ADDRESS, FakeNeo
from support.sink import running, until


class Nokia(Peripheral):
    name, pin = "Nokia SU-1B", "0815"


@pytest.fixture
def run_pair(tmp_path, monkeypatch):
    monkeypatch.setattr(pairing, "LINGER_SECONDS", 0)

    async def run(*arguments, typed="", **flags):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        await asyncio.to_thread(pair, *arguments, state=tmp_path, **flags)

    return run


async def test_a_classic_pen_is_bonded_and_then_offered_its_own_service(bluez, run_pair, tmp_path):
    async with bluez:
        bluez.bring(Peripheral("00:00:00:00:00:01"))
        pen = bluez.bring(Nokia("00:07:CF:00:00:01"))
        with pytest.raises(InkdError, match="PIN may be wrong"):
            await run_pair(typed="1111\n")
        assert discover(tmp_path) == []
        await run_pair(typed="0815\n")
        assert bluez.objects[pen.path][DEVICE]["Trusted"]
        async with running(open_device(await anext(watch(tmp_path)), tmp_path)):
            await until(lambda: bluez.profile)
        assert bluez.profile[2]["Name"] == "ANOTO STREAMING"
        await run_pair(f"anoto:rfcomm/{pen.address}", forget=True)
    assert (discover(tmp_path), bluez.removed) == ([], [pen.path])


async def test_a_locked_neo_pen_is_chosen_unlocked_and_remembered(bluez, run_pair, tmp_path):
    async with bluez:
        bluez.bring(FakeAnoto())
        pen = bluez.bring(FakeNeo(password="1234"))
        with pytest.raises(InkdError, match="9 more wrong"):
            await run_pair(typed="2\n4321\n")
        await run_pair(typed="2\n1234\n")
        (settings,) = discover(tmp_path)
        assert settings.address == FIXED_ADDRESS
        async with running(open_device(settings, tmp_path)) as sink:
            await until(lambda: sink.says("ready"))
    assert len(pen.sent(0x02)) == 3
    assert [path.stat().st_mode & 0o777 for path in tmp_path.rglob("*.json")] == [0o600]


async def test_no_pen_in_range(bluez, run_pair):
    async with bluez:
        with pytest.raises(InkdError, match="no pen was found"):
            await run_pair(seconds=0.1)
