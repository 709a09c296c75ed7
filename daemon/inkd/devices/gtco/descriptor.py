"""Value ranges from a HID report descriptor. The fields' positions are fixed, so not read here."""

from collections.abc import Iterator
from dataclasses import dataclass

INPUT, REPORT_ID, USAGE = 0x80, 0x84, 0x08
LOGICAL_MINIMUM, LOGICAL_MAXIMUM, PHYSICAL_MINIMUM, PHYSICAL_MAXIMUM = 0x14, 0x24, 0x34, 0x44
UNIT_EXPONENT, UNIT = 0x54, 0x64
PRESSURE_USAGE = 0x30
MM_PER_UNIT = {0x11: 10.0, 0x13: 25.4}
PLAUSIBLE_WIDTH_MM = (20, 5000)


@dataclass
class Ranges:
    """Zero or None stands for what the descriptor does not say."""

    x_maximum: int = 0
    y_maximum: int = 0
    pressure_maximum: int = 0
    mm_per_count: float | None = None


def parse_ranges(descriptor: bytes) -> Ranges:
    ranges = Ranges()
    items: dict[int, bytes] = {}
    inputs = 0
    for tag, data in _items(descriptor):
        items[tag] = data
        if tag == REPORT_ID:
            inputs = 0
        elif tag == INPUT:
            inputs += 1
            maximum = _number(items, LOGICAL_MAXIMUM)
            if inputs == 1 and not ranges.x_maximum:
                ranges.x_maximum, ranges.mm_per_count = maximum, _mm_per_count(items)
            elif inputs == 2:
                ranges.y_maximum = ranges.y_maximum or maximum
            elif inputs > 2 and _number(items, USAGE) == PRESSURE_USAGE:
                ranges.pressure_maximum = ranges.pressure_maximum or maximum
    return ranges


def _items(descriptor: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(descriptor):
        end = at + 1 + (0, 1, 2, 4)[descriptor[at] & 3]
        if end > len(descriptor):
            return
        yield descriptor[at] & 0xFC, descriptor[at + 1 : end]
        at = end


def _number(items: dict[int, bytes], tag: int) -> int:
    signed = tag in (LOGICAL_MINIMUM, PHYSICAL_MINIMUM)
    return int.from_bytes(items.get(tag, b""), "little", signed=signed)


def _mm_per_count(items: dict[int, bytes]) -> float | None:
    exponent = (_number(items, UNIT_EXPONENT) & 0xF ^ 8) - 8  # A signed nibble.
    unit = MM_PER_UNIT.get(_number(items, UNIT), 0.0) * 10.0**exponent
    width = (_number(items, PHYSICAL_MAXIMUM) - _number(items, PHYSICAL_MINIMUM)) * unit
    counts = _number(items, LOGICAL_MAXIMUM) - _number(items, LOGICAL_MINIMUM)
    narrowest, widest = PLAUSIBLE_WIDTH_MM
    return width / counts if counts > 0 and narrowest <= width <= widest else None
