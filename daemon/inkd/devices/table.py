"""The kinds of device that inkd drives, and how each is addressed."""

import difflib
import pkgutil
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import msgspec

from inkd.devices.base import Device, DeviceSettings
from inkd.errors import InkdError

BLUETOOTH_ADDRESS = r"[0-9A-F]{2}(:[0-9A-F]{2}){5}"
USB_ID = r"[0-9A-F]{4}:[0-9A-F]{4}"


class Kind(NamedTuple):
    driver: str
    address: str
    """A pattern for the addresses that are not empty."""
    example: str


KINDS = {
    "calcomp": Kind("inkd.devices.calcomp.device:CalComp", r".+", "/dev/ttyUSB0"),
    "gtco": Kind("inkd.devices.gtco.device:Gtco", USB_ID, "078c:1000"),
    "evdev": Kind("inkd.devices.evdev.device:EvdevTablet", rf".*/.+|{USB_ID}", "/dev/input/event5"),
    "anoto": Kind(
        "inkd.devices.anoto.device:AnotoPens",
        rf"(ble|rfcomm|hid)(/{BLUETOOTH_ADDRESS})?|{BLUETOOTH_ADDRESS}|[./].+",
        "rfcomm/00:07:CF:12:34:56",
    ),
    "neo": Kind("inkd.devices.neo.device:NeoPen", BLUETOOTH_ADDRESS, "9C:7B:D2:12:34:56"),
    "camera": Kind("inkd.devices.camera.device:Camera", r".+", "0"),
}


def parse_device(text: str, described: Iterable[DeviceSettings] = ()) -> DeviceSettings:
    """Read `KIND:ADDRESS`. A device among the `described` keeps what is said of it there."""
    kind, _, address = text.partition(":")
    settings = DeviceSettings(kind=kind, address=address)
    _check(settings)
    return next((it for it in described if (it.kind, it.address) == (kind, address)), settings)


def open_device(settings: DeviceSettings, state: Path) -> Device:
    """Load the driver; nothing is touched before `run`. It keeps what it learns under `state`."""
    _check(settings)
    named = msgspec.structs.replace(settings, name=settings.name or _default_name(settings))
    driver = pkgutil.resolve_name(KINDS[settings.kind].driver)
    device: Device = driver(named, state)
    return device


def _check(settings: DeviceSettings) -> None:
    text = f"{settings.kind}:{settings.address}"
    if settings.kind not in KINDS:
        near = difflib.get_close_matches(settings.kind.lower(), KINDS, n=1)
        hint = f"did you mean {near[0]}?" if near else f"the kinds are {', '.join(KINDS)}"
        raise InkdError(f"{text}: a device is KIND:ADDRESS, and this kind is unknown; {hint}")
    kind = KINDS[settings.kind]
    if "\0" in text or (
        settings.address and not re.fullmatch(kind.address, settings.address, re.I)
    ):
        raise InkdError(
            f"{text}: not an address of that kind; leave it empty, "
            f"or write it like {settings.kind}:{kind.example}"
        )


def _default_name(settings: DeviceSettings) -> str:
    """Node names change from plug to plug, so only a pen's own address goes into the name."""
    if found := re.search(BLUETOOTH_ADDRESS, settings.address.upper()):
        return f"{settings.kind}-{found[0][-5:].replace(':', '').lower()}"
    return settings.kind
