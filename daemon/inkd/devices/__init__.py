"""Tablets, pens and cameras. A driver and its libraries load only when a device needs them."""

from inkd.devices.base import Device, DeviceSettings, DeviceState, InkSink
from inkd.devices.discovery import discover, watch
from inkd.devices.table import open_device, parse_device

__all__ = [
    "Device",
    "DeviceSettings",
    "DeviceState",
    "InkSink",
    "discover",
    "open_device",
    "parse_device",
    "watch",
]
