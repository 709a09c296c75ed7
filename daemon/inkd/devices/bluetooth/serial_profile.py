"""The Serial Port service that classic pens dial in to."""

import asyncio
import contextlib
import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dbus_fast import DBusError, Message, MessageType, Variant

from inkd.devices.bluetooth.bluez import NOT_RUNNING, full_uuid, open_bluez
from inkd.devices.driver import Backoff, heed_stop
from inkd.devices.link import FaultError

SERIAL_PORT = full_uuid(0x1101)
PROFILE_PATH = "/inkd/serial"
LONGEST_PAUSE = 5.0


class Listener(NamedTuple):
    address: str
    """Empty for any pen that no other listener names."""
    service_name: str
    on_call: Callable[[str, int], None]
    """Gets the pen's address and a socket, which it must close."""
    on_state: Callable[[FaultError | None], None]


class _Profile:
    """BlueZ allows one profile for each UUID, so all listeners share it."""

    def __init__(self, service_name: str) -> None:
        self.service_name = service_name
        self.listeners: list[Listener] = []
        self.registered = False
        self.task = asyncio.create_task(self._keep_registered())

    async def _keep_registered(self) -> None:
        backoff = Backoff(LONGEST_PAUSE)
        while True:
            try:
                await self._serve(backoff)
            except FaultError as fault:
                heed_stop()
                self._announce(fault)
            await backoff.pause()

    async def _serve(self, backoff: Backoff) -> None:
        options = {
            "Name": Variant("s", self.service_name),
            "Role": Variant("s", "server"),
            "Channel": Variant("q", 0),
            "RequireAuthentication": Variant("b", True),
            "RequireAuthorization": Variant("b", False),
        }
        async with open_bluez() as bluez:
            await bluez.adapter()
            bluez.bus.add_message_handler(lambda message: self._answer(message, bluez.owner))
            register = "org.bluez.ProfileManager1.RegisterProfile"
            try:
                await bluez.call(
                    "/org/bluez", register, "osa{sv}", PROFILE_PATH, SERIAL_PORT, options
                )
            except DBusError as error:
                if error.type != "org.bluez.Error.NotPermitted":
                    raise
                raise FaultError("another program offers Bluetooth's serial service") from error
            self._announce(None)
            await asyncio.shield(bluez.gone)
            backoff.reset()
        raise FaultError(NOT_RUNNING)

    def _announce(self, fault: FaultError | None) -> None:
        self.registered = fault is None
        for listener in self.listeners:
            listener.on_state(fault)

    def _answer(self, message: Message, owner: str) -> Message | None:
        if message.message_type != MessageType.METHOD_CALL or message.path != PROFILE_PATH:
            return None
        if message.member == "NewConnection" and message.unix_fds:
            address = str(message.body[0]).rpartition("dev_")[2].replace("_", ":")
            takers = [each for each in self.listeners if each.address in (address, "")]
            if message.sender != owner or not takers:
                os.close(message.unix_fds[0])
                return Message.new_error(message, "org.bluez.Error.Rejected", "not one of our pens")
            max(takers, key=lambda each: each.address).on_call(address, message.unix_fds[0])
        # After RequestDisconnection, BlueZ shuts the socket, and the reader sees its end.
        return Message.new_method_return(message)


_profiles: dict[asyncio.AbstractEventLoop, _Profile] = {}


@contextlib.contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Offer the service for as long as anybody listens, and again after BlueZ restarts."""
    loop = asyncio.get_running_loop()
    if loop not in _profiles:
        _profiles[loop] = _Profile(listener.service_name)
    profile = _profiles[loop]
    if profile.service_name != listener.service_name:
        taken = f"Bluetooth can offer one service name only, and that is {profile.service_name!r}"
        listener.on_state(FaultError(taken))
        yield
        return
    profile.listeners.append(listener)
    if profile.registered:
        listener.on_state(None)
    try:
        yield
    finally:
        profile.listeners.remove(listener)
        if not profile.listeners:
            _profiles.pop(loop).task.cancel()
