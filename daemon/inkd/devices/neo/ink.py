"""A Neo pen's ink, live and stored. Both give the same samples, so a stroke is known again."""

import struct
import zlib
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from inkd.devices.events import Battery, Event, PenUp, Sample
from inkd.devices.neo.frames import Frame
from inkd.devices.neo.messages import USUAL_FULL_FORCE, note_name

MM_PER_UNIT = 56 / 600 * 25.4
LOW_BATTERY, DOWN_OR_UP, PAGE, DOT, SHORT_DOT, TINY_DOT, UNREADABLE = 0x61, *range(0x63, 0x69)
DOWN, UP = 0x69, 0x6A
COUNTED = {DOWN: DOWN, UP: UP, 0x6B: PAGE, 0x6C: DOT, 0x6D: UNREADABLE}
"""The newer events, and what each is once its counter is taken off."""
EVENTS = range(0x60, 0x70)
ECHO_MEMORY = 32
ERASER = 1
DOT_LAYOUTS = {
    DOT: struct.Struct("<BHHHBB"),
    SHORT_DOT: struct.Struct("<BHHBB"),
    TINY_DOT: struct.Struct("<BBBBB"),
}
CHUNK_HEAD = struct.Struct("<HBHHB8sH")
STROKE_HEAD = struct.Struct("<IQQB4xH")
STORED_DOT_SIZE = 16
LAST_CHUNK = 2


class Nib(NamedTuple):
    """What turns a pen's numbers into millimetres and pressure."""

    full_force: int = USUAL_FULL_FORCE
    scale: float = 1.0

    def sample(self, kind: int, dot: bytes, ms: int, sheet: str | None, tip: int) -> Sample:
        _, *force, x, y, x_hundredths, y_hundredths = DOT_LAYOUTS[kind].unpack_from(dot)
        mm = MM_PER_UNIT * self.scale
        return Sample(
            (x + x_hundredths / 100) * mm,
            (y + y_hundredths / 100) * mm,
            ms / 1000,
            force[0] / self.full_force if force else None,
            sheet,
            eraser=tip == ERASER,
        )


class LiveInk:
    def __init__(self, nib: Nib) -> None:
        self.nib = nib
        self._recent: deque[Frame] = deque(maxlen=ECHO_MEMORY)
        self._sheet: str | None = None
        self._ms: int | None = None
        """The pen's clock, while its tip is down."""
        self._tip = 0

    def feed(self, frame: Frame, now: float) -> list[Event]:
        kind, payload = frame.command, frame.payload
        if kind in COUNTED:
            if frame in self._recent:
                return []
            self._recent.append(frame)
            kind, payload = COUNTED[kind], payload[1:]
            if kind == DOT and self._ms is None:
                # Its down was lost. These pens send hovering apart, so it is ink all the same.
                self._ms, self._tip = round(now * 1000), 0
        elif kind == DOWN_OR_UP:
            kind, payload = DOWN if payload[:1] == b"\0" else UP, payload[1:]
        try:
            return self._event(kind, payload)
        except (struct.error, IndexError):  # Too short to mean anything.
            return []

    def _event(self, kind: int, payload: bytes) -> list[Event]:
        if kind == DOWN:
            self._ms, self._tip = struct.unpack_from("<QB", payload)
            return [PenUp()]
        if kind == UP:
            self._ms = None
            return [PenUp()]
        if kind == PAGE:
            note, page = struct.unpack_from("<8sI", payload)
            self._sheet = f"{note_name(note)}.{page}"
        elif kind == LOW_BATTERY:
            return [Battery(min(payload[0], 100))]
        elif self._ms is not None and (kind == UNREADABLE or kind in DOT_LAYOUTS):
            self._ms += payload[0]
            if kind != UNREADABLE:
                return [self.nib.sample(kind, payload, self._ms, self._sheet, self._tip)]
        return []


@dataclass
class Chunk:
    """One instalment of a stored note."""

    id: int
    note: bytes
    is_last: bool
    strokes: list[list[Sample]] = field(default_factory=list)
    salvaged: list[list[Sample]] = field(default_factory=list)
    """What is left of the strokes that have bad dots."""
    is_sound: bool = False


def parse_chunk(payload: bytes, nib: Nib) -> Chunk | None:
    """Whatever can be read of it; None if not even its head."""
    if len(payload) < CHUNK_HEAD.size:
        return None
    number, compressed, size, _, position, note, count = CHUNK_HEAD.unpack_from(payload)
    chunk = Chunk(number, note, position == LAST_CHUNK)
    data = payload[CHUNK_HEAD.size :]
    if compressed == 1:
        inflater = zlib.decompressobj()
        try:
            data = inflater.decompress(data, size + 1)
        except zlib.error:
            return chunk
        if not inflater.eof:
            return chunk
    at = read = 0
    while read < count and at + STROKE_HEAD.size <= len(data):
        page, ms, _, tip, dots = STROKE_HEAD.unpack_from(data, at)
        first = at + STROKE_HEAD.size
        at, read = first + dots * STORED_DOT_SIZE, read + 1
        sheet, samples = f"{note_name(note)}.{page}", []
        for offset in range(first, min(at, len(data) - STORED_DOT_SIZE + 1), STORED_DOT_SIZE):
            dot = data[offset : offset + STORED_DOT_SIZE]
            ms += dot[0]
            if sum(dot[:-1]) & 0xFF == dot[-1]:
                samples.append(nib.sample(DOT, dot, ms, sheet, tip))
        if len(samples) == dots:
            chunk.strokes.append(samples)
        else:
            # Mostly bad dots mean a wrong count: the few good sums are then mere chance.
            chunk.salvaged.append(samples if 2 * len(samples) >= dots else [])
    chunk.is_sound = read == count and at == size == len(data) and not chunk.salvaged
    return chunk
