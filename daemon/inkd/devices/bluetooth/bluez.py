"""A connection to BlueZ that knows when BlueZ has gone, which bleak does not notice."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any

from dbus_fast import BusType, DBusError, Message, MessageType, unpack_variants
from dbus_fast.aio import MessageBus
from dbus_fast.errors import AuthError, InvalidAddressError

from inkd.devices.link import FaultError

BLUEZ = "org.bluez"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
BUS_DAEMON = "org.freedesktop.DBus"
CALL_SECONDS = 10.0
BUS_ERRORS = (DBusError, AuthError, InvalidAddressError, OSError, EOFError)

NOT_RUNNING = "the Bluetooth service is not running: `sudo systemctl start bluetooth`"
NO_ADAPTER = "there is no Bluetooth adapter: plug one in"
SWITCHED_OFF = "Bluetooth is switched off: `rfkill unblock bluetooth`, then `bluetoothctl power on`"
NOT_ALLOWED = "this user may not use Bluetooth: add it to the group `bluetooth`"


def full_uuid(short: int) -> str:
    return f"{short:08x}-0000-1000-8000-00805f9b34fb"


class BlueZ:
    def __init__(self, bus: MessageBus) -> None:
        self.bus = bus
        self.owner = ""
        """BlueZ's unique name on the bus: another one means that it has restarted."""
        self.gone: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    async def call(
        self,
        path: str,
        method: str,
        signature: str = "",
        *arguments: object,
        to: str = BLUEZ,
        seconds: float = CALL_SECONDS,
    ) -> list[Any]:
        """`method` is written with its interface. Raises DBusError for an error reply."""
        interface, _, member = method.rpartition(".")
        message = Message(to, path, interface, member, signature=signature, body=list(arguments))
        async with asyncio.timeout(seconds):
            reply = await self.bus.call(message)
        if reply.message_type == MessageType.ERROR:
            raise DBusError(reply.error_name or "", str(reply.body[0]) if reply.body else "")
        return reply.body

    async def objects(self, interface: str) -> dict[str, dict[str, Any]]:
        """The properties of each object that has this interface, by path."""
        (tree,) = await self.call("/", "org.freedesktop.DBus.ObjectManager.GetManagedObjects")
        return {
            path: unpack_variants(has[interface]) for path, has in tree.items() if interface in has
        }

    async def adapter(self) -> str:
        """The path of an adapter that is switched on."""
        adapters = await self.objects(ADAPTER)
        for path, properties in adapters.items():
            if properties.get("Powered"):
                return path
        raise FaultError(SWITCHED_OFF if adapters else NO_ADAPTER)

    async def _watch(self) -> None:
        self.bus.add_message_handler(self._on_message)
        rule = f"type='signal',sender='{BUS_DAEMON}',member='NameOwnerChanged',arg0='{BLUEZ}'"
        path = "/org/freedesktop/DBus"
        await self.call(path, f"{BUS_DAEMON}.AddMatch", "s", rule, to=BUS_DAEMON)
        (self.owner,) = await self.call(
            path, f"{BUS_DAEMON}.GetNameOwner", "s", BLUEZ, to=BUS_DAEMON
        )

    def _on_message(self, message: Message) -> None:
        if message.member == "NameOwnerChanged" and message.body[:2] == [BLUEZ, self.owner]:
            self._lose()

    async def _outlive_bus(self) -> None:
        with contextlib.suppress(Exception):  # It raises whatever broke the socket.
            await self.bus.wait_for_disconnect()  # type: ignore[no-untyped-call]
        self._lose()

    def _lose(self) -> None:
        if not self.gone.done():
            self.gone.set_result(None)


@contextlib.asynccontextmanager
async def open_bluez() -> AsyncIterator[BlueZ]:
    """Errors of the bus inside the block become FaultError too."""
    with contextlib.ExitStack() as stack:
        try:
            bus = MessageBus(bus_type=BusType.SYSTEM, negotiate_unix_fd=True)
            stack.callback(bus.disconnect)
            async with asyncio.timeout(CALL_SECONDS):
                bluez = BlueZ(await bus.connect())
            watcher = asyncio.create_task(bluez._outlive_bus())
            stack.callback(lambda: watcher)  # Keeps it alive until the bus has closed.
            await bluez._watch()
        except BUS_ERRORS as error:
            raise FaultError(NOT_ALLOWED if _is_denial(error) else NOT_RUNNING) from error
        try:
            yield bluez
        except BUS_ERRORS as error:
            if bluez.gone.done():
                raise FaultError(NOT_RUNNING) from error
            cause = f"Bluetooth failed: {error or 'no answer'}"
            raise FaultError(NOT_ALLOWED if _is_denial(error) else cause) from error


def _is_denial(error: Exception) -> bool:
    return isinstance(error, AuthError) or getattr(error, "type", "").endswith("AccessDenied")
