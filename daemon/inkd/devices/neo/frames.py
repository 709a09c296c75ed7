"""Frames, out of notifications that are split anywhere and may come twice."""

import re
from typing import NamedTuple

START, END, ESCAPE = b"\xc0", b"\xc1", b"\x7d"
REPLY = 0x80
LONGEST_FRAME = 2 * 0x10004
"""Every byte escaped."""


class Frame(NamedTuple):
    command: int
    payload: bytes = b""
    result: int = 0
    """Only a reply has one; zero is success."""


def encode(frame: Frame) -> bytes:
    head = bytes([frame.command, frame.result] if frame.command & REPLY else [frame.command])
    body = head + len(frame.payload).to_bytes(2, "little") + frame.payload
    return START + re.sub(rb"[\xc0\xc1\x7d]", lambda it: bytes([0x7D, it[0][0] ^ 0x20]), body) + END


def _decode(escaped: bytes) -> Frame | None:
    body = re.sub(rb"\x7d(.)", lambda it: bytes([it[1][0] ^ 0x20]), escaped, flags=re.DOTALL)
    start = 4 if body and body[0] & REPLY else 3
    if len(body) != start + int.from_bytes(body[start - 2 : start], "little"):
        return None
    return Frame(body[0], body[start:], body[1] if start == 4 else 0)


class FrameParser:
    """A repeated notification that holds a marker is an echo. One without may be honest data,
    such as a run of zeros, so the frame is tried both with and without such repeats."""

    def __init__(self) -> None:
        self._previous = b""
        self._repeats = 0
        self._inside = False
        self._whole = bytearray()
        self._without_repeats = bytearray()

    def feed(self, notification: bytes) -> list[Frame]:
        self._repeats = self._repeats + 1 if notification == self._previous else 0
        self._previous = notification
        if self._repeats and (START in notification or END in notification):
            return []
        frames = []
        for part in re.split(rb"([\xc0\xc1])", notification):
            if part == START:
                self._inside = True
                self._whole.clear()
                self._without_repeats.clear()
            elif self._inside and part == END:
                self._inside = False
                if frame := _decode(bytes(self._whole)) or _decode(bytes(self._without_repeats)):
                    frames.append(frame)
            elif self._inside:
                self._whole += part
                if self._repeats % 2 == 0:
                    self._without_repeats += part
                self._inside = len(self._without_repeats) <= LONGEST_FRAME
        return frames
