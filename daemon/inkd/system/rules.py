"""udev rules, generated from the table of hardware."""

import re
from collections.abc import Mapping
from pathlib import Path

from inkd.devices.discovery import udev_context
from inkd.devices.hardware import CHOSEN_PORT, CHOSEN_PROPERTY, HARDWARE
from inkd.errors import InkdError

ACCOUNT = "inkd"
"""The system service's user and group."""
HEADER = "# Written by `inkd install`, which replaces it. Put your own changes in another file.\n"


def device_rules(*, for_service: bool) -> str:
    """Access for whoever is at the screen and, if `for_service`, for the system service."""
    group = [f'GROUP="{ACCOUNT}"', 'MODE="0660"'] if for_service else []
    rules = [
        f"# {row.title}\n" + _rule(row.subsystem, row.match, *group, 'TAG+="uaccess"')
        for row in HARDWARE
        if not row.refusal
    ]
    return "\n".join([HEADER, *rules])


def port_rule(port: Path) -> str:
    """Marks one serial port as the tablet's. The USB id is the adapter's, and shared by many."""
    actions = (
        f'ENV{{{CHOSEN_PROPERTY}}}="1"',
        f'SYMLINK+="{Path(CHOSEN_PORT).name}"',
        'ENV{ID_MM_DEVICE_IGNORE}="1"',  # ModemManager's probes are commands to a tablet.
    )
    return f"{HEADER}\n" + _rule("tty", _recognition(port), *actions)


def port_properties(port: Path) -> Mapping[str, str]:
    """What udev knows of a serial port; nothing if it is none."""
    context, node = udev_context(), str(port.resolve())
    for device in context.list_devices(subsystem="tty") if context else ():
        if device.device_node == node:
            return {**device.properties, "KERNEL": device.sys_name}
    return {}


def _recognition(port: Path) -> dict[str, str]:
    known = port_properties(port)
    if not known:
        raise InkdError(f"{port} is not a serial port that is plugged in; see `inkd devices`")
    if "ID_VENDOR_ID" not in known or not known["KERNEL"].startswith(("ttyUSB", "ttyACM")):
        return {"KERNEL": known["KERNEL"]}
    # An adapter without a serial number can be told from its twins only by its socket.
    itself = "ID_SERIAL_SHORT" if "ID_SERIAL_SHORT" in known else "ID_PATH"
    names = ("ID_VENDOR_ID", "ID_MODEL_ID", itself, "ID_USB_INTERFACE_NUM")
    # The adapter chooses these values, so nothing in them may act as a quote or a pattern.
    return {f"ENV{{{it}}}": re.sub(r"[^\w.:+-]", "?", known[it]) for it in names if it in known}


def _rule(subsystem: str, match: Mapping[str, str], *actions: str) -> str:
    tests = [
        f'{key[1:]}!="{value}"' if key.startswith("!") else f'{key}=="{value}"'
        for key, value in {"!ACTION": "remove", "SUBSYSTEM": subsystem, **match}.items()
    ]
    return ", ".join([*tests, *actions]) + "\n"
