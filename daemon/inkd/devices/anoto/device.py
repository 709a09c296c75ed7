"""`anoto:` as one device: it waits on every transport that its address allows."""

import asyncio
from collections.abc import Sequence
from pathlib import Path

from inkd.devices.anoto.transports import DiallingPens, HidPen, LowEnergyPen
from inkd.devices.base import DeviceSettings, DeviceState, InkSink
from inkd.devices.driver import Driver
from inkd.ink import Points, Stroke

TRANSPORTS = {"ble": LowEnergyPen, "rfcomm": DiallingPens, "hid": HidPen}
BY_IMPORTANCE = ("ready", "failed", "waiting")


class AnotoPens(Driver):
    def __init__(self, settings: DeviceSettings, state: Path) -> None:
        super().__init__(settings, state)
        is_node = settings.address.startswith(("/", "."))
        named = "hid" if is_node else settings.address.partition("/")[0].lower()
        self._transports = [TRANSPORTS[named]] if named in TRANSPORTS else [*TRANSPORTS.values()]

    async def run(self, sink: InkSink) -> None:
        states: dict[_Branch, tuple[DeviceState, str]] = {}
        async with asyncio.TaskGroup() as group:
            for transport in self._transports:
                driver = transport(self.settings, self.state)
                driver.tap = self.tap
                group.create_task(driver.run(_Branch(sink, states)))


class _Branch:
    """One transport's view of the sink: the device is as well as the best of them."""

    def __init__(self, sink: InkSink, states: "dict[_Branch, tuple[DeviceState, str]]") -> None:
        self._sink, self._states = sink, states
        states[self] = ("waiting", "looking for the pen")

    def pen_moved(self, points: Points) -> None:
        self._sink.pen_moved(points)

    async def store(self, strokes: Sequence[Stroke], address: str | None = None) -> None:
        await self._sink.store(strokes, address)

    async def erase(self, path: Stroke, address: str | None = None) -> None:
        await self._sink.erase(path, address)

    async def end_page(self) -> None:
        await self._sink.end_page()

    def report(self, state: DeviceState, detail: str = "", battery: int | None = None) -> None:
        self._states[self] = (state, detail)
        best = min(self._states.values(), key=lambda said: BY_IMPORTANCE.index(said[0]))
        self._sink.report(*best, battery)
