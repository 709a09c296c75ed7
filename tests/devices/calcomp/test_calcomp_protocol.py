import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices import DeviceSettings
from inkd.devices.calcomp.detection import detect, is_relative
from inkd.devices.calcomp.formats import FORMATS, FrameParser
from inkd.devices.calcomp.protocol import TabletDecoder
from inkd.devices.calcomp.simulator import BARREL, HOVER, TIP, encode_frame, encode_stroke
from inkd.devices.events import PageButton
from inkd.devices.pen import make_stroke
from support.sink import cut, strokes_of

LINE = np.linspace([50, 60], [70, 90], 20)


def stream(*strokes):
    return b"".join(frame for points in strokes for frame in encode_stroke(points))


def decode(pieces, **settings):
    decoder = TabletDecoder(DeviceSettings(kind="calcomp", **settings))
    events = [event for piece in pieces for event in decoder.feed(piece, 1000.0)]
    return events + decoder.silence(1000.15)


def lengths(pieces, **settings):
    return [len(samples) for samples in strokes_of(decode(pieces, **settings))]


def even_parity(text):
    return bytes(byte | (byte.bit_count() & 1) << 7 for byte in text.encode())


def summagraphics(x, y, tip):
    return bytes([0x98 | tip, x & 0x7F, x >> 7, y & 0x7F, y >> 7])


ENCODINGS = {
    "30": (500, summagraphics),
    "30 with pressure": (500, lambda *frame: summagraphics(*frame) + b"\x40"),
    "2000": (200, lambda x, y, tip: even_parity(f"{x:04},{y:04},{tip}\r")),
    "9100": (1000, lambda x, y, tip: f"{x:5},{y:5},AR{'0' if tip else 'U'}\r\n".encode()),
    "23": (
        1000,
        lambda x, y, tip: bytes([0x80 | tip << 2, x >> 7, x & 127, 0, y >> 7, y & 127, 1, 2]),
    ),
}


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("23", "bc 31 2d 00 2e 0f", (6317, 5903, True, True, True)),
        ("23", "84 45 28 00 2c 51", (8872, 5713, True, False, True)),
        ("23", "81 0c 4f 00 02 03", (17999, 259, False, False, True)),
        ("23", "e4 4a 5b 00 32 4a", (9563, 6474, False, True, True)),
        ("23", "81 0c 50 20 5d 60", (18000, 12000, False, False, False)),
        ("23", "2c 51 80 45 84 5d 5f 00 00 00", (11999, 0, True, False, True)),
        ("23-pressure", "e4 4a 5b 00 32 4a", (9563, 6474, True, False, True)),
        ("23-pressure", "84 4a 5b 00 32 4a", (9563, 6474, False, False, True)),
        ("30", "99 38 17 5c 0b", (3000, 1500, True, False, True)),
        ("2000", "b1 b2 30 30 ac 30 36 30 30 ac b1 8d", (1200, 600, True, False, True)),
        ("9100", b"00012,00034,AXU\n".hex(), (12, 34, False, False, False)),
    ],
)
def test_vectors_split_at_every_byte(name, data, expected):
    data = bytes.fromhex(data)
    for place in range(len(data)):
        parser = FrameParser(FORMATS[name])
        assert [it[:5] for piece in cut(data, [place]) for it in parser.feed(piece)] == [expected]


def test_real_captures(captures):
    def load(name):
        return bytes.fromhex((captures / f"calcomp-db3-{name}.hex").read_text())

    names = ("pen-tip", "puck-button8", "product-reply", "size-reply")
    assert [len(FrameParser(FORMATS["23"]).feed(load(name))) for name in names] == [153, 8, 4, 4]
    # Presses of 6, 1, 1, 7, 11 and 2 frames, of which the two single ones are a bounce.
    assert lengths([load("pen-tip")]) == [6, 2, 7, 11, 2]
    assert decode([load("puck-button8")]) == [PageButton(), PageButton()]
    assert decode([load("product-reply") + load("size-reply")]) == []


