"""The real driver and the real bleak, against a fake pen behind a fake BlueZ."""

import asyncio

import pytest

from inkd.devices.bluetooth import ble
from inkd.devices.neo import download
from support.bluez import ADAPTER, ADAPTER_PATH
from support.neo import FIXED_ADDRESS, FakeNeo, damaged, note, stored_stroke
from support.sink import Sink, device, running, until

NAMED = f"neo:{FIXED_ADDRESS}"


def two_notes():
    chunks = [[stored_stroke(2 * n), stored_stroke(2 * n + 1, page=2)] for n in range(4)]
    return {note(700): chunks[:3], note(701): chunks[3:]}


@pytest.mark.parametrize(("piece_size", "echo"), [(20, False), (1, False), (7, True), (509, True)])
async def test_stored_and_live_ink_however_notifications_are_cut(bluez, tmp_path, piece_size, echo):
    async with bluez, running(device("neo:", tmp_path)) as sink:
        pen = bluez.bring(FakeNeo(notes=two_notes()))
        pen.piece_size, pen.echo = piece_size, echo
        await until(lambda: len(pen.sent(0xA4)) == 4)
        pen.write(0)  # The same stroke as a stored one.
        pen.write(20, page=9)
        await until(lambda: "3.27.700.9" in sink.sheets)
    assert sink.lengths == [5] * 9
    assert sink.sheets[:2] + sink.sheets[6:8] == [
        "3.27.700.1",
        "3.27.700.2",
        "3.27.701.1",
        "3.27.701.2",
    ]
    assert sink.battery == 77
    assert pen.notes == two_notes()
    assert [payload[2] for payload in pen.sent(0xA4)] == [1, 1, 0, 0]


async def test_a_link_lost_in_mid_stroke_keeps_it_and_the_pen_returns_renamed(bluez, tmp_path):
    async with bluez, running(device(NAMED, tmp_path)) as sink:
        pen = bluez.bring(FakeNeo())
        await until(lambda: pen.sent(0x21))
        pen.write(1, finish=False)
        bluez.take_away(pen)
        await until(lambda: sink.says("waiting"))
        assert sink.lengths == [5]
        pen = bluez.bring(FakeNeo("C0:99:99:99:99:99"))
        await until(lambda: pen.sent(0x21))
        pen.write(2)
        await until(lambda: sink.lengths == [5, 5])


@pytest.mark.parametrize("step", range(5, 18))
async def test_erasing_loses_nothing_wherever_the_link_breaks(bluez, tmp_path, step):
    sink, pen = Sink(), FakeNeo(notes=two_notes())
    pen.piece_size = 509

    def interfere(_frame):
        on_pen = sum(len(chunk) for chunks in pen.notes.values() for chunk in chunks)
        assert on_pen == 8 or len(sink.strokes) >= 8 - on_pen
        if len(pen.requests) == step:
            pen.drop_link()
            return True
        return False

    pen.interfere = interfere
    async with bluez, running(device(NAMED, tmp_path, erase_fetched=True), sink):
        bluez.bring(pen)
        await until(lambda: not any(pen.notes.values()))
    assert pen.connections == 2
    assert sink.lengths == [5] * 8


async def test_nothing_is_acknowledged_before_it_is_durable(bluez, tmp_path):
    sink = Sink()
    sink.disk.clear()
    async with bluez, running(device(NAMED, tmp_path, erase_fetched=True), sink):
        pen = bluez.bring(FakeNeo(notes=two_notes()))
        await until(lambda: list(tmp_path.rglob("*.chunk-v1")))
        await asyncio.sleep(0.2)
        assert not pen.sent(0xA4)
        sink.disk.set()
        await until(lambda: len(sink.strokes) == 8)


async def test_nothing_is_acknowledged_when_its_bytes_cannot_be_saved(bluez, tmp_path):
    (tmp_path / "neo").write_text("in the way")
    async with bluez, running(device(NAMED, tmp_path)) as sink:
        pen = bluez.bring(FakeNeo(notes=two_notes()))
        await until(lambda: sink.says("failed", "cannot write"))
    assert not pen.sent(0xA4)


async def test_a_corrupt_record_blocks_nothing_and_stays_on_the_pen(bluez, tmp_path):
    notes = two_notes()
    notes[note(700)][0][0] = damaged(stored_stroke(0))
    async with bluez, running(device(NAMED, tmp_path, erase_fetched=True)) as sink:
        pen = bluez.bring(FakeNeo(notes=notes))
        await until(lambda: sink.says("ready", "3.27.700 is damaged"))
    assert sorted(sink.lengths) == [4] + [5] * 7
    assert [len(chunks) for chunks in pen.notes.values()] == [3, 0]
    assert len(list(tmp_path.rglob("*.damaged-v1"))) == 1


