"""Every device in sight: the daemon's, the configured, the paired, and the merely plugged in."""

import os
from pathlib import Path
from typing import Any

import msgspec

from inkd.devices import DeviceSettings
from inkd.devices.discovery import Sighting, scan
from inkd.devices.memory import known_pens
from inkd.service.client import NotRunningError, ask
from inkd.service.settings import Settings


class Entry(msgspec.Struct, frozen=True):
    device: str
    """As `--device` takes it."""
    name: str
    state: str
    detail: str = ""
    battery: int | None = None


def daemon_status(state: Path) -> dict[str, Any] | None:
    try:
        return dict(ask(state, "status"))
    except NotRunningError:
        return None


def spelling(device: DeviceSettings) -> str:
    return f"{device.kind}:{device.address}"


def is_of(sighting: Sighting, device: DeviceSettings) -> bool:
    """Whether this is hardware that the device would open."""
    if device.kind != sighting.hardware.kind:
        return False
    if device.kind == "camera" and (device.address or "0").isdecimal():
        return sighting.node == f"/dev/video{device.address or 0}"
    if not device.address:
        return not sighting.hardware.refusal
    return os.path.realpath(device.address) == sighting.node or (
        device.address.lower().partition("/")[0] == sighting.address
    )


def can_open(kind: str, node: str) -> bool:
    return os.access(node, os.R_OK if kind in ("evdev", "anoto") else os.R_OK | os.W_OK)


def list_devices(settings: Settings, status: dict[str, Any] | None) -> list[Entry]:
    sightings = scan()
    entries, listed = [], []
    for it in status["devices"] if status else ():
        listed.append(DeviceSettings(kind=it["kind"], address=it["address"]))
        entries.append(
            Entry(spelling(listed[-1]), it["name"], it["state"], it["detail"], it["battery"])
        )
    for device in () if status else settings.device:
        listed.append(device)
        seen = any(is_of(sighting, device) for sighting in sightings)
        there = "plugged in" if seen or (device.address and Path(device.address).exists()) else ""
        entries.append(Entry(spelling(device), device.name, "configured", there))
    for pen in known_pens(settings.state):
        if pen.paired and spelling(pen.device) not in map(spelling, listed):
            entries.append(Entry(spelling(pen.device), pen.title, "paired"))
    unlisted = [it for it in sightings if not any(is_of(it, device) for device in listed)]
    return entries + [_entry(sighting) for sighting in unlisted]


def _entry(sighting: Sighting) -> Entry:
    hardware = sighting.hardware
    if hardware.refusal:
        state, detail = "left alone", hardware.refusal
    elif can_open(hardware.kind, sighting.node):
        state, detail = "found", sighting.node
    else:
        state, detail = "no access", f"{sighting.node}; see `inkd doctor`"
    return Entry(f"{hardware.kind}:{sighting.address}", hardware.title, state, detail)
