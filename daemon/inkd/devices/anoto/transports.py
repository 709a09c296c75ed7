"""A driver for each way in which an Anoto pen connects. Each loads its library when it runs."""

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator, Mapping
from functools import partial
from typing import Any

from inkd.devices.anoto.low_energy import ASK_BATTERY, ASK_IDENTITY, LowEnergyDecoder
from inkd.devices.anoto.paper import sheets_of
from inkd.devices.anoto.streams import HidDecoder, StreamDecoder
from inkd.devices.base import InkSink
from inkd.devices.discovery import scan
from inkd.devices.driver import Decoder, Driver, relay
from inkd.devices.link import AbsentError, DescriptorLink, FaultError, Link, claim, claimed, explain
from inkd.devices.memory import known_pens
from inkd.devices.pen import Pen, open_pen

SERVICE, WRITE, NOTIFY = 0x1B15, 0x8000, 0x8001
ADVERTISED_NAME = "PGMODEM"
USUAL_SERVICE_NAME = "anotostreaming"
NO_PEN = "the Anoto pen is switched off or out of range"


def is_low_energy_pen(properties: Mapping[str, Any]) -> bool:
    names = properties.get("Name", "") + properties.get("Alias", "")
    services = properties.get("UUIDs", ())
    return ADVERTISED_NAME in names or any(it.startswith(f"{SERVICE:08x}") for it in services)


class AnotoDriver(Driver):
    @property
    def pen_address(self) -> str:
        """The Bluetooth address that was asked for, if any."""
        address = self.settings.address.rpartition("/")[2]
        return address.upper() if ":" in address else ""

    async def _relay(self, link: Link, decoder: Decoder, pen: Pen) -> None:
        sheets = sheets_of(self.state)
        await relay(link, decoder, pen, partial(sheets.place, scale=self.settings.scale))


class LowEnergyPen(AnotoDriver):
    protocol = "anoto-ble"
    longest_pause = 5.0

    def connect(self) -> contextlib.AbstractAsyncContextManager[Link]:
        from inkd.devices.bluetooth.ble import Channel, connect_ble
        from inkd.devices.bluetooth.bluez import full_uuid

        def wanted(properties: Mapping[str, Any]) -> bool:
            return self.pen_address in ("", properties["Address"]) and is_low_energy_pen(properties)

        return connect_ble("Anoto pen", wanted, [Channel(full_uuid(WRITE), full_uuid(NOTIFY))])

    async def converse(self, link: Link, pen: Pen) -> None:
        await link.write(ASK_IDENTITY)
        await link.write(ASK_BATTERY)
        await self._relay(link, LowEnergyDecoder(), pen)


class HidPen(AnotoDriver):
    protocol = "anoto-hid"
    longest_pause = 2.0

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Link]:
        node = await asyncio.to_thread(self._find)
        with claim(node):
            try:
                descriptor = await asyncio.to_thread(os.open, node, os.O_RDONLY | os.O_NONBLOCK)
            except OSError as error:
                raise explain(error, node) from error
            try:
                yield DescriptorLink(node, descriptor)
            finally:
                os.close(descriptor)

    async def converse(self, link: Link, pen: Pen) -> None:
        await self._relay(link, HidDecoder(), pen)

    def _find(self) -> str:
        if self.settings.address.startswith(("/", ".")):
            return self.settings.address
        for seen in scan("hidraw"):
            if seen.node not in claimed and self.pen_address in ("", seen.serial.upper()):
                return seen.node
        raise AbsentError(NO_PEN)


class DiallingPens(AnotoDriver):
    """RFCOMM: the pens connect to us, and several may do so at once."""

    protocol = "anoto-rfcomm"

    async def run(self, sink: InkSink) -> None:
        from inkd.devices.bluetooth.serial_profile import Listener, listening

        calls: dict[str, asyncio.Task[None]] = {}

        def on_state(fault: FaultError | None) -> None:
            if fault or not calls:
                sink.report("failed" if fault else "waiting", str(fault or NO_PEN))

        def on_call(address: str, descriptor: int) -> None:
            if stale := calls.get(address):  # The pen has given up a link that we still hold.
                stale.cancel()
            calls[address] = call = group.create_task(serve(address, descriptor))
            call.add_done_callback(lambda _: os.close(descriptor))

        async def serve(address: str, descriptor: int) -> None:
            os.set_blocking(descriptor, False)
            link = self.tap(self, DescriptorLink(f"Anoto pen {address}", descriptor))
            fault = None
            try:
                async with open_pen(sink) as pen:
                    await self.converse(link, pen)
            except AbsentError:
                pass
            except FaultError as error:
                fault = error
            if calls.get(address) is asyncio.current_task():
                del calls[address]
            on_state(fault)

        paired = (pen for pen in known_pens(self.state) if self.pen_address in ("", pen.address))
        names = [self.settings.service_name, *(pen.service_name for pen in paired)]
        name = next(filter(None, names), USUAL_SERVICE_NAME)
        async with asyncio.TaskGroup() as group:
            with listening(Listener(self.pen_address, name, on_call, on_state)):
                await asyncio.Future()

    async def converse(self, link: Link, pen: Pen) -> None:
        await self._relay(link, StreamDecoder(), pen)
