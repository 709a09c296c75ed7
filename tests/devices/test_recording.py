import asyncio
import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from inkd.cli.commands.record import record
from inkd.cli.commands.replay import replay
from inkd.devices import recording
from inkd.devices.calcomp.simulator import SimulatedTablet, encode_stroke
from inkd.errors import InkdError
from inkd.formats import read_pages
from support.anoto import FakeAnoto
from support.neo import FIXED_ADDRESS, FakeNeo, note, stored_stroke
from support.sink import Sink, device, running, until

LINE = np.linspace([50, 60], [70, 90], 20)


async def replayed(data, path):
    path.write_bytes(data)
    sink = Sink()
    await recording.replay(*recording.read_recording(path), sink)
    return sink


def test_a_tablet_is_recorded_and_replayed_to_pages(tmp_path, capsys, monkeypatch):
    stops = []
    monkeypatch.setattr(
        asyncio.SelectorEventLoop,
        "add_signal_handler",
        lambda loop, _signal, stop: stops.append(lambda: loop.call_soon_threadsafe(stop)),
    )
    file = tmp_path / "report.jsonl"
    with SimulatedTablet() as tablet, ThreadPoolExecutor() as pool:
        recorded = pool.submit(record, f"calcomp:{tablet.port}", file, state=tmp_path, seconds=60)
        tablet.write([LINE, LINE + 1])
        tablet.press_page_button()
        tablet.write([LINE + 2])
        stops[0]()
        recorded.result()
    assert "3 strokes" in capsys.readouterr().out
    assert replay(file, out=tmp_path / "ink") == 0
    (page,) = read_pages(tmp_path / "ink" / "report.p2.xml").pages
    assert page.strokes[0].points == pytest.approx(LINE + 2, abs=0.02)
    with pytest.raises(InkdError, match="exists"):
        record("gtco:", file, state=tmp_path)


async def test_the_pauses_of_a_recording_end_its_strokes(tmp_path):
    file = io.BytesIO()
    recorder = recording.Recorder(file, device("calcomp:", tmp_path, height_mm=200).settings)
    recorder.write(recording.Opened(1, 0, "calcomp", "port", {}))
    for time in (1.0, 1.14, 1.30):
        recorder.write(recording.Received(1, time, b"".join(encode_stroke(LINE)[:10]).hex()))
    sink = await replayed(file.getvalue() + b'{"type": "rece', tmp_path / "killed")
    assert sink.lengths == [20, 10]
    assert sink.strokes[0].points[0, 1] == pytest.approx(60 - 104.8, abs=0.02)


async def test_a_locked_pens_recording_replays_without_holding_its_password(bluez, tmp_path):
    file, driver = io.BytesIO(), device(f"neo:{FIXED_ADDRESS}", tmp_path, password="s3cret")
    driver.tap = recording.Recorder(file, driver.settings)
    async with bluez, running(driver) as live:
        pen = bluez.bring(FakeNeo(password="s3cret", notes={note(700): [[stored_stroke(1)]]}))
        await until(lambda: pen.sent(0xA4))
        pen.write(2)
        await until(lambda: len(live.strokes) == 2)
    again = await replayed(file.getvalue(), tmp_path / "neo.jsonl")
    assert [(it.id, it.start) for it in again.strokes] == [(it.id, it.start) for it in live.strokes]
    assert b"s3cret" not in file.getvalue()
    assert b"s3cret".hex().encode() not in file.getvalue()


async def test_an_anoto_recording_finds_its_transports_driver(bluez, tmp_path):
    file, driver = io.BytesIO(), device("anoto:", tmp_path)
    driver.tap = recording.Recorder(file, driver.settings)
    async with bluez, running(driver) as live:
        pen = bluez.bring(FakeAnoto())
        await until(lambda: pen.go_aheads)
        pen.write(page=4)
        await until(lambda: live.strokes)
    assert (await replayed(file.getvalue(), tmp_path / "anoto.jsonl")).sheets == ["0.0.0.4"]


@pytest.mark.parametrize("spell", [bytes, lambda data: data.hex(" ").encode()])
def test_bare_bytes(tmp_path, capsys, spell):
    (tmp_path / "bytes").write_bytes(spell(b"".join(encode_stroke(LINE))))
    assert replay(tmp_path / "bytes", device="calcomp") == 0
    assert capsys.readouterr().out == "page 1: 1 strokes, 20 points\n"


HEAD = b'{"type": "inkd recording", "version": 1, "settings": {"kind": "gtco"}}\n'
OPENED = b'{"type": "opened", "link": 1, "time": 0, "protocol": "%s", "name": "", "facts": {}}\n'


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "not a recording"),
        (b"\xff\xfe", "not a recording"),
        (HEAD.replace(b"1", b"2"), "not a recording"),
        (HEAD + b"nonsense\n", "line 2"),
        (HEAD + OPENED % b"os:system", "no driver"),
        (HEAD + OPENED % b"gtco", "cannot be played"),
    ],
)
def test_a_bad_recording_is_named(tmp_path, data, words):
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(InkdError, match=f"bad.*{words}"):
        replay(tmp_path / "bad")
