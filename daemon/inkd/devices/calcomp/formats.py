"""The tablets' output formats: bytes in, frames out."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))
"""A translation table. Seven data bits and parity, read as eight, show the parity in bit 7."""
FIRST_PUCK_CODE = 16
CONTACT_PRESSURE = 16
FULL_PRESSURE = 31
LONGEST_FRAME = 32


class Frame(NamedTuple):
    """A position in counts from the lower left corner."""

    x: int
    y: int
    tip: bool
    button: bool
    """Any button but the tip."""
    in_range: bool = True
    pressure: float | None = None
    in_step: bool = True
    """It began just where the last frame ended. No format has a checksum; this is the next best."""


def _binary_23(raw: bytes, in_step: bool) -> Frame:
    code = raw[0] >> 2 & 0x1F
    x = (raw[3] >> 3 & 3) << 16 | (raw[0] & 3) << 14 | raw[1] << 7 | raw[2]
    y = (raw[3] & 7) << 14 | raw[4] << 7 | raw[5]
    if code >= FIRST_PUCK_CODE:  # Sixteen buttons are numbered; fewer are a mask.
        tip, button = code == FIRST_PUCK_CODE, code > FIRST_PUCK_CODE
    else:
        tip, button = bool(code & 1), code > 1
    return Frame(x, y, tip, button, not raw[3] & 0x20, None, in_step)


def _binary_23_pressure(raw: bytes, in_step: bool) -> Frame:
    level = raw[0] >> 2 & 0x1F
    return _binary_23(raw, in_step)._replace(
        tip=level >= CONTACT_PRESSURE, button=False, pressure=level / FULL_PRESSURE
    )


def _binary_30(raw: bytes, in_step: bool) -> Frame:
    # An absolute position is never negative, so a cleared sign bit is bit 14, inverted.
    x = (~raw[0] >> 4 & 1) << 14 | raw[2] << 7 | raw[1]
    y = (~raw[0] >> 3 & 1) << 14 | raw[4] << 7 | raw[3]
    code = raw[0] & 7
    pressure = raw[5] / 127 if len(raw) > 5 else None
    return Frame(x, y, code == 1, code > 1, not raw[0] & 0x40, pressure, in_step)


def _ascii_2000(raw: bytes, in_step: bool) -> Frame:
    x, y, flag = raw.strip().split(b",")
    return Frame(int(x), int(y), flag == b"1", flag > b"1", in_step=in_step)


def _ascii_9100(raw: bytes, in_step: bool) -> Frame:
    x, y, status = raw.strip().split(b",")
    mode, key = status[1:2], status[2:3]
    return Frame(int(x), int(y), key == b"0", key not in b"0U", mode != b"X", in_step=in_step)


@dataclass(frozen=True)
class Format:
    name: str
    pattern: bytes
    decode: Callable[[bytes, bool], Frame]
    lines_per_inch: int
    """As the factory's preset has it; no frame states it."""
    is_text: bool = False
    extra_bytes: int = 0
    """Options such as tilt lengthen a frame by bytes whose meaning is not published."""


_START, _DATA = rb"[\x80-\xff]", rb"[\x00-\x7f]"
_PATTERN_23 = _START + _DATA + rb"{2}[\x00-\x3f]" + _DATA + rb"{2}"
_POSITION = rb"(?<![0-9])[ +]{0,5}[0-9]{1,6},[ +]{0,5}[0-9]{1,6}, ?"

FORMAT_23 = Format("23", _PATTERN_23, _binary_23, 1000)
FORMAT_30 = Format("30", _START + _DATA + rb"{4}", _binary_30, 500)
FORMAT_30_PRESSURE = Format("30 with pressure", _START + _DATA + rb"{5}", _binary_30, 500)
FORMATS = {
    known.name: known
    for known in (
        FORMAT_23,
        Format("23-pressure", _PATTERN_23, _binary_23_pressure, 1000),
        FORMAT_30,
        Format("2000", _POSITION + rb"[0-@][\r\n]", _ascii_2000, 200, is_text=True),
        Format("9100", _POSITION + rb"A[A-Z][U0-9A-F][\r\n]", _ascii_9100, 1000, is_text=True),
    )
}


class FrameParser:
    """Finds frames in bytes that are split anywhere, and skips whatever lies between them."""

    def __init__(self, wire_format: Format) -> None:
        self.format = wire_format
        self._pattern = re.compile(wire_format.pattern)
        self._slack = 1 if wire_format.is_text else wire_format.extra_bytes  # The LF after a CR.
        self._rest = b""

    def feed(self, data: bytes) -> list[Frame]:
        data = self._rest + (data.translate(SEVEN_BITS) if self.format.is_text else data)
        frames, end = [], 0
        for match in self._pattern.finditer(data):
            frames.append(self.format.decode(match[0], match.start() - end <= self._slack))
            end = match.end()
        self._rest = data[end:][-LONGEST_FRAME:]
        return frames
