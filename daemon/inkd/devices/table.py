"""The kinds of device that inkd drives."""

from pathlib import Path

import msgspec

from inkd.devices.base import Device, DeviceSettings
from inkd.errors import InkdError

KINDS = ("calcomp", "gtco", "evdev", "anoto", "neo", "camera")


def parse_device(text: str) -> DeviceSettings:
    kind, _, address = text.partition(":")
    if kind not in KINDS:
        raise InkdError(f"{text}: unknown kind of device; the kinds are {', '.join(KINDS)}")
    return DeviceSettings(kind=kind, address=address)


def open_device(settings: DeviceSettings, state: Path) -> Device:
    from inkd.devices.calcomp.device import CalComp

    return CalComp(msgspec.structs.replace(settings, name=settings.name or settings.kind), state)
