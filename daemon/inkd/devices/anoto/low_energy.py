"""The protocol of the Pen Generations Low Energy pen. It numbers its events and wants receipts."""

import struct

from inkd.devices.anoto.paper import MM_PER_EIGHTH, page_address
from inkd.devices.driver import Decoder
from inkd.devices.events import Battery, Event, PenUp, Reply, Sample

START = 0xFE
CONTROL, TIP, SAMPLE, NO_POSITION, IDENTITY, TWO_SAMPLES = 0x10, 0x11, 0x12, 0x13, 0x14, 0x16
READY, RECEIPT_WANTED, BATTERY = 0, 1, 2
LONGEST_PAYLOAD = 32
POSITION = struct.Struct("<HHBB")
FULL_FORCE = 128
GAP_SECONDS = 1.0
"""That the pen resends is an inference, so what came after a gap waits only this long."""
GAP_EVENTS = 100


def command(*body: int) -> bytes:
    inner = bytes([0x01, len(body) + 2, CONTROL, len(body), *body])
    return b"\xef" + inner + bytes([sum(inner) & 0xFF])


GO_AHEAD, ASK_BATTERY, ASK_IDENTITY = command(0, 0), command(3), command(5)


def _frame_at(data: bytes, at: int) -> bytes | None:
    """Type, length and payload of a sound frame; empty if there is none; None if it is too soon."""
    if len(data) < at + 3:
        return None
    end = at + 3 + data[at + 2]
    if data[at] != START or data[at + 2] > LONGEST_PAYLOAD:
        return b""
    if len(data) <= end:
        return None
    return data[at + 1 : end] if sum(data[at + 1 : end]) & 0xFF == data[end] else b""


class LowEnergyDecoder(Decoder):
    def __init__(self) -> None:
        self._rest = b""
        self._expected: int | None = None
        self._early: dict[int, Event | None] = {}
        """Events that came after a gap, by number."""
        self._gap_since = 0.0
        self._sheet: str | None = None

    def feed(self, data: bytes, now: float) -> list[Event]:
        events = self.silence(now) if now - self._gap_since > GAP_SECONDS else []
        # A whole frame at the head of a notification ends the wait for the rest of a cut one.
        settled = len(self._rest) if _frame_at(data, 0) else 0
        data, at = self._rest + data, 0
        while (frame := _frame_at(data, at)) is not None or at < settled:
            at += len(frame) + 2 if frame else 1
            if frame:
                events += self._frame(frame[0], frame[2:], now)
        self._rest = data[at:]
        self.patience = GAP_SECONDS if self._early else None
        return events

    def silence(self, now: float) -> list[Event]:
        events = []
        while self._early and self._expected is not None:
            self._early.setdefault(self._expected, None)
            events += self._release()
        self.patience = None
        return events

    def _frame(self, kind: int, payload: bytes, now: float) -> list[Event]:
        if kind == CONTROL and len(payload) >= 2:
            return self._control(payload, now)
        if kind == IDENTITY:
            return [Reply(GO_AHEAD)]
        if kind in (TIP, NO_POSITION) and len(payload) >= 2:
            return self._numbered(payload[1], PenUp() if kind == TIP else None, now)
        if kind == SAMPLE and len(payload) >= 14:
            self._sheet = page_address(int.from_bytes(payload[:8], "little"))
            return self._sample(payload, 8, now)
        if kind == TWO_SAMPLES and len(payload) >= 14:
            return self._sample(payload, 8, now) + self._sample(payload, 0, now)
        return []

    def _control(self, payload: bytes, now: float) -> list[Event]:
        if payload[0] == BATTERY:
            return [Battery(min(payload[1], 100))]
        if payload[0] == READY and len(payload) >= 3:
            events = self.silence(now)
            self._expected = payload[2]
            return [*events, Reply(GO_AHEAD)]
        if payload[0] == RECEIPT_WANTED and len(payload) >= 3:
            first, last = payload[1:3]
            complete = self._expected is not None and self._is_past(last)
            return [Reply(command(1 if complete else 2, first, last))]
        return []

    def _sample(self, payload: bytes, offset: int, now: float) -> list[Event]:
        x, y, force, number = POSITION.unpack_from(payload, offset)
        sample = Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, now, force / FULL_FORCE, self._sheet)
        return self._numbered(number, sample, now)

    def _numbered(self, number: int, event: Event | None, now: float) -> list[Event]:
        if self._expected is None:
            self._expected = number
        if self._is_past(number):
            return []
        if not self._early:
            self._gap_since = now
        self._early[number] = event
        return self.silence(now) if len(self._early) > GAP_EVENTS else self._release()

    def _is_past(self, number: int) -> bool:
        return (number - (self._expected or 0)) & 0xFF >= 0x80

    def _release(self) -> list[Event]:
        events = []
        while self._expected is not None and self._expected in self._early:
            if event := self._early.pop(self._expected):
                events.append(event)
            self._expected = (self._expected + 1) & 0xFF
        return events
