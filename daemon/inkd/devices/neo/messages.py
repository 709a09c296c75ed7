"""The requests that inkd makes, and the replies to them.

These are all of them, on purpose: others delete notes, format the pen or change its password.
"""

import struct
from typing import NamedTuple, Self

from inkd.devices.neo.frames import REPLY, Frame

VERSION, PASSWORD, STATUS, SETTING, USING_NOTES = 0x01, 0x02, 0x04, 0x05, 0x11
LIST_NOTES, FETCH, CHUNK = 0x21, 0x23, 0x24
SEND_AND_DELETE, SEND_AND_KEEP = 1, 2
CLOCK_SETTING = 0x01
USUAL_FULL_FORCE = 852

ASK_VERSION = Frame(VERSION, struct.pack("<16x2s16s8s", b"\x11\x12", b"1.0.0", b"2.18"))
ASK_STATUS = Frame(STATUS)
USE_ALL_PAPER = Frame(USING_NOTES, b"\xff\xff")
ASK_NOTES = Frame(LIST_NOTES, b"\xff" * 4)


def give_password(password: str) -> Frame:
    return Frame(PASSWORD, struct.pack("16s", password.encode()))


def set_clock(now: float) -> Frame:
    return Frame(SETTING, struct.pack("<BQ", CLOCK_SETTING, round(now * 1000)))


def fetch(note: bytes, *, delete: bool) -> Frame:
    """Every page of a note, uncompressed: damage then costs one dot rather than a chunk."""
    return Frame(FETCH, bytes([SEND_AND_DELETE if delete else SEND_AND_KEEP, 0]) + note + bytes(4))


def acknowledge(chunk_id: int, *, more: bool) -> Frame:
    return Frame(CHUNK | REPLY, struct.pack("<H?", chunk_id, more))


def note_name(note: bytes) -> str:
    """section.owner.note, from the eight bytes that name a note."""
    owner, number = int.from_bytes(note[:3], "little"), int.from_bytes(note[4:8], "little")
    return f"{note[3]}.{owner}.{number}"


def parse_notes(payload: bytes) -> list[bytes]:
    count = min(int.from_bytes(payload[:2], "little"), (len(payload) - 2) // 8)
    return [payload[2 + 8 * index : 10 + 8 * index] for index in range(count)]


class Identity(NamedTuple):
    model: str
    address: str

    @classmethod
    def parse(cls, payload: bytes) -> Self:
        """Raises struct.error when it is too short."""
        model, address = struct.unpack_from("<16s42x6s", payload)
        name = model.partition(b"\0")[0].decode("ascii", "replace")
        return cls("".join(filter(str.isprintable, name)), address.hex(":").upper())


class Status(NamedTuple):
    locked: bool
    failure_limit: int
    failures: int
    full_force: int
    battery: int

    @classmethod
    def parse(cls, payload: bytes) -> Self:
        """Raises struct.error when it is too short."""
        locked, limit, failures, force, battery = struct.unpack_from("<BBB10xH5xB", payload)
        return cls(locked == 1, limit, failures, force or USUAL_FULL_FORCE, battery & 0x7F)
