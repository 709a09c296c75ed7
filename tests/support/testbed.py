"""umockdev's imitation of sysfs and udev, for a process that runs under umockdev-wrapper."""

import ctypes
import os

USB = "/devices/pci0000:00/0000:00:14.0/usb1"


def described(path, subsystem, node=None, attributes=(), **properties):
    lines = [f"P: {path}", *([f"N: {node}", f"E: DEVNAME=/dev/{node}"] if node else [])]
    lines += [f"E: {name}={it}" for name, it in {"SUBSYSTEM": subsystem, **properties}.items()]
    return (
        "\n".join([*lines, *(f"A: {name}={it}" for name, it in dict(attributes).items())]) + "\n\n"
    )


def gtco(socket, product):
    ids = {"idVendor": "078c", "idProduct": product}
    properties = {"DEVTYPE": "usb_device", "PRODUCT": f"78c/{product.lstrip('0')}/100"}
    return described(f"{USB}/1-{socket}", "usb", f"bus/usb/001/00{socket}", ids, **properties)


def event_node(number, **properties):
    parent = f"/devices/virtual/input/input{number}"
    node = described(f"{parent}/event{number}", "input", f"input/event{number}", **properties)
    return node + described(parent, "input", PRODUCT="3/56a/374/110")


def hidraw(number, identity):
    parent = f"/devices/virtual/misc/uhid/{identity}.000{number}"
    node = described(f"{parent}/hidraw/hidraw{number}", "hidraw", f"hidraw{number}")
    return node + described(parent, "hid", HID_UNIQ="00:07:cf:00:00:01")


def serial_port(number, **properties):
    adapter = {"ID_VENDOR_ID": "067b", "ID_MODEL_ID": "2303", "ID_PATH": f"pci-usb-0:{number}:1.0"}
    path = f"/devices/virtual/tty/ttyUSB{number}"
    return described(path, "tty", f"ttyUSB{number}", **adapter, **properties)


class Testbed:
    def __init__(self):
        assert "umockdev" in os.environ.get("LD_PRELOAD", ""), "this would see the real devices"
        self._library = ctypes.CDLL("libumockdev.so.0")
        self._library.umockdev_testbed_new.restype = ctypes.c_void_p
        self._handle = ctypes.c_void_p(self._library.umockdev_testbed_new())

    def add(self, *descriptions):
        """Each new device is announced, as udev would."""
        text = "".join(descriptions).encode()
        assert self._library.umockdev_testbed_add_from_string(self._handle, text, None)

    def clear(self):
        self._library.umockdev_testbed_clear(self._handle)

    def close(self):
        self._library.g_object_unref(self._handle)
