"""What Anoto pens send. Positions are in eighths of a dot."""

import struct

from support.bluez import Peripheral

NOKIA_UP, PAGE_UP = b"\x01\0\0", b"\x04\0\0"


def nokia_sample(x, y, softness=20):
    return struct.pack(">BHIIBBB", 0, 11, x >> 3, y >> 3, (x & 7) << 5, (y & 7) << 5, softness)


def page_sample(page, x, clock=0):
    return struct.pack(">BHQQHHB", 3, 21, clock, page, x, 80, 100)


def ble_frame(kind, *payload):
    inner = bytes([kind, len(payload), *payload])
    return b"\xfe" + inner + bytes([sum(inner) & 0xFF])


def ble_sample(number, x, page=1):
    return ble_frame(0x12, *struct.pack("<QHHBB", page, x, 80, 64, number))


class FakeAnoto(Peripheral):
    name = "PGMODEM-1"
    service, writes_to, notifies_on = (
        f"0000{short}-0000-1000-8000-00805f9b34fb" for short in ("1b15", "8000", "8001")
    )

    def __init__(self, address="C0:AA:00:00:00:01"):
        super().__init__(address)
        self.go_aheads = self._number = 0

    def on_connect(self):
        self.notify(ble_frame(0x10, 0, 0, self._number))

    def receive(self, data):
        assert data[5] != 7, "that erases the pen"
        self.go_aheads += data[5] == 0
        if data[5] == 3:
            self.notify(ble_frame(0x10, 2, 55))

    def write(self, page, finish=True):
        first = self._number
        self.notify(ble_frame(0x11, 5, first))
        for step in (1, 2, 3):
            self.notify(ble_sample(first + step, 100 * step + first, page))
        if finish:
            self.notify(ble_frame(0x11, 6, first + 4))
        self._number += 5
