"""The hardware that inkd knows by sight. Discovery and the udev rules both come from this table."""

from dataclasses import dataclass

GTCO_VENDOR = 0x078C
GTCO_LAYOUT_A = (0x0400, 0x0401)
GTCO_LAYOUT_B = (0x1000, 0x1001, 0x1002)
CHOSEN_PORT = "/dev/inkd-calcomp"
"""udev's name for the serial port that was given to `inkd install --port`."""
CHOSEN_PROPERTY = "INKD_CALCOMP"


@dataclass(frozen=True)
class Hardware:
    title: str
    kind: str
    subsystem: str
    match: dict[str, str]
    """udev's keys and glob patterns, all of which must fit; a leading `!` on a key negates it."""
    address: str
    """How to ask for it. {node} is its device node, {id} its vendor and product."""
    refusal: str = ""
    """Why it is never taken unasked. It then gets no udev rule either."""


_GTCO = {"ENV{DEVTYPE}": "usb_device", "ATTR{idVendor}": f"{GTCO_VENDOR:04x}"}
_GTCO_PRODUCTS = "|".join(f"{product:04x}" for product in GTCO_LAYOUT_A + GTCO_LAYOUT_B)

# The first row that fits a device wins.
HARDWARE = (
    Hardware(
        "GTCO CalComp USB tablet",
        "gtco",
        "usb",
        {**_GTCO, "ATTR{idProduct}": _GTCO_PRODUCTS},
        "{id}",
    ),
    Hardware(
        "GTCO device", "gtco", "usb", _GTCO, "{id}", "recognised, but its protocol is not published"
    ),
    Hardware("Anoto ADP-301 pen", "anoto", "hidraw", {"KERNELS": "0005:1E61:0002.*"}, "hid"),
    Hardware(
        "Tablet that Linux drives",
        "evdev",
        "input",
        {"KERNEL": "event*", "ENV{ID_INPUT_TABLET}": "1", "!ENV{ID_INPUT_TABLET_PAD}": "1"},
        "{id}",
    ),
    Hardware(
        "CalComp serial tablet", "calcomp", "tty", {f"ENV{{{CHOSEN_PROPERTY}}}": "1"}, CHOSEN_PORT
    ),
    Hardware(
        "Serial port",
        "calcomp",
        "tty",
        {"KERNEL": "ttyUSB*|ttyACM*"},
        "{node}",
        "anything could be behind it, so it is opened only when you name it",
    ),
    Hardware(
        "Camera",
        "camera",
        "video4linux",
        {"ENV{ID_V4L_CAPABILITIES}": "*:capture:*"},
        "{node}",
        "a camera is switched on only when you name it",
    ),
)
