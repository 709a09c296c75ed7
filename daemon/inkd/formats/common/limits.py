"""How much one file may hold. Each limit is checked before the work that it guards."""

from typing import NamedTuple

from inkd.formats.common.faults import FormatError

MEGABYTE = 1_000_000


class Limit(NamedTuple):
    most: int
    what: str

    def check(self, count: int) -> None:
        if count > self.most:
            raise FormatError(f"over the limit of {self.most:,} {self.what}")


FILE_BYTES = Limit(64 * MEGABYTE, "bytes in a file")
UNPACKED_BYTES = Limit(100 * MEGABYTE, "bytes once unpacked")
ZIP_MEMBERS = Limit(10_000, "files in an archive")
NESTING = Limit(100, "levels of nesting")
ELEMENTS = Limit(500_000, "elements")
ATTRIBUTES = Limit(2_000_000, "attributes")
TAG_BYTES = Limit(16 * MEGABYTE, "bytes in one XML tag")
VALUES = Limit(4_000_000, "values in a JSON file or in one list")
PAGES = Limit(10_000, "pages")
STROKES = Limit(200_000, "strokes")
POINTS = Limit(5_000_000, "points")
STROKE_POINTS = Limit(500_000, "points in one stroke")
