import os
from types import SimpleNamespace

import evdev
import pytest
from evdev import ecodes as e
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices import DeviceSettings
from inkd.devices.evdev import protocol
from inkd.devices.evdev.protocol import NATIVE_RECORD, EventDecoder
from inkd.devices.pen import make_stroke
from support.sink import device, running, strokes_of, until

FACTS = {"record": 24, "keys": [], "x": [0, 2160, 0], "y": [0, 1000, 0], "pressure": [0, 100, 0]}


def report(record=NATIVE_RECORD, **values):
    events = [
        (e.EV_KEY if "BTN" in name else e.EV_ABS, e.ecodes[name], it) for name, it in values.items()
    ]
    return b"".join(record.pack(1_700_000_000, 0, *event) for event in [*events, (0, 0, 0)])


class Node:
    """Answers the ioctls of an event node; the events themselves go through a pipe."""

    name, path, info = "Pen", "/nowhere/event5", SimpleNamespace(vendor=0x56A, product=0x374)

    def __init__(self):
        self.fd, self.kernel = os.pipe2(os.O_NONBLOCK)
        self.pressed = []
        self.axes = {
            e.ABS_X: evdev.AbsInfo(500, 0, 15200, 0, 0, 100),
            e.ABS_Y: evdev.AbsInfo(700, 0, 9500, 0, 0, 200),
            e.ABS_PRESSURE: evdev.AbsInfo(0, 0, 4000, 0, 0, 0),
        }
        self.absinfo = self.axes.get

    def capabilities(self):
        keys = [e.BTN_TOUCH, e.BTN_STYLUS, e.BTN_TOOL_PEN, e.BTN_TOOL_RUBBER]
        return {e.EV_KEY: keys, e.EV_ABS: list(self.axes.items())}

    def active_keys(self):
        return self.pressed

    def close(self):
        os.close(self.fd)


def test_the_codes_are_the_kernels():
    ours = {
        name: it for name, it in vars(protocol).items() if name[:3] in ("EV_", "SYN", "ABS", "BTN")
    }
    assert len(ours) > 10
    assert ours == {name: e.ecodes[name] for name in ours}


async def test_pressure_eraser_button_and_lost_events(tmp_path, monkeypatch):
    node = Node()
    monkeypatch.setattr(evdev, "InputDevice", lambda _path: node)
    async with running(device(f"evdev:{node.path}", tmp_path)) as sink:
        os.write(node.kernel, report(BTN_TOUCH=1, ABS_PRESSURE=1000) + report(ABS_X=600))
        await until(lambda: sink.previews)
        # The lift is among the events that are lost.
        os.write(
            node.kernel, NATIVE_RECORD.pack(0, 0, e.EV_SYN, e.SYN_DROPPED, 0) + report(ABS_X=9)
        )
        await until(lambda: sink.strokes)
        os.write(node.kernel, report(BTN_STYLUS=1) + report(BTN_TOOL_RUBBER=1, BTN_TOUCH=1))
        await until(lambda: sink.page_ends)
    os.close(node.kernel)
    (stroke,) = sink.strokes
    assert stroke.points.tolist() == [[5, 3.5], [6, 3.5]]
    assert (stroke.pressure.tolist(), stroke.start.year) == ([0.25, 0.25], 2023)
    assert [path.points.tolist() for path in sink.erased] == [[[5, 3.5]]]


async def test_a_file_is_no_tablet(tmp_path):
    (tmp_path / "event0").touch()
    async with running(device(f"evdev:{tmp_path}/event0", tmp_path)) as sink:
        await until(lambda: sink.says("failed", "not an input device"))


@pytest.mark.parametrize("size", [16, 24])
def test_a_tablet_with_no_touch_key_and_no_resolution(size):
    decoder = EventDecoder(DeviceSettings(kind="evdev"), {**FACTS, "record": size})
    data = report(protocol.RECORDS[size], ABS_X=1080, ABS_Y=10, ABS_PRESSURE=50)
    (sample,) = decoder.feed(data[:30], 0) + decoder.feed(data[30:], 0)
    assert (sample.x, sample.y, sample.pressure) == (108, 1, 0.5)


EVENTS = st.builds(
    protocol.RECORDS[24].pack,
    *[st.integers(0, 2**64 - 1)] * 2,
    st.sampled_from([0, 3]),
    st.sampled_from([0, 1, 3, 0x18]),
    st.integers(-(2**31), 2**31 - 1),
)


@given(st.lists(EVENTS | st.binary(), min_size=10))
def test_any_bytes_make_valid_strokes(pieces):
    decoder = EventDecoder(DeviceSettings(kind="evdev"), FACTS)
    for samples in strokes_of(event for piece in pieces for event in decoder.feed(piece, 0)):
        assert make_stroke(samples).offsets.min() == 0
