"""A Neo pen that counts wrong passwords and really deletes what it is told to."""

import struct
import zlib

from inkd.devices.neo.frames import Frame, FrameParser, encode
from support.bluez import Peripheral

T = 1_700_000_000_000
FIXED_ADDRESS = "9C:7B:D2:00:00:01"


def note(number):
    return bytes([27, 0, 0, 3]) + struct.pack("<I", number)


def dots(seed, count=5):
    """Their positions hold all three bytes that must be escaped."""
    return [
        struct.pack("<BHHHBBBBH", 8, 426, 0x7D + seed, 0xC0 + n, 50, 25, 90, 90, 0)
        for n in range(count)
    ]


def stored_stroke(seed, page=1, count=5):
    head = struct.pack("<IQQBIH", page, T + 1000 * seed, T + 1000 * seed + 99, 0, 0, count)
    return head + b"".join(dot + bytes([0, 0, sum(dot) & 0xFF]) for dot in dots(seed, count))


def chunk_payload(number, name, strokes, position, compress=False):
    plain = b"".join(strokes)
    data = zlib.compress(plain) if compress else plain
    return (
        struct.pack(
            "<HBHHB8sH", number, compress, len(plain), len(data), position, name, len(strokes)
        )
        + data
    )


def damaged(stroke):
    return stroke[:-1] + bytes([stroke[-1] ^ 1])


class FakeNeo(Peripheral):
    name = "Neosmartpen_A1"
    service = "4f99f138-9d53-5bfa-9e50-b147491afe68"
    writes_to = "8bc8cc7d-88ca-56b0-af9a-9bf514d0d61a"
    notifies_on = "64cd86b1-2256-5aeb-9f04-2caf6c60ae57"

    def __init__(self, address="C0:11:22:33:44:55", notes=None, password=None, fixed=FIXED_ADDRESS):
        super().__init__(address)
        self.notes = notes or {}
        """For each note its chunks, each a list of strokes."""
        self.password, self.failures, self.fixed = password, 0, fixed
        self.requests = []
        self.interfere = lambda frame: None
        """Called with each request; if it gives True, the request is not served."""
        self._pending, self._counter = b"", 0

    def sent(self, command):
        return [frame.payload for frame in self.requests if frame.command == command]

    def write(self, seed, page=1, finish=True):
        """The live twin of `stored_stroke`."""
        self._event(0x69, struct.pack("<QBI", T + 1000 * seed, 0, 0))
        self._event(0x6B, note(700) + struct.pack("<I", page))
        for dot in dots(seed):
            self._event(0x6C, dot)
        if finish:
            self._event(0x6A, bytes(18))

    def drop_link(self):
        self._pending = b""
        super().drop_link()

    def receive(self, data):
        self._pending += data
        if self._pending.endswith(b"\xc1"):
            (frame,), self._pending = FrameParser().feed(self._pending), b""
            self.requests.append(frame)
            if not self.interfere(frame):
                self._serve(frame.command, frame.payload)

    def _event(self, command, payload):
        self._counter = (self._counter + 1) & 0xFF
        self.notify(encode(Frame(command, bytes([self._counter]) + payload)))

    def _serve(self, command, payload):
        def reply(data=b""):
            self.notify(encode(Frame(command | 0x80, data)))

        if command == 0x01:
            reply(struct.pack("<16s42x6s", b"NWP-F151", bytes.fromhex(self.fixed.replace(":", ""))))
        elif command == 0x04:
            reply(
                struct.pack(
                    "<?BB10xH5xB43x", bool(self.password), 10, self.failures, 852, 0x80 | 77
                )
            )
        elif command == 0x02:
            right = payload.rstrip(b"\0").decode() == self.password
            self.failures = 0 if right else self.failures + 1
            reply(bytes([right, self.failures, 10]))
        elif command in (0x05, 0x11):
            reply()
        elif command == 0x21:
            names = [name for name, chunks in self.notes.items() if chunks]
            reply(struct.pack("<H", len(names)) + b"".join(names))
        elif command == 0x23:
            self._deleting, self._note = payload[0] == 1, payload[2:10]
            self._left, self._number = list(self.notes[self._note]), 0
            reply(struct.pack("<IIB", 1, 1, 0))
            self._send_chunk()
        elif command == 0xA4:
            assert payload[:2] == struct.pack("<H", self._number)
            done = self._left.pop(0)
            if self._deleting:
                self.notes[self._note].remove(done)
            if self._left:
                self._send_chunk()
        else:
            raise AssertionError(f"the driver sent the command {command:#x}")

    def _send_chunk(self):
        self._number += 1
        position = 2 if len(self._left) == 1 else min(self._number - 1, 1)
        payload = chunk_payload(
            self._number, self._note, self._left[0], position, self._number == 2
        )
        self.notify(encode(Frame(0x24, payload)))
