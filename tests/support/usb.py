"""A back end for pyusb with one GTCO tablet on it."""

import array
import errno
import queue
from types import SimpleNamespace

import usb.backend
import usb.core

DESCRIPTOR = bytes.fromhex("""05 0d 09 02 a1 01 85 02 05 01 09 30 15 00 26 e0 2e 75 10 95 01 81 02
    09 31 26 28 23 81 02 05 09 19 01 29 05 25 01 75 01 95 05 81 02 05 0d 09 32 95 01 81 02 95 02
    81 03 c0""")


def usb_error(number):
    return usb.core.USBError(errno.errorcode[number], errno=number)


class _Descriptor(SimpleNamespace):
    def __getattr__(self, _name):
        return 0


class FakeUsb(usb.backend.IBackend):
    def __init__(self):
        self.product, self.plugged, self.open_error = 0x1000, True, None
        self.kernel_driver, self.claimed, self.halts_cleared = True, False, 0
        self.reports = queue.Queue()
        """Bytes to read, or errors to raise."""

    def enumerate_devices(self):
        return ["tablet"] if self.plugged else []

    def get_device_descriptor(self, _device):
        return _Descriptor(idVendor=0x078C, idProduct=self.product, bNumConfigurations=1)

    def get_configuration_descriptor(self, *_):
        return _Descriptor(bNumInterfaces=1, bConfigurationValue=1)

    def get_interface_descriptor(self, _device, interface, alternative, _configuration):
        if interface or alternative:
            raise IndexError
        hid = [9, 0x21, 0x10, 1, 0, 1, 0x22, len(DESCRIPTOR), 0]
        return _Descriptor(bNumEndpoints=1, extra_descriptors=hid)

    def get_endpoint_descriptor(self, *_):
        return _Descriptor(bEndpointAddress=0x83, bmAttributes=3, wMaxPacketSize=8)

    def open_device(self, device):
        if self.open_error:
            raise self.open_error
        return device

    def close_device(self, _handle):
        pass

    def get_configuration(self, _handle):
        return 1

    def is_kernel_driver_active(self, *_):
        return self.kernel_driver

    def detach_kernel_driver(self, *_):
        self.kernel_driver = False

    def attach_kernel_driver(self, *_):
        self.kernel_driver = True

    def claim_interface(self, *_):
        if self.kernel_driver:
            raise usb_error(errno.EBUSY)
        self.claimed = True

    def release_interface(self, *_):
        self.claimed = False

    def clear_halt(self, *_):
        self.halts_cleared += 1

    def ctrl_transfer(self, _handle, kind, request, value, index, buffer, _timeout):
        assert (kind, request, value, index) == (0x81, 6, 0x2200, 0)
        buffer[:] = array.array("B", DESCRIPTOR)
        return len(DESCRIPTOR)

    def intr_read(self, _handle, endpoint, _interface, buffer, _timeout):
        assert endpoint == 0x83
        try:
            report = self.reports.get(timeout=0.05)
        except queue.Empty:
            raise usb.core.USBTimeoutError("timeout", errno=errno.ETIMEDOUT) from None
        if isinstance(report, Exception):
            raise report
        buffer[: len(report)] = array.array("B", report)
        return len(report)
