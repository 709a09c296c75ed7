"""Finding pens nearby, and making one of them ours."""

import asyncio
import contextlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dbus_fast import DBusError, Message, MessageType, Variant

from inkd.devices.anoto.transports import USUAL_SERVICE_NAME, is_low_energy_pen
from inkd.devices.bluetooth.bluez import ADAPTER, DEVICE, BlueZ, full_uuid, open_bluez
from inkd.devices.collector import Collector
from inkd.devices.link import FaultError
from inkd.devices.memory import KnownPen, forget_pen, known_pens, recall_pen, remember_pen
from inkd.devices.neo.device import connect_neo, greet, is_neo_pen
from inkd.devices.neo.lock import digest, unlock
from inkd.devices.neo.session import Session
from inkd.devices.pen import Pen
from inkd.errors import InkdError

AGENT_PATH = "/inkd/agent"
HID_SERVICE = full_uuid(0x1124)
CLASSIC_NAMES = re.compile(r"anoto|su-?1b|io2|dp-?[23]01|\bpen\b", re.IGNORECASE)
SERVICE_NAMES = {r"su-?1b|nokia": "ANOTO STREAMING", r"io2|logitech": "ANOTOSTREAMING"}
LOOK_SECONDS = 0.25
LINGER_SECONDS = 2.0
"""After the first pen, for others to show themselves."""
PAIR_SECONDS = 60.0


@dataclass(frozen=True)
class NearbyPen:
    kind: str
    transport: str
    address: str
    title: str
    path: str

    @property
    def needs_pin(self) -> bool:
        return self.transport in ("rfcomm", "hid")


async def find_pens(seconds: float, address: str = "") -> list[NearbyPen]:
    """With an address, that device, taken for a classic pen if it looks like no other kind."""
    async with open_bluez() as bluez:  # BlueZ ends the search when this connection closes.
        adapter = await bluez.adapter()
        await bluez.call(adapter, f"{ADAPTER}.StartDiscovery")
        pens: list[NearbyPen] = []
        deadline = asyncio.get_running_loop().time() + seconds
        while (now := asyncio.get_running_loop().time()) < deadline and not (pens and address):
            await asyncio.sleep(LOOK_SECONDS)
            devices = await bluez.objects(DEVICE)
            pens = [pen for path, it in devices.items() if (pen := _as_pen(path, it, address))]
            if pens:
                deadline = min(deadline, now + LINGER_SECONDS)
        await bluez.call(adapter, f"{ADAPTER}.StopDiscovery")
        return pens


async def pair_pen(pen: NearbyPen, secret: str, state: Path) -> KnownPen:
    """`secret` is a classic pen's PIN or a Neo pen's password. May raise LockedError."""
    if pen.kind == "neo":
        known = await _meet_neo(pen, secret, state)
    else:
        await _bond(pen, secret)
        known = KnownPen(kind=pen.kind, address=pen.address, transport=pen.transport)
        if pen.transport == "rfcomm":
            names = (it for model, it in SERVICE_NAMES.items() if re.search(model, pen.title, re.I))
            known.service_name = next(names, USUAL_SERVICE_NAME)
    known.title, known.paired = pen.title, True
    remember_pen(state, known)
    return known


async def unpair_pen(address: str, state: Path) -> None:
    """Its ink stays, and so does the knowledge of which passwords it refused."""
    known = next((pen for pen in known_pens(state) if pen.address == address and pen.paired), None)
    if known is None:
        raise InkdError(f"no pen {address} is paired; `inkd devices` lists those that are")
    if known.refused:
        remember_pen(state, KnownPen(kind=known.kind, address=address, refused=known.refused))
    else:
        forget_pen(state, address)
    with contextlib.suppress(FaultError):  # With Bluetooth off, there is only our side to forget.
        async with open_bluez() as bluez:
            for path, device in (await bluez.objects(DEVICE)).items():
                if device["Address"] == address:
                    await bluez.call(device["Adapter"], f"{ADAPTER}.RemoveDevice", "o", path)


def _as_pen(path: str, device: Mapping[str, Any], address: str) -> NearbyPen | None:
    title = "".join(filter(str.isprintable, device.get("Name") or device.get("Alias", "")))
    in_range = "RSSI" in device or device.get("Connected")  # BlueZ also lists those it remembers.
    if not in_range or address not in ("", device["Address"]):
        return None
    if is_neo_pen(device):
        kind, transport = "neo", ""
    elif is_low_energy_pen(device):
        kind, transport = "anoto", "ble"
    elif address or CLASSIC_NAMES.search(title):
        is_hid = HID_SERVICE in device.get("UUIDs", ()) or "301" in title
        kind, transport = "anoto", "hid" if is_hid else "rfcomm"
    else:
        return None
    return NearbyPen(kind, transport, device["Address"], title, path)


async def _meet_neo(pen: NearbyPen, password: str, state: Path) -> KnownPen:
    async with connect_neo(lambda device: device["Address"] == pen.address) as link:
        session = Session(link, Pen(Collector()))
        identity, status = await greet(session)
        known = recall_pen(state, "neo", identity.address)
        if status.locked:
            # A person typed it afresh, and the pen's password may have changed since the refusal.
            known.refused = [it for it in known.refused if it != digest(password)]
            await unlock(session, status, known, password, state)
            known.password = password
        return known


async def _bond(pen: NearbyPen, pin: str) -> None:
    async with open_bluez() as bluez:
        bluez.bus.add_message_handler(lambda message: _answer(message, bluez, pen, pin))
        register = "org.bluez.AgentManager1.RegisterAgent"
        await bluez.call("/org/bluez", register, "os", AGENT_PATH, "KeyboardOnly")
        try:
            await bluez.call(pen.path, f"{DEVICE}.Pair", seconds=PAIR_SECONDS)
        except DBusError as error:
            # The Low Energy pen is not known to need a bond.
            if pen.needs_pin and not error.type.endswith("AlreadyExists"):
                cause = "the PIN may be wrong" if "Authentication" in error.type else error.text
                raise FaultError(f"{pen.title} ({pen.address}) did not pair: {cause}") from error
        trust = (DEVICE, "Trusted", Variant("b", True))
        await bluez.call(pen.path, "org.freedesktop.DBus.Properties.Set", "ssv", *trust)
        if pen.transport == "hid":
            with contextlib.suppress(DBusError):  # Otherwise it connects when it is next used.
                await bluez.call(pen.path, f"{DEVICE}.Connect", seconds=PAIR_SECONDS)


def _answer(message: Message, bluez: BlueZ, pen: NearbyPen, pin: str) -> Message | None:
    """org.bluez.Agent1, for this one pen."""
    if message.message_type != MessageType.METHOD_CALL or message.path != AGENT_PATH:
        return None
    if message.sender != bluez.owner or message.body[:1] not in ([], [pen.path]):
        return Message.new_error(message, "org.bluez.Error.Rejected", "not the pen being paired")
    if message.member == "RequestPinCode":
        return Message.new_method_return(message, "s", [pin])
    if message.member == "RequestPasskey":
        return Message.new_method_return(message, "u", [int(pin[:6]) if pin.isdecimal() else 0])
    return Message.new_method_return(message)
