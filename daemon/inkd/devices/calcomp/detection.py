"""Tells a tablet's format from its bytes alone. Nothing is sent: any letter is a command."""

import re
from dataclasses import replace

from inkd.devices.calcomp.formats import (
    FORMAT_23,
    FORMAT_30,
    FORMAT_30_PRESSURE,
    FORMATS,
    SEVEN_BITS,
    Format,
)

SURE_FRAMES = 8
SURE_LINES = 3
MOST_EXTRA_BYTES = 4


def detect(data: bytes, *, sure: bool = True) -> Format | None:
    """The format of a run of frames in `data`. Unless `sure`, one frame at its end will do."""
    text = data.translate(SEVEN_BITS)
    for known in FORMATS.values():  # Text first, because parity bits mimic the start of a frame.
        if known.is_text and re.search(
            rb"(?:%s\n?){%d}" % (known.pattern, SURE_LINES if sure else 1), text
        ):
            return known
    for size in range(5, 7 + MOST_EXTRA_BYTES):
        frame = rb"[\x80-\xff][\x00-\x7f]{%d}" % (size - 1)
        if sure:
            run = re.search(rb"(?:%s){%d,}(?![\x00-\x7f])" % (frame, SURE_FRAMES), data)
        else:
            run = re.search(rb"(?:%s){%d,}\Z" % (frame, 1 if size == 6 else 2), data)
        if run and (found := _of_size(run[0], size)):
            return found
    return None


def is_relative(data: bytes) -> bool:
    """Whether the tablet acts as a mouse, sending steps rather than positions."""
    return bool(re.search(rb"(?:[\x80-\xff][\x00-\x7f]{2}){%d}" % (2 * SURE_FRAMES), data))


def _of_size(run: bytes, size: int) -> Format | None:
    if size == 5:
        return FORMAT_30
    signed = all(first & 0x18 == 0x18 for first in run[::size])
    if size == 6 and signed and not set(run[3::size]) <= {0x00, 0x20}:
        return FORMAT_30_PRESSURE
    if any(flags & 0x40 for flags in run[3::size]):
        return None
    return replace(FORMAT_23, extra_bytes=size - 6)