async def test_a_note_that_never_arrives_does_not_hold_up_the_others(bluez, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "CHUNK_SECONDS", 0.5)
    async with bluez, running(device(NAMED, tmp_path)) as sink:
        pen = bluez.bring(FakeNeo(notes=two_notes()))
        pen.interfere = lambda frame: frame.payload == b"\x01\x00\x01"
        await until(lambda: sink.says("ready", "3.27.700 does not arrive"))
    assert "3.27.701.1" in sink.sheets


async def test_the_right_password_unlocks_at_each_visit(bluez, tmp_path):
    async with bluez, running(device(NAMED, tmp_path, password="1234")):
        pen = bluez.bring(FakeNeo(password="1234"))
        await until(lambda: pen.sent(0x21))
        pen.drop_link()
        await until(lambda: len(pen.sent(0x21)) == 2)
    assert len(pen.sent(0x02)) == 2


@pytest.mark.parametrize("answer_is_lost", [False, True])
async def test_a_wrong_password_is_sent_once_even_across_restarts(bluez, tmp_path, answer_is_lost):
    async with bluez:
        pen = bluez.bring(FakeNeo(password="1234"))
        if answer_is_lost:
            pen.interfere = lambda frame: pen.drop_link() if frame.command == 0x02 else None
        for visits in (2, 4):
            async with running(device(NAMED, tmp_path, password="4321")) as sink:
                await until(lambda: pen.connections >= visits and sink.says("failed", "9 more"))  # noqa: B023
    assert (len(pen.sent(0x02)), pen.failures) == (1, 1)
    assert b"4321" not in b"".join(path.read_bytes() for path in tmp_path.rglob("*.json"))


@pytest.mark.parametrize(
    ("address", "password", "failures", "words"),
    [
        (NAMED, "1234", 9, "would erase"),
        (NAMED, "0000", 0, "cannot be"),
        ("neo:", "1234", 0, "inkd pair"),
    ],
)
async def test_no_password_is_sent_at_a_risk(bluez, tmp_path, address, password, failures, words):
    async with bluez, running(device(address, tmp_path, password=password)) as sink:
        pen = bluez.bring(FakeNeo(password="9999"))
        pen.failures = failures
        await until(lambda: sink.says("failed", words))
    assert not pen.sent(0x02)


async def test_two_pens_each_reach_their_own_sink(bluez, tmp_path):
    other = "9C:7B:D2:00:00:02"
    async with (
        bluez,
        running(device(NAMED, tmp_path, password="1234")) as first,
        running(device(f"neo:{other}", tmp_path)) as second,
    ):
        pens = [FakeNeo("C0:00:00:00:00:02", fixed=other), FakeNeo(password="1234")]
        for pen in pens:
            bluez.bring(pen)
        await until(lambda: all(pen.sent(0x21) for pen in pens))
        pens[0].write(1, page=2)
        pens[1].write(1, page=1)
        await until(lambda: first.strokes and second.strokes)
    assert (first.sheets, second.sheets) == (["3.27.700.1"], ["3.27.700.2"])
    assert not pens[0].sent(0x02)


async def test_bluez_crashing_in_mid_stroke(bluez, tmp_path):
    async with bluez, running(device("neo:", tmp_path)) as sink:
        pen = bluez.bring(FakeNeo())
        await until(lambda: pen.sent(0x21))
        pen.write(1, finish=False)
        await until(lambda: sink.previews)
        await bluez.crash()
        await until(lambda: sink.says("failed", "not running") and sink.strokes)
        await bluez.start()
        await until(lambda: len(pen.sent(0x21)) == 2)
        pen.write(2)
        await until(lambda: len(sink.strokes) == 2)


async def test_bluez_crashing_during_a_scan_then_switched_off(bluez, tmp_path):
    async with bluez, running(device("neo:", tmp_path)) as sink:
        await until(lambda: bluez._scanning)
        await bluez.crash()
        await bluez.start()
        bluez.change(ADAPTER_PATH, ADAPTER, Powered=False)
        await until(lambda: sink.says("failed", "switched off"))
        bluez.change(ADAPTER_PATH, ADAPTER, Powered=True)
        bluez.bring(FakeNeo())
        await until(lambda: sink.says("ready"))


async def test_a_pen_that_a_killed_daemon_left_connected_is_taken_over(bluez, tmp_path):
    async with bluez:
        pen = bluez.bring(FakeNeo())
        async with running(device("neo:", tmp_path)):
            await until(lambda: pen.sent(0x21))
        bluez._connect(pen)
        async with running(device("neo:", tmp_path)) as sink:
            await until(lambda: sink.says("ready"))


async def test_the_first_n2_is_named_as_unsupported(bluez, tmp_path, monkeypatch):
    monkeypatch.setattr(ble, "SCAN_SECONDS", 0.3)
    async with bluez, running(device("neo:", tmp_path)) as sink:
        bluez.bring(FakeNeo()).service = "000018f1-0000-1000-8000-00805f9b34fb"
        await until(lambda: sink.says("failed", "protocol 1"))
