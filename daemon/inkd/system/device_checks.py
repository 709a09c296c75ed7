"""The doctor's checks of one device. Only a serial port that was named is opened, and only read."""

import asyncio
import contextlib
import ctypes.util
import grp
import io
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from inkd.devices import DeviceSettings
from inkd.devices.collector import Collector
from inkd.devices.hardware import CHOSEN_PORT
from inkd.devices.link import FaultError
from inkd.devices.recording import Recorder
from inkd.system.findings import Finding
from inkd.system.inventory import can_open, spelling
from inkd.system.rules import port_properties

PROCESSES = Path("/proc")
QUIET_SECONDS = 3.0
SEARCH_SECONDS = 20.0
"""Enough to try every line setting, even at the rate of the slowest."""
RULES_CURE = "run `sudo inkd install --rules-only`, and plug it in again"


def needs_bluetooth(device: DeviceSettings) -> bool:
    return device.kind in ("anoto", "neo") and not device.address.startswith(("/", "."))


def check_bluetooth() -> Finding:
    from inkd.devices.bluetooth.bluez import open_bluez

    async def adapter() -> str:
        async with open_bluez() as bluez:
            return await bluez.adapter()

    try:
        return Finding("ok", "Bluetooth", f"{asyncio.run(adapter()).rpartition('/')[2]} is on")
    except FaultError as fault:
        cause, _, cure = str(fault).partition(": ")
        return Finding("problem", "Bluetooth", cause, cure)


def check_device(
    device: DeviceSettings, nodes: list[str], state: Path, live: dict[str, Any] | None
) -> Iterator[Finding]:
    """`nodes` is where udev sees it, and `live` what the running daemon says of it."""
    subject = spelling(device)
    path = device.address or (CHOSEN_PORT if device.kind == "calcomp" else "")
    if not nodes and path and os.path.exists(path):  # noqa: PTH110
        nodes = [path]
    is_ready = live is not None and live["state"] == "ready"
    problems = [] if is_ready else list(_obstacles(device, nodes, live is None))
    yield from problems
    if device.kind == "calcomp" and nodes:
        yield from _check_modem_manager(subject, Path(nodes[0]))
    if problems:
        return
    if live:
        verdicts: dict[str, Any] = {"ready": "ok", "waiting": "note", "failed": "problem"}
        yield Finding(verdicts[live["state"]], subject, f"{live['state']}: {live['detail']}")
    elif needs_bluetooth(device):
        yield Finding("note", subject, "only the running daemon can tell whether the pen connects")
    elif device.kind == "calcomp":
        yield asyncio.run(_listen(device, state))
    else:
        yield Finding("ok", subject, f"{nodes[0]} can be opened")


def _obstacles(device: DeviceSettings, nodes: list[str], is_free: bool) -> Iterator[Finding]:
    subject = spelling(device)
    if device.kind == "gtco" and not ctypes.util.find_library("usb-1.0"):
        yield Finding("problem", subject, "libusb is missing", "install the package libusb-1.0-0")
    if not nodes and not needs_bluetooth(device):
        cure = "check the cable; `inkd devices` lists what is seen"
        if device.kind == "calcomp" and _is_running("brltty"):
            cure = "brltty takes some serial adapters for braille displays: remove it if unused"
        yield Finding("problem", subject, "not plugged in", cure)
    for node in nodes:
        if not can_open(device.kind, node):
            cause = f"no permission to open {node}"
            yield Finding("problem", subject, cause, _access_cure(device.kind, Path(node)))
        elif is_free and device.kind == "calcomp" and (holders := _holders(Path(node))):
            cause = f"{node} is in use by {', '.join(holders)}"
            yield Finding("problem", subject, cause, "stop it: two readers each get half the bytes")


def _access_cure(kind: str, node: Path) -> str:
    # The group of an input node can read every keyboard, so for those a rule is the cure.
    if kind in ("calcomp", "camera") and (group := node.stat().st_gid):
        with contextlib.suppress(KeyError):
            return f"run `sudo usermod -aG {grp.getgrgid(group).gr_name} $USER`, and log in again"
    return (
        f"run `sudo inkd install --rules-only --port {node}`" if kind == "calcomp" else RULES_CURE
    )


def _check_modem_manager(subject: str, port: Path) -> Iterator[Finding]:
    known = port_properties(port)
    ignored = "1" in (known.get("ID_MM_DEVICE_IGNORE"), known.get("ID_MM_PORT_IGNORE"))
    if _is_running("ModemManager") and not ignored:
        yield Finding(
            "problem",
            subject,
            "ModemManager probes new ports, and a tablet takes its probes for commands",
            f"run `sudo inkd install --rules-only --port {port}`, and switch the tablet off and on",
        )


async def _listen(device: DeviceSettings, state: Path) -> Finding:
    """Let the real driver try the port."""
    from inkd.devices.calcomp.device import CalComp

    driver, sink, subject = CalComp(device, state), Collector(), spelling(device)
    driver.tap = heard = Recorder(io.BytesIO(), device)
    capture, began = asyncio.create_task(driver.run(sink)), time.monotonic()
    try:
        while time.monotonic() - began < (SEARCH_SECONDS if heard.received else QUIET_SECONDS):
            await asyncio.sleep(0.05)
            verdict, detail = sink.state
            if verdict == "failed":
                cause, _, cure = detail.partition("; ")
                return Finding("problem", subject, cause, cure)
            if ", format " in detail:
                return Finding("ok", subject, detail)
    finally:
        capture.cancel()
        await asyncio.wait([capture])
    cure = "keep the pen moving on the tablet while the doctor runs"
    if heard.received:
        cause = f"{heard.received} bytes came, in no known format: the baud rate may be wrong"
        return Finding("problem", subject, cause, f"leave `baud` unset, and {cure}")
    cause = "the port opens but is silent, as a tablet is with no pen near"
    return Finding("note", subject, cause, f"{cure}; if still silent, check its power and cable")


def _processes() -> Iterator[tuple[Path, str]]:
    for folder in PROCESSES.glob("[0-9]*"):
        with contextlib.suppress(OSError):
            yield folder, (folder / "comm").read_text(errors="replace").strip()


def _is_running(program: str) -> bool:
    return any(name == program for _, name in _processes())


def _holders(node: Path) -> list[str]:
    holders, target = [], node.resolve()
    for folder, name in _processes():
        with contextlib.suppress(OSError):
            if any(link.readlink() == target for link in (folder / "fd").iterdir()):
                holders.append(f"{name} (process {folder.name})")
    return holders
