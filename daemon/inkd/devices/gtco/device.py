"""A GTCO tablet through libusb. Its calls block, so one thread makes them all."""

import asyncio
import contextlib
import errno
import threading
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Future
from typing import Any

import usb.core
import usb.util

from inkd.devices.driver import Driver, relay
from inkd.devices.gtco.protocol import ReportDecoder
from inkd.devices.hardware import GTCO_LAYOUT_A, GTCO_LAYOUT_B, GTCO_VENDOR
from inkd.devices.link import AbsentError, FaultError, Link, QueueLink, claim, claimed, explain
from inkd.devices.pen import Pen
from inkd.errors import InkdError

INTERFACE = 0
HID_DESCRIPTOR, REPORT_DESCRIPTOR = 0x21, 0x22
LONGEST_REPORT = 10
READ_TIMEOUT_MS = 500
"""Also the longest that stopping takes."""
DESCRIPTOR_TIMEOUT_MS = 2000
TRIES = 3
RETRY_SECONDS = 0.05


class Gtco(Driver):
    protocol = "gtco"
    longest_pause = 2.0

    @contextlib.asynccontextmanager
    async def connect(self) -> AsyncIterator[Link]:
        device = await asyncio.to_thread(self._find)
        with claim(_node(device)):
            reader = _Reader(device, QueueLink(f"GTCO tablet {_usb_id(device)}"))
            reader.start()
            try:
                await asyncio.shield(asyncio.wrap_future(reader.opened))
                yield reader.link
            finally:
                reader.stopping.set()
                await asyncio.to_thread(reader.join)

    async def converse(self, link: Link, pen: Pen) -> None:
        descriptor = bytes.fromhex(link.facts["descriptor"])
        await relay(link, ReportDecoder(self.settings, link.facts["product"], descriptor), pen)

    def _find(self) -> Any:
        try:
            devices = list(usb.core.find(find_all=True, idVendor=GTCO_VENDOR))
        except usb.core.NoBackendError as error:
            raise FaultError("libusb is missing: install the package libusb-1.0-0") from error
        except usb.core.USBError as error:
            raise explain(error, "the USB bus") from error
        wanted = self.settings.address.lower()
        free = [d for d in devices if wanted in ("", _usb_id(d)) and _node(d) not in claimed]
        for device in free:
            if device.idProduct in GTCO_LAYOUT_A + GTCO_LAYOUT_B:
                return device
        if free:
            raise FaultError(f"GTCO device {_usb_id(free[0])} is recognised, but not supported")
        raise AbsentError("no GTCO tablet is plugged in")


def _usb_id(device: Any) -> str:
    return f"{device.idVendor:04x}:{device.idProduct:04x}"


def _node(device: Any) -> str:
    return f"/dev/bus/usb/{device.bus or 0:03}/{device.address or 0:03}"


class _Reader(threading.Thread):
    def __init__(self, device: Any, link: QueueLink) -> None:
        super().__init__(name="gtco", daemon=True)
        self._device = device
        self.link = link
        self.opened: Future[None] = Future()
        self.stopping = threading.Event()

    def run(self) -> None:
        failure: InkdError = AbsentError(f"{self.link.name} is not plugged in")
        try:
            with self._claimed() as interface:
                endpoint = self._endpoint(interface)
                descriptor = self._report_descriptor(interface)
                self.link.facts = {
                    "product": self._device.idProduct,
                    "descriptor": descriptor.hex(),
                }
                self.opened.set_result(None)
                self._read(endpoint)
        except usb.core.USBError as error:
            failure = explain(error, self.link.name)
        except FaultError as fault:
            failure = fault
        finally:
            if self.opened.done():
                self.link.deliver(failure)
            else:
                self.opened.set_exception(failure)

    @contextlib.contextmanager
    def _claimed(self) -> Iterator[Any]:
        device, detached = self._device, False
        try:
            if device.is_kernel_driver_active(INTERFACE):
                device.detach_kernel_driver(INTERFACE)
                detached = True
            try:
                configuration = device.get_active_configuration()
            except usb.core.USBError:
                device.set_configuration()
                configuration = device.get_active_configuration()
            usb.util.claim_interface(device, INTERFACE)
            yield configuration[INTERFACE, 0]
        finally:
            with contextlib.suppress(usb.core.USBError):  # All of this fails after an unplug.
                usb.util.release_interface(device, INTERFACE)
                if detached:
                    device.attach_kernel_driver(INTERFACE)
            usb.util.dispose_resources(device)

    def _endpoint(self, interface: Any) -> Any:
        for endpoint in interface:
            inward = usb.util.endpoint_direction(endpoint.bEndpointAddress) == usb.util.ENDPOINT_IN
            kind = usb.util.endpoint_type(endpoint.bmAttributes)
            if inward and kind == usb.util.ENDPOINT_TYPE_INTR and endpoint.wMaxPacketSize:
                return endpoint
        raise FaultError(f"{self.link.name} has no endpoint to read reports from")

    def _report_descriptor(self, interface: Any) -> bytes:
        extra = bytes(interface.extra_descriptors)
        if len(extra) >= 9 and extra[1] == HID_DESCRIPTOR:
            length = int.from_bytes(extra[7:9], "little")
            request = (0x81, 0x06, REPORT_DESCRIPTOR << 8, INTERFACE, length, DESCRIPTOR_TIMEOUT_MS)
            for _ in range(TRIES):
                try:
                    if len(descriptor := self._device.ctrl_transfer(*request)) == length:
                        return bytes(descriptor)
                except usb.core.USBError as error:
                    if error.errno == errno.ENODEV:
                        raise
        raise FaultError(f"{self.link.name} does not give its report descriptor")

    def _read(self, endpoint: Any) -> None:
        packet = endpoint.wMaxPacketSize
        size, failures = max(LONGEST_REPORT, packet), 0
        while not self.stopping.is_set():
            try:
                self.link.deliver(bytes(endpoint.read(size, READ_TIMEOUT_MS)))
                failures = 0
            except usb.core.USBTimeoutError:
                failures = 0
            except usb.core.USBError as error:
                failures += 1
                if error.errno == errno.EOVERFLOW and failures < TRIES:
                    size += -size % packet
                elif error.errno == errno.EPIPE and failures == 1:
                    endpoint.clear_halt()
                elif error.errno == errno.EIO and failures < TRIES:
                    self.stopping.wait(RETRY_SECONDS)
                else:
                    raise
