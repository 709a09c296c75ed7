"""Finding a Low Energy pen and talking to it, through bleak."""

import asyncio
import contextlib
import weakref
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from bleak import BleakClient, BleakScanner
from bleak.backends.bluezdbus.manager import get_global_bluez_manager
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.device import BLEDevice
from bleak.exc import BleakError

from inkd.devices.bluetooth.bluez import BUS_ERRORS, DEVICE, NOT_RUNNING, BlueZ, open_bluez
from inkd.devices.link import AbsentError, FaultError, QueueLink, claim, claimed

SCAN_SECONDS = 10.0
"""A pen that was just switched on can take six seconds to advertise."""
CONNECT_SECONDS = 20.0
WRITE_SECONDS = 10.0
HANG_UP_SECONDS = 3.0
WRITE_SIZE = 20
"""What the smallest MTU carries. bleak does not split writes."""
RADIO_ERRORS = (BleakError, *BUS_ERRORS)

Wanted: TypeAlias = Callable[[Mapping[str, Any]], bool]
"""Judges a device by its org.bluez.Device1 properties."""


class Channel(NamedTuple):
    """The UUIDs of two characteristics."""

    write: str
    notify: str


class _Radio:
    """One scan serves every driver that waits, as BlueZ allows a client only one."""

    def __init__(self) -> None:
        self._waiting: dict[asyncio.Future[BLEDevice | None], Wanted] = {}
        self._scan: asyncio.Task[None] | None = None
        self._enough = asyncio.Event()
        self._owner = ""

    async def find(self, bluez: BlueZ, wanted: Wanted) -> BLEDevice | None:
        await self._notice_restart(bluez.owner)
        # BlueZ keeps a link up when its client is killed, and a connected pen does not advertise.
        for path, properties in (await bluez.objects(DEVICE)).items():
            if properties.get("Connected") and _is_free(properties) and wanted(properties):
                details = {"path": path, "props": properties}
                return BLEDevice(properties["Address"], properties.get("Name"), details)
        found: asyncio.Future[BLEDevice | None] = asyncio.get_running_loop().create_future()
        self._waiting[found] = wanted
        if self._scan is None or self._scan.done():
            self._scan = asyncio.create_task(self._scan_once())
        scan = self._scan
        bluez.gone.add_done_callback(
            lambda _: self._enough.set() if self._waiting.get(found) else None
        )
        try:
            await asyncio.shield(scan)
        finally:
            del self._waiting[found]
            if not self._waiting:
                self._enough.set()
        return found.result() if found.done() else None

    async def _scan_once(self) -> None:
        self._enough.clear()
        scanner = BleakScanner(self._on_advertisement)
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                await scanner.start()
        except RADIO_ERRORS as error:
            if self._waiting:
                raise FaultError(f"cannot scan for pens: {error}") from error
            return
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(SCAN_SECONDS):
                    await self._enough.wait()
        finally:
            with contextlib.suppress(*RADIO_ERRORS):
                async with asyncio.timeout(HANG_UP_SECONDS):
                    await scanner.stop()

    def _on_advertisement(self, device: BLEDevice, _advertisement: object) -> None:
        properties = device.details["props"]
        for found, wanted in self._waiting.items():
            if not found.done() and _is_free(properties) and wanted(properties):
                found.set_result(device)
                self._enough.set()

    async def _notice_restart(self, owner: str) -> None:
        """After BlueZ has crashed, bleak goes on believing in its links and its objects."""
        previous, self._owner = self._owner, owner
        if previous in ("", owner):
            return
        # bleak has no public way to forget, but does so when it loses its bus.
        if bus := getattr(await get_global_bluez_manager(), "_bus", None):
            bus.disconnect()
            await bus.wait_for_disconnect()


_radios: weakref.WeakKeyDictionary[asyncio.AbstractEventLoop, _Radio] = weakref.WeakKeyDictionary()


def _is_free(properties: Mapping[str, Any]) -> bool:
    return properties["Address"] not in claimed


class BleLink(QueueLink):
    def __init__(self, device: BLEDevice, title: str) -> None:
        super().__init__(f"{title} {device.address}", {"address": device.address})
        self.lost = AbsentError(f"the {title} is switched off or out of range")
        self.client = BleakClient(device, lambda _: self._on_disconnect(), timeout=CONNECT_SECONDS)
        self._outlet: BleakGATTCharacteristic | None = None

    async def open(self, channels: Sequence[Channel]) -> None:
        await self.client.connect()
        for channel in channels:
            self._outlet = self.client.services.get_characteristic(channel.write)
            if self._outlet:
                await self.client.start_notify(
                    channel.notify, lambda _, it: self.deliver(bytes(it))
                )
                return
        raise FaultError(f"{self.name} speaks a protocol that is not supported")

    async def write(self, data: bytes, *, secret: bool = False) -> None:
        assert self._outlet
        response = "write" in self._outlet.properties
        try:
            async with asyncio.timeout(WRITE_SECONDS):
                for at in range(0, len(data), WRITE_SIZE):
                    piece = data[at : at + WRITE_SIZE]
                    await self.client.write_gatt_char(self._outlet, piece, response)
        except RADIO_ERRORS:
            self.deliver(self.lost)  # Not raised: ink that has arrived is still to be read.

    def _on_disconnect(self) -> None:
        if self._outlet:  # bleak also calls for each failed try at connecting.
            self.deliver(self.lost)


@contextlib.asynccontextmanager
async def connect_ble(
    title: str, wanted: Wanted, channels: Sequence[Channel]
) -> AsyncIterator[BleLink]:
    """Scan afresh and use a new client each time: stale ones fail, or hear everything twice."""
    async with open_bluez() as bluez:
        await bluez.adapter()
        try:
            radio = _radios.setdefault(asyncio.get_running_loop(), _Radio())
            device = await radio.find(bluez, wanted)
        except BleakError as error:
            raise FaultError(f"cannot scan for pens: {error}") from error
        if device is None:
            raise AbsentError(f"the {title} is switched off or out of range")
        link = BleLink(device, title)
        bluez.gone.add_done_callback(lambda _: link.deliver(FaultError(NOT_RUNNING)))
        with claim(device.address):
            try:
                try:
                    async with asyncio.timeout(CONNECT_SECONDS + WRITE_SECONDS):
                        await link.open(channels)
                except RADIO_ERRORS as error:
                    raise AbsentError(
                        f"the {title} is in range but does not connect; another app may hold it"
                    ) from error
                yield link
            finally:
                with contextlib.suppress(*RADIO_ERRORS):
                    async with asyncio.timeout(HANG_UP_SECONDS):
                        await link.client.disconnect()
