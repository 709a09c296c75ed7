"""Read a file that a user typed, such as settings or a word list, however an editor saved it."""

import re
from pathlib import Path

from inkd.errors import InkdError

LARGEST_BYTES = 1 << 20
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_ASCII = "".join(map(chr, range(1, 128)))


def read_typed(path: Path, purpose: str, largest: int = LARGEST_BYTES) -> str:
    """The text, with plain line ends. A legacy code page is not guessed."""
    try:
        with path.expanduser().open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise InkdError(f"{path}: cannot read the {purpose}: {error.strerror}") from error
    if len(data) > largest:
        raise InkdError(f"{path}: the {purpose} may have at most {largest >> 20} MB")
    try:
        text = data.decode(wide_encoding(data, _ASCII) or "utf-8")
    except UnicodeDecodeError as error:
        line = len(data[: error.end].splitlines())
        raise InkdError(f"{path}: the {purpose} must be saved as UTF-8; see line {line}") from error
    return re.sub("\r\n?", "\n", text.removeprefix("\ufeff").rstrip("\0\x1a"))


def wide_encoding(data: bytes, firsts: str) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zeros in one of these first characters."""
    for encoding in _WIDE_ENCODINGS:
        if data.startswith(tuple(first.encode(encoding) for first in "\ufeff" + firsts)):
            return encoding
    return None
