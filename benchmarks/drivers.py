"""What a tablet's driver costs while a pen hovers, and how soon it hands over ink.

Run as `python -m benchmarks.drivers`. The tablet is another process, so its time is not counted.
"""

import asyncio
import multiprocessing
import os
import statistics
import tempfile
import time
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path

import numpy as np
import serial

from inkd.devices import DeviceSettings, open_device
from inkd.devices.calcomp.simulator import HOVER, SimulatedTablet, encode_frame, encode_stroke
from inkd.devices.collector import Collector
from inkd.devices.driver import relay
from inkd.devices.evdev.protocol import BTN_TOUCH, NATIVE_RECORD, EventDecoder
from inkd.devices.link import DescriptorLink
from inkd.devices.pen import Pen
from inkd.ink import Stroke

IDLE_SECONDS = 15.0
ROUNDS = 15
REPLUGS = 5


def _stream(descriptor: int, frame: bytes, rate: int) -> None:
    began = time.monotonic()
    for count in range(int(rate * (IDLE_SECONDS + 1))):
        time.sleep(max(0.0, began + count / rate - time.monotonic()))
        os.write(descriptor, frame)


async def _cost(
    descriptor: int, frame: bytes, rate: int, wait: Callable[[], Awaitable[None]]
) -> str:
    source = multiprocessing.Process(target=_stream, args=(descriptor, frame, rate))
    source.start()
    began, used = time.monotonic(), time.process_time()
    await wait()
    share = (time.process_time() - used) / (time.monotonic() - began)
    source.terminate()
    source.join()
    return f"{share:.2%} of a core"


async def _idle() -> None:
    await asyncio.sleep(IDLE_SECONDS)


class _Stopwatch(Collector):
    def __init__(self) -> None:
        super().__init__()
        self.stored: asyncio.Queue[float] = asyncio.Queue()

    async def store(self, strokes: Sequence[Stroke], address: str | None = None) -> None:
        self.stored.put_nowait(time.monotonic())


def _spread(seconds: list[float]) -> str:
    return f"median {1000 * statistics.median(seconds):.0f} ms, worst {1000 * max(seconds):.0f} ms"


async def _calcomp(tablet: SimulatedTablet, state: Path) -> None:
    sink, hover = _Stopwatch(), encode_frame(50, 50, HOVER)
    device = open_device(DeviceSettings(kind="calcomp", address=tablet.port), state)
    capture = asyncio.create_task(device.run(sink))
    await asyncio.to_thread(tablet.send, hover * 20)
    print("CalComp, hovering:", await _cost(tablet.line, hover, 125, _idle))

    frames = encode_stroke(np.linspace([50, 50], [60, 60], 20))
    for name, last in ("a pen-up frame", 21), ("silence", 20):
        delays = []
        for _ in range(ROUNDS):
            for frame in [hover] * 10 + frames[:last]:
                await asyncio.sleep(0.008)
                os.write(tablet.line, frame)
            lifted = time.monotonic()
            if last > 20:
                await asyncio.sleep(0.008)
                os.write(tablet.line, frames[last])
            delays.append(await sink.stored.get() - lifted)
        print(f"CalComp, from {name} to the sink:", _spread(delays))

    delays = []
    for _ in range(ROUNDS):
        os.write(tablet.line, hover * 3)
        await asyncio.sleep(0.005)  # The driver has now begun to rest.
        os.write(tablet.line, b"".join(frames[:20]))
        lifted = time.monotonic()
        delays.append(await sink.stored.get() - lifted)
    print("CalComp, from silence after one burst of a whole stroke:", _spread(delays))

    delays = []
    for number in range(REPLUGS):
        tablet.unplug()
        await asyncio.sleep(2 + number / REPLUGS)
        tablet.plug()
        plugged = time.monotonic()
        await asyncio.to_thread(tablet.send, hover)
        delays.append(time.monotonic() - plugged)
    print("CalComp, from a replug to reading:", _spread(delays))
    tablet.unplug()
    print("CalComp, unplugged:", await _cost(-1, b"", 0, _idle))
    capture.cancel()
    await asyncio.wait([capture])


async def _peer(tablet: SimulatedTablet) -> None:
    async def read_frames() -> None:
        for _ in range(int(125 * IDLE_SECONDS)):
            port.read(6)

    tablet.plug()
    with serial.Serial(tablet.port) as port:
        cost = await _cost(tablet.line, encode_frame(50, 50, HOVER), 125, read_frames)
    print("Peer, pyserial reading each frame and decoding none:", cost)


async def _evdev() -> None:
    facts = {"record": NATIVE_RECORD.size, "keys": [BTN_TOUCH], "x": [0, 9, 1], "y": [0, 9, 1]}
    events = [(3, 0, 5), (3, 1, 5), (3, 0x19, 5), (0, 0, 0)]
    report = b"".join(NATIVE_RECORD.pack(1, 0, *event) for event in events)
    node, kernel = os.pipe2(os.O_NONBLOCK)
    decoder = EventDecoder(DeviceSettings(kind="evdev"), facts)
    capture = asyncio.create_task(relay(DescriptorLink("", node), decoder, Pen(Collector())))
    print("evdev, hovering at 200 reports a second:", await _cost(kernel, report, 200, _idle))
    capture.cancel()


async def main() -> None:
    with SimulatedTablet() as tablet, tempfile.TemporaryDirectory() as state:
        await _calcomp(tablet, Path(state))
        await _peer(tablet)
    await _evdev()


if __name__ == "__main__":
    asyncio.run(main())
