import contextlib
import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices.anoto.low_energy import LowEnergyDecoder
from inkd.devices.anoto.paper import Sheets, page_address
from inkd.devices.anoto.streams import HidDecoder, StreamDecoder
from inkd.devices.events import PenUp, Reply, Sample
from inkd.devices.link import FaultError
from inkd.devices.pen import make_stroke
from support.anoto import ble_frame, ble_sample, nokia_sample
from support.sink import cut, strokes_of

ABSOLUTE_MM = (4298007.875 * 0.3, 8389566.75 * 0.3)


def decode(decoder, pieces):
    return [event for piece in pieces for event in decoder.feed(piece, 100.0)]


def test_both_streams_split_at_every_byte():
    data = bytes.fromhex("""00 00 0B 00 41 95 17 00 80 03 BE E0 C0 3D  77 00 02 AA BB  01 00 00
        02 00 12 00 02 00 00 00 00 00 00 03 E8 01 02 03 04 05 06 07 08
        03 00 15 00 00 00 00 00 00 04 E2 00 00 30 00 00 00 C0 09 01 CF 07 DC 9B  04 00 00""")
    for place in range(len(data)):
        (nokia,), (maxell,) = strokes_of(decode(StreamDecoder(), cut(data, [place])))
        assert nokia[:4] == pytest.approx((*ABSOLUTE_MM, 100, 4 / 126), abs=1e-6)
        assert maxell[:4] == pytest.approx((17.3625, 75.45, 100.25, 100 / 255))
        assert (nokia.sheet, maxell.sheet) == (None, "48.0.12.9")


def test_a_stream_out_of_step_gives_its_ink_and_then_fails():
    decoder = StreamDecoder()
    assert len(decoder.feed(nokia_sample(8, 8) + bytes.fromhex("00 00 02 01 01"), 0)) == 1
    with pytest.raises(FaultError, match="00 00 02"):
        decoder.silence(0)


@pytest.mark.parametrize("prefix", ["", "A1"])
def test_hid_reports(prefix):
    reports = ["0C 01", "01 BF A8 0C 02 F6 1D 00 04 00 00 00 9B", "55 00", "01 02", "0C 00"]
    events = decode(HidDecoder(), [bytes.fromhex(prefix + report) for report in reports])
    assert events[::2] == [PenUp(), PenUp()]
    assert events[1][:4] == pytest.approx((*ABSOLUTE_MM, 100, 100 / 255), abs=1e-6)


def test_the_low_energy_exchange_split_at_every_byte():
    data = bytes.fromhex("""FE FE 10 03 00 00 07 1A  FE 11 02 05 07 1F
        FE 12 0E 08 07 06 05 04 03 02 01 CF 01 DC 07 64 08 63  FE 10 03 01 07 08 23""")
    for place in range(len(data)):
        go_ahead, _, sample, receipt = decode(LowEnergyDecoder(), cut(data, [place]))
        assert go_ahead == Reply(bytes.fromhex("EF 01 04 10 02 00 00 17"))
        assert sample[:4] == pytest.approx((17.3625, 75.45, 100, 100 / 128))
        assert receipt == Reply(bytes.fromhex("EF 01 05 10 03 01 07 08 29"))


def test_a_gap_is_asked_for_again_and_filled_across_the_wrap():
    decoder, wanted = LowEnergyDecoder(), ble_frame(0x10, 1, 254, 1)
    events = decode(decoder, [*(ble_sample(n, x=n) for n in (254, 0, 1)), wanted])
    assert events[-1].data[5:8] == bytes([2, 254, 1])
    events += decode(decoder, [*(ble_sample(n, x=n) for n in (254, 255, 0, 1)), wanted])
    assert events[-1].data[5:8] == bytes([1, 254, 1])
    assert [round(sample.x / 0.0375) for sample in strokes_of(events)[0]] == [254, 255, 0, 1]


def test_a_gap_that_is_never_filled_costs_only_what_is_missing():
    decoder = LowEnergyDecoder()
    pair = ble_frame(0x16, 9, 0, 0, 0, 1, 4, 0, 0, 8, 0, 0, 0, 1, 3)
    events = decode(decoder, [ble_sample(1, x=1), pair])
    assert decoder.patience
    (samples,) = strokes_of(events + decoder.silence(101.0))
    assert [(round(it.x / 0.0375), it.sheet) for it in samples] == [
        (x, "0.0.0.1") for x in (1, 8, 9)
    ]


@given(st.integers(0, 2**64 - 1), st.integers(0, 63))
def test_every_bit_of_a_page_address_counts(value, bit):
    assert page_address(value) != page_address(value ^ 1 << bit)


async def test_sheets_are_told_apart_and_found_again_after_a_restart(tmp_path):
    points = [(1000, 5000), (1170, 5250), (1399, 5000), (1000, 5400), (1020, 5100)]
    events = [Sample(x, y, 0) for x, y in points]
    placed = await Sheets(tmp_path / "sheets").place(events, 1.0)
    assert [sample.sheet[-1] for sample in placed] == list("11231")
    assert await Sheets(tmp_path / "sheets").place(events[::-1], 1.0) == placed[::-1]


async def test_a_real_pens_samples_land_on_the_pages_that_it_stored(captures, tmp_path):
    lines = (captures / "anoto-su1b-samples.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    data = b"".join(
        nokia_sample(
            round(8 * float(row["x"])), round(8 * float(row["y"])), 63 - int(row["force"]) // 2
        )
        for row in rows
    )
    placed = await Sheets(tmp_path / "sheets").place(StreamDecoder().feed(data, 0), 1.0)
    assert [round(126 * it.pressure) for it in placed] == [int(row["stored_force"]) for row in rows]
    pairs = {(it.sheet, row["page"]) for it, row in zip(placed, rows, strict=True)}
    assert len(pairs) == len({sheet for sheet, _ in pairs}) == len({page for _, page in pairs})


SOUND_FRAMES = st.builds(
    lambda kind, payload: ble_frame(kind, *payload), st.integers(0x10, 0x16), st.binary(max_size=16)
)
MESSAGES = st.builds(
    lambda kind, payload: bytes([kind, 0, len(payload)]) + payload,
    st.integers(0, 5),
    st.binary(min_size=21, max_size=24),
)


@pytest.mark.parametrize("decoder", [StreamDecoder, HidDecoder, LowEnergyDecoder])
@given(st.lists(st.binary(min_size=1, max_size=30) | SOUND_FRAMES | MESSAGES))
def test_any_bytes_make_valid_strokes_or_a_fault(decoder, pieces):
    with contextlib.suppress(FaultError):
        for samples in strokes_of(decode(decoder(), pieces)):
            assert make_stroke(samples).pressure.max() <= 1
