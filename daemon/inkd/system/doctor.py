"""Looks for whatever keeps ink from arriving, and names the cause and the cure."""

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from inkd.devices import DeviceSettings, discover
from inkd.devices.discovery import scan
from inkd.errors import InkdError
from inkd.service.settings import Settings
from inkd.system.device_checks import check_bluetooth, check_device, needs_bluetooth
from inkd.system.findings import Finding
from inkd.system.installation import CONFIG, STATE, SYSTEM_UNIT
from inkd.system.inventory import daemon_status, is_of

MEGABYTE = 1_000_000
FULL_BYTES, LOW_BYTES = 10 * MEGABYTE, 200 * MEGABYTE


def examine(settings: Settings, asked: Sequence[DeviceSettings] = ()) -> Iterator[Finding]:
    """Of the devices, those `asked` for; or else the daemon's, or those that it would take."""
    yield check_folder("state folder", settings.state)
    yield check_folder("sync folder", settings.sync)
    if settings.pdf and not shutil.which("pdflatex"):
        yield Finding("problem", "PDF", "pdflatex is missing", "install texlive-latex-recommended")

    try:
        status = daemon_status(settings.state)
    except InkdError as error:
        status = None
        yield Finding("problem", "daemon", str(error))
    else:
        yield from _check_daemon(settings, status)
    live = {
        DeviceSettings(kind=it["kind"], address=it["address"]): it
        for it in (status["devices"] if status else ())
    }
    devices = list(asked or live or settings.device or discover(settings.state))
    sightings = scan()
    if any(map(needs_bluetooth, devices)):
        yield check_bluetooth()
    for device in devices:
        nodes = [sighting.node for sighting in sightings if is_of(sighting, device)]
        place = DeviceSettings(kind=device.kind, address=device.address)
        yield from check_device(device, nodes, settings.state, live.get(place))
    for sighting in sightings:
        if sighting.hardware.refusal and not any(is_of(sighting, it) for it in devices):
            subject = f"{sighting.hardware.kind}:{sighting.address}"
            yield Finding("note", subject, f"left alone: {sighting.hardware.refusal}")
    if not devices:
        cure = "plug in a tablet, name one with --device, or run `inkd pair` for a pen"
        yield Finding("note", "devices", "none is configured or recognised", cure)


def check_folder(subject: str, folder: Path) -> Finding:
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))  # noqa: PTH110
    if not nearest.is_dir():
        return Finding("problem", subject, f"{nearest} is not a folder", "move it, or name another")
    disk = os.statvfs(nearest)
    if disk.f_flag & os.ST_RDONLY:
        cure = "a failing card turns read-only: see `dmesg`, and copy the state folder elsewhere"
        return Finding("problem", subject, f"{folder} is on a read-only disk", cure)
    if not os.access(nearest, os.W_OK | os.X_OK):
        cure = "run as its owner, or name another folder"
        return Finding("problem", subject, f"no permission to write to {nearest}", cure)
    free = disk.f_bavail * disk.f_frsize
    if free < FULL_BYTES or (disk.f_files and not disk.f_favail):
        cure = "free some space; a running daemon keeps new ink in memory until then"
        return Finding("problem", subject, f"the disk of {folder} is full", cure)
    room = f"{folder}, {free // MEGABYTE:,} MB free"
    return (
        Finding("note", subject, room, "free some space")
        if free < LOW_BYTES
        else Finding("ok", subject, room)
    )


def _check_daemon(settings: Settings, status: dict[str, Any] | None) -> Iterator[Finding]:
    if status is None:
        cure = "start it with `inkd run`, or for good with `inkd install`"
        if SYSTEM_UNIT.exists():
            cure = f"for the system service, use `sudo inkd doctor --config {CONFIG}`"
            if settings.state == STATE:
                cure = "`journalctl -u inkd` says why; `systemctl start inkd` starts it"
        yield Finding("note", "daemon", "not running", cure)
        return
    yield Finding("ok", "daemon", f"running as process {status['process']}")
    for area, fault in status["faults"].items():
        yield Finding("problem", area, fault)
