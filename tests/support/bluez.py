"""A stand-in for BlueZ on a private bus, with pens that a test can switch on, break and restart."""

import asyncio
import contextlib
import select
import socket
import subprocess

from dbus_fast import Message, MessageType, Variant, unpack_variants
from dbus_fast.aio import MessageBus

ADAPTER_PATH = "/org/bluez/hci0"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
CHARACTERISTIC = "org.bluez.GattCharacteristic1"
MANAGER, PROPERTIES = "org.freedesktop.DBus.ObjectManager", "org.freedesktop.DBus.Properties"
BUS_CONFIG = """<busconfig><listen>unix:path={}/bus</listen><auth>EXTERNAL</auth>
<policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""


@contextlib.contextmanager
def private_bus(program, folder):
    """Gives the bus's address."""
    (folder / "bus.conf").write_text(BUS_CONFIG.format(folder))
    command = [program, f"--config-file={folder}/bus.conf", "--nofork", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as daemon:
        try:
            yield daemon.stdout.readline().decode().strip()
        finally:
            daemon.terminate()


def _variants(properties):
    def variant(name, value):
        kinds = {bool: "b", int: "n", str: "s", list: "as", bytes: "ay"}
        return Variant(
            "o" if name in ("Adapter", "Device", "Service") else kinds[type(value)], value
        )

    return {name: variant(name, value) for name, value in properties.items()}


class RefusedError(Exception):
    pass


class Peripheral:
    """A device in range. A Low Energy one sets the three UUIDs and overrides `receive`."""

    name = "Something"
    service = writes_to = notifies_on = None
    pin = None

    def __init__(self, address):
        self.address = address
        self.bluez = None
        self.connections = 0
        self.piece_size = 20
        self.echo = False
        """Deliver every notification twice."""

    @property
    def path(self):
        return f"{ADAPTER_PATH}/dev_{self.address.replace(':', '_')}"

    @property
    def connected(self):
        return self.bluez.objects.get(self.path, {}).get(DEVICE, {}).get("Connected", False)

    def on_connect(self):
        pass

    def receive(self, data):
        pass

    def notify(self, data):
        for at in range(0, len(data), self.piece_size):
            for _ in range(1 + self.echo):
                if self.connected:
                    piece = bytes(data[at : at + self.piece_size])
                    self.bluez.change(
                        f"{self.path}/service000a/char000d", CHARACTERISTIC, Value=piece
                    )

    def drop_link(self):
        self.bluez.change(self.path, DEVICE, ServicesResolved=False, Connected=False)


class FakeBlueZ:
    def __init__(self, address):
        self._address = address
        self.pens = {}
        self.removed = []

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.crash()

    async def start(self):
        self.objects, self.profile, self._agent, self._scanning = {}, None, None, set()
        self._bus = await MessageBus(self._address, negotiate_unix_fd=True).connect()
        self._bus.add_message_handler(self._handle)
        self.objects[ADAPTER_PATH] = {ADAPTER: {"Powered": True, "Roles": ["central"]}}
        await self._bus.request_name("org.bluez")
        self._advertiser = asyncio.create_task(self._advertise())

    async def crash(self):
        """Leave the bus without a word."""
        self._advertiser.cancel()
        self.objects = {}
        self._bus.disconnect()
        with contextlib.suppress(Exception):
            await self._bus.wait_for_disconnect()

    def bring(self, pen):
        pen.bluez, self.pens[pen.path] = self, pen
        return pen

    def take_away(self, pen):
        pen.drop_link()
        del self.pens[pen.path]

    def change(self, path, interface, **properties):
        self.objects[path][interface].update(properties)
        body = [interface, _variants(properties), []]
        select.select([], [self._bus._sock], [])  # dbus-fast hangs up when its socket is full.
        self._bus.send(Message.new_signal(path, PROPERTIES, "PropertiesChanged", "sa{sv}as", body))

    async def dial(self, address):
        """Connect as a classic pen does. Gives the pen's socket, or None if it is turned away."""
        ours, theirs = socket.socketpair()
        sender, path, _ = self.profile
        call = Message(sender, path, "org.bluez.Profile1", "NewConnection", signature="oha{sv}")
        call.body, call.unix_fds = [Peripheral(address).path, 0, {}], [theirs.fileno()]
        with theirs:
            reply = await self._bus.call(call)
        return ours if reply.message_type == MessageType.METHOD_RETURN else ours.close()

    def _add(self, path, interface, **properties):
        self.objects[path] = {interface: properties}
        body = [path, {interface: _variants(properties)}]
        self._bus.send(Message.new_signal("/", MANAGER, "InterfacesAdded", "oa{sa{sv}}", body))

    async def _advertise(self):
        while True:
            await asyncio.sleep(0.03)
            for path, pen in self.pens.items() if self._scanning else ():
                if path not in self.objects:
                    names = {"Address": pen.address, "Name": pen.name, "Alias": pen.name}
                    uuids = [pen.service] if pen.service else []
                    self._add(path, DEVICE, **names, Adapter=ADAPTER_PATH, UUIDs=uuids, RSSI=-50)
                elif not pen.connected:
                    self.change(path, DEVICE, RSSI=-51)

    def _handle(self, message):
        if message.message_type != MessageType.METHOD_CALL:
            return None
        if message.member == "GetManagedObjects":
            tree = {
                path: {name: _variants(it) for name, it in interfaces.items()}
                for path, interfaces in self.objects.items()
            }
            return Message.new_method_return(message, "a{oa{sa{sv}}}", [tree])
        if message.member == "Pair":
            self._pairing = asyncio.create_task(self._pair(message))
            return True
        try:
            self._perform(message)
        except RefusedError as refusal:
            return Message.new_error(message, f"org.bluez.Error.{refusal}", str(refusal))
        return Message.new_method_return(message)

    def _perform(self, message):
        member, body = message.member, message.body
        pen = self.pens.get(message.path.partition("/service")[0])
        if member == "StartDiscovery":
            if message.sender in self._scanning:
                raise RefusedError("InProgress")
            self._scanning.add(message.sender)
        elif member == "StopDiscovery":
            self._scanning.discard(message.sender)
        elif member == "RegisterProfile":
            if self.profile:
                raise RefusedError("NotPermitted")
            self.profile = (message.sender, body[0], unpack_variants(body[2]))
        elif member == "RegisterAgent":
            self._agent = (message.sender, body[0])
        elif member == "RemoveDevice":
            self.removed.append(body[0])
        elif member == "Set":
            self.change(message.path, body[0], **{body[1]: body[2].value})
        elif member == "SetDiscoveryFilter":
            pass
        elif pen is None or message.path not in self.objects:
            raise RefusedError("Failed")
        elif member == "Connect":
            self._connect(pen)
        elif member == "Disconnect":
            pen.drop_link()
        elif not pen.connected or (member == "WriteValue" and len(body[0]) > 20):
            raise RefusedError("Failed")
        elif member == "StartNotify":
            asyncio.get_running_loop().call_later(0.02, pen.on_connect)
        elif member == "WriteValue":
            pen.receive(bytes(body[0]))

    def _connect(self, pen):
        pen.connections += 1
        self.change(pen.path, DEVICE, Connected=True)
        service = f"{pen.path}/service000a"
        self._add(service, "org.bluez.GattService1", UUID=pen.service, Device=pen.path)
        for name, uuid, flag in ("b", pen.writes_to, "write"), ("d", pen.notifies_on, "notify"):
            self._add(
                f"{service}/char000{name}", CHARACTERISTIC, UUID=uuid, Service=service, Flags=[flag]
            )
        self.change(pen.path, DEVICE, ServicesResolved=True)

    async def _pair(self, message):
        ask = Message(
            *self._agent, "org.bluez.Agent1", "RequestPinCode", signature="o", body=[message.path]
        )
        if (await self._bus.call(ask)).body == [self.pens[message.path].pin]:
            self.change(message.path, DEVICE, Paired=True)
            self._bus.send(Message.new_method_return(message))
        else:
            self._bus.send(Message.new_error(message, "org.bluez.Error.AuthenticationFailed", ""))
