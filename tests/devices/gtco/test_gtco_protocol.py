import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices import DeviceSettings
from inkd.devices.gtco.descriptor import Ranges, parse_ranges
from inkd.devices.gtco.protocol import ReportDecoder, parse_layout_a, parse_layout_b
from inkd.devices.pen import make_stroke
from support.sink import strokes_of
from support.usb import DESCRIPTOR


def decode(reports, product=0x1000, descriptor=DESCRIPTOR, **settings):
    decoder = ReportDecoder(DeviceSettings(kind="gtco", **settings), product, descriptor)
    return strokes_of(event for report in reports for event in decoder.feed(report, 1.0))


@pytest.mark.parametrize(
    ("data", "wide", "expected"),
    [
        ("01 70 17 b8 0b 21 00", False, (6000, 3000, 1, True)),
        ("01 70 17 b8 0b 00 00", False, (6000, 3000, 0, False)),
        ("01 70 11 81 38 43 00", True, (70000, 40000, 1, True)),
    ],
)
def test_layout_a(data, wide, expected):
    assert parse_layout_a(bytes.fromhex(data), wide)[:4] == expected


def test_layout_b():
    assert parse_layout_b(bytes.fromhex("05 34 12 21 43 21 76 94 96")) == (
        4660,
        17185,
        1,
        True,
        False,
        301,
    )
    assert parse_layout_b(bytes.fromhex("07 0c")) is None
    assert parse_layout_b(bytes.fromhex("05 34 12 21 43 21")) is None


def test_a_button_number_is_not_a_mask():
    assert decode([bytes.fromhex("01 e8 03 d0 07 23")]) == []
    ((sample,),) = decode([bytes.fromhex("02 e8 03 d0 07 23")], flip_y=True)
    assert sample[:2] == pytest.approx((25.4, 7 * 25.4))


def test_ranges_and_units():
    assert parse_ranges(DESCRIPTOR) == Ranges(12000, 9000)
    in_inches = "85 05 65 13 55 0e 46 b0 04 26 c0 5d 81 02 81 02 09 30 26 ff 00 81 02"
    assert parse_ranges(bytes.fromhex(in_inches)) == Ranges(
        24000, 24000, 255, pytest.approx(0.0127)
    )


@given(
    st.binary(),
    st.sampled_from([0x0400, 0x1000]),
    st.lists(st.binary(max_size=8)),
    st.integers(0, 7),
)
def test_any_descriptor_and_reports_make_valid_strokes(descriptor, product, reports, kind):
    for samples in decode([bytes([kind]) + it for it in reports], product, descriptor):
        assert (make_stroke(samples).points >= 0).all()