@pytest.mark.parametrize("name", ENCODINGS)
@pytest.mark.parametrize("count", [3, 30])
def test_each_format_is_detected_without_losing_the_first_points(name, count):
    lines_per_inch, encode = ENCODINGS[name]
    data = b"".join(encode(lines_per_inch + n, lines_per_inch - 1, 1) for n in range(count))
    (samples,) = strokes_of(decode(cut(data, range(0, len(data), 7))))
    assert len(samples) == count
    assert samples[0][:2] == pytest.approx((25.4, 11 * 25.4))
    assert count == 3 or detect(data).name == name


def test_a_change_of_format_is_followed():
    other = b"".join(summagraphics(1000 + n, 1000, 1) for n in range(40))
    assert lengths([stream(LINE), *cut(other, range(0, 200, 10))]) == [20, 40]


def test_mouse_mode_is_no_format():
    steps = b"\x98\x01\x02" * 40
    assert detect(steps) is None
    assert is_relative(steps)
    assert not is_relative(stream(LINE))


@given(st.lists(st.integers(0, 999)))
def test_reads_may_be_cut_anywhere(places):
    first, second = strokes_of(decode(cut(stream(LINE, LINE + 5), places)))
    assert make_stroke(second).points == pytest.approx(LINE + 5, abs=0.013)
    assert make_stroke(first).offsets == pytest.approx(np.arange(20) * 0.008)
    assert first[-1].time < second[0].time


def test_bursts_of_noise_neither_make_ink_nor_turn_the_page():
    chance = random.Random(1)
    pieces = [stream(LINE)]
    for _ in range(100):
        pieces += [chance.randbytes(200), stream(LINE)]
    assert lengths(pieces) == [20] * 101
    assert PageButton() not in decode(pieces)


def test_a_frame_that_noise_completes_leaves_no_spike():
    frames = encode_stroke(LINE)
    frames[10] = frames[10][:4] + b"\x01\x02\x03"
    frames[14] = frames[14][:2]
    (samples,) = strokes_of(decode(frames))
    assert len(samples) == 18
    assert max(sample.y for sample in samples) < 91


def test_a_stroke_of_few_and_distant_points_is_kept_whole():
    assert lengths([stream(LINE, np.array([[10, 10], [200, 10], [200, 200]]))]) == [20, 3]


@pytest.mark.parametrize(
    ("presses", "expected"),
    [("1011111", [6]), ("1111101", [6]), ("111101111", [4, 4]), ("1001", [1, 1])],
)
def test_a_bouncing_tip_leaves_no_dots(presses, expected):
    frames = [encode_frame(50, 50, int(code)) for code in f"0000000{presses}00"]
    assert lengths(frames) == expected


def test_out_of_range_lifts_the_pen_whatever_the_frame_says():
    down = encode_stroke(LINE)[:20]
    assert lengths([*down, bytes.fromhex("8c 00 00 20 00 00"), *down]) == [20, 20]


@pytest.mark.parametrize(
    ("codes", "settings", "pages"),
    [
        ([BARREL] * 5, {}, 1),
        ([BARREL, HOVER, 4], {}, 2),
        ([TIP, TIP | BARREL, BARREL], {}, 0),
        ([BARREL], {"page_button": False}, 0),
    ],
)
def test_the_page_button(codes, settings, pages):
    frames = [encode_frame(5, 5, code) for code in [HOVER] * 8 + codes]
    assert decode(frames, **settings).count(PageButton()) == pages


@pytest.mark.parametrize("name", ["auto", *FORMATS])
@given(st.lists(st.binary(min_size=1) | st.text("0123456789, AU\r", min_size=1).map(str.encode)))
def test_any_bytes_make_valid_strokes(name, pieces):
    for samples in strokes_of(decode(pieces, format=name)):
        assert np.abs(make_stroke(samples).points).max() < 2000
