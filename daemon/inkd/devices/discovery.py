"""What is plugged in, by udev's account. No device is opened here."""

import asyncio
import contextlib
import logging
import os
import re
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from inkd.devices.base import DeviceSettings
from inkd.devices.hardware import HARDWARE, Hardware
from inkd.devices.memory import known_pens

log = logging.getLogger(__name__)

PAIRING_CHECK_SECONDS = 5.0
SUBSYSTEMS = tuple(dict.fromkeys(row.subsystem for row in HARDWARE))


@dataclass(frozen=True)
class Sighting:
    hardware: Hardware
    node: str
    usb_id: str
    serial: str
    """For a Bluetooth device, its address."""

    @property
    def address(self) -> str:
        return self.hardware.address.format(node=self.node, id=self.usb_id)


def is_enabled() -> bool:
    return os.environ.get("INKD_DISCOVERY") != "off"


def udev_context() -> Any:
    """None where discovery is switched off, or libudev is missing."""
    if not is_enabled():
        return None
    import pyudev

    try:
        return pyudev.Context()
    except (ImportError, OSError) as error:
        log.debug("no udev: %s", error)
        return None


def scan(*subsystems: str) -> list[Sighting]:
    """The hardware of the table that is present. It reads sysfs, so call it in a thread."""
    context = udev_context()
    if context is None:
        return []
    found = []
    for subsystem in subsystems or SUBSYSTEMS:
        rows = [row for row in HARDWARE if row.subsystem == subsystem]
        for device in context.list_devices(subsystem=subsystem):
            row = next((row for row in rows if _fits(device, row)), None)
            if row and device.device_node:
                found.append(Sighting(row, device.device_node, *_identity(device)))
    return found


def discover(state: Path | None = None) -> list[DeviceSettings]:
    """The devices that are safe to take unasked: known hardware, and pens paired in `state`."""
    return _plugged_in() + _paired(state)


async def watch(state: Path | None = None) -> AsyncIterator[DeviceSettings]:
    """Give each device of `discover` once, now or when it first appears. It never ends."""
    given: set[DeviceSettings] = set()
    changed = asyncio.Event()
    changed.set()
    with _signalling(await asyncio.to_thread(_open_monitor), changed):
        while True:
            found = _paired(state)
            if changed.is_set():
                changed.clear()
                found += await asyncio.to_thread(_plugged_in)
            for settings in found:
                if settings not in given:
                    given.add(settings)
                    yield settings
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(PAIRING_CHECK_SECONDS):
                    await changed.wait()


def _plugged_in() -> list[DeviceSettings]:
    found = []
    seen: Counter[str] = Counter()
    for sighting in scan():
        if not sighting.hardware.refusal:
            kind, address = sighting.hardware.kind, sighting.address
            seen[address] += 1  # Twins share an address; each driver takes one that is free.
            name = f"{kind}-{seen[address]}" if seen[address] > 1 else ""
            found.append(DeviceSettings(kind=kind, address=address, name=name))
    return found


def _paired(state: Path | None) -> list[DeviceSettings]:
    pens = known_pens(state) if state else []
    # A HID pen shows up in udev when it connects, and must not be taken twice.
    return [pen.device for pen in pens if pen.paired and pen.transport != "hid"]


def _open_monitor() -> Any:
    context = udev_context()
    if context is None:
        return None
    import pyudev

    try:
        monitor = pyudev.Monitor.from_netlink(context)
        for subsystem in SUBSYSTEMS:
            monitor.filter_by(subsystem)
        monitor.start()
    except OSError as error:
        log.warning("devices that are plugged in later will not be noticed: %s", error)
        return None
    return monitor


@contextlib.contextmanager
def _signalling(monitor: Any, changed: asyncio.Event) -> Iterator[None]:
    def drain() -> None:
        changed.set()
        with contextlib.suppress(OSError):  # Lost events do not matter: all is scanned anew.
            while monitor.poll(timeout=0):
                pass

    if monitor is None:
        yield
        return
    loop = asyncio.get_running_loop()
    loop.add_reader(monitor.fileno(), drain)
    try:
        yield
    finally:
        loop.remove_reader(monitor.fileno())


def _fits(device: Any, row: Hardware) -> bool:
    return all(
        key.startswith("!")
        != any(
            fnmatchcase(value, pattern)
            for value in _values(device, key.removeprefix("!"))
            for pattern in patterns.split("|")
        )
        for key, patterns in row.match.items()
    )


def _values(device: Any, key: str) -> list[str]:
    if key == "KERNEL":
        return [device.sys_name]
    if key == "KERNELS":
        return list(device.device_path.split("/"))
    source, name = key.removesuffix("}").split("{")
    if source == "ENV":
        return [device.properties.get(name, "")]
    return [(device.attributes.get(name) or b"").decode(errors="replace").strip()]


def _identity(device: Any) -> tuple[str, str]:
    """Vendor and product, and the serial number, from the nearest ancestor that states them."""
    for holder in (device, *device.ancestors):
        properties = holder.properties
        if product := re.fullmatch(r"(?:\w+/)?(\w+)/(\w+)/\w+", properties.get("PRODUCT", "")):
            return f"{product[1]:0>4}:{product[2]:0>4}", properties.get("UNIQ", "").strip('"')
        if "HID_UNIQ" in properties:
            return "", properties["HID_UNIQ"]
    return "", ""
