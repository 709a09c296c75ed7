"""A tablet's event node. It is read without being grabbed, so a desktop keeps its pointer."""

import asyncio
import contextlib
import errno
import os
from collections.abc import AsyncIterator
from typing import Any

import evdev

from inkd.devices.discovery import scan
from inkd.devices.driver import Driver, relay
from inkd.devices.evdev import protocol
from inkd.devices.evdev.protocol import EV_ABS, EV_KEY, EV_SYN, NATIVE_RECORD, SYN_REPORT
from inkd.devices.link import AbsentError, DescriptorLink, FaultError, Link, claim, claimed, explain
from inkd.devices.pen import Pen

AXES = {"x": protocol.ABS_X, "y": protocol.ABS_Y, "pressure": protocol.ABS_PRESSURE}
DROPPED = NATIVE_RECORD.pack(0, 0, EV_SYN, protocol.SYN_DROPPED, 0)[-8:]


class EventLink(DescriptorLink):
    """The kernel sends changes only, so the whole state is put in at first and after any loss."""

    def __init__(self, device: Any) -> None:
        capabilities = device.capabilities()
        axes = dict(capabilities.get(EV_ABS, []))
        keys = [key for key in capabilities.get(EV_KEY, []) if key in protocol.KEYS]
        facts: dict[str, Any] = {"record": NATIVE_RECORD.size, "keys": keys}
        for name, code in AXES.items():
            if code in axes:
                facts[name] = [axes[code].min, axes[code].max, axes[code].resolution]
        if not ("x" in facts and "y" in facts and keys):
            raise FaultError(f"{device.path} ({device.name}) is not a tablet's pen")
        super().__init__(f"{device.name} at {device.path}", device.fd, facts)
        self._device = device
        self._stale = True

    async def read(self, timeout: float | None = None) -> bytes:
        if self._stale:
            self._stale = False
            return self._state()
        data = await super().read(timeout)
        # The kernel puts this mark at the head of the queue that it has just emptied.
        self._stale = data[: NATIVE_RECORD.size].endswith(DROPPED)
        return data

    def _state(self) -> bytes:
        try:
            pressed = self._device.active_keys()
            events = [(EV_KEY, key, int(key in pressed)) for key in self.facts["keys"]]
            for name, code in AXES.items():
                if name in self.facts:
                    events.append((EV_ABS, code, self._device.absinfo(code).value))
        except OSError as error:
            raise explain(error, self.name) from error
        events.append((EV_SYN, SYN_REPORT, 0))
        return b"".join(NATIVE_RECORD.pack(0, 0, *event) for event in events)


class EvdevTablet(Driver):
    protocol = "evdev"
    longest_pause = 2.0
    _usb_id = ""
    """Of the tablet last seen: its node's number can change when it is plugged in again."""

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Link]:
        device, link = await asyncio.to_thread(self._open)
        with contextlib.closing(device), claim(os.path.realpath(device.path)):
            yield link

    async def converse(self, link: Link, pen: Pen) -> None:
        await relay(link, protocol.EventDecoder(self.settings, link.facts), pen)

    def _open(self) -> tuple[Any, Link]:
        node = self._find()
        try:
            device = evdev.InputDevice(node)
        except OSError as error:
            if error.errno in (errno.ENOTTY, errno.EINVAL):
                raise FaultError(f"{node} is not an input device") from error
            raise explain(error, node) from error
        link = EventLink(device)
        self._usb_id = f"{device.info.vendor:04x}:{device.info.product:04x}"
        return device, link

    def _find(self) -> str:
        address = self.settings.address
        is_path = "/" in address
        if is_path and not self._usb_id:
            return address
        wanted = self._usb_id if is_path else address.lower()
        free = [seen.node for seen in scan("input") if wanted in ("", seen.usb_id)]
        free = [node for node in free if node not in claimed]
        if is_path and (not free or os.path.realpath(address) in free):
            return address
        if not free:
            raise AbsentError(f"no tablet {address} is plugged in".replace("  ", " "))
        return free[0]
