"""Names for notebooks and pages that every file system and sync tool accepts."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

from inkd.errors import InkdError

INBOX = "inbox"
LONGEST_BYTES = 120
# What Windows and Android refuse, and what TeX takes for a command in the name of its input.
_UNSAFE = re.compile(r"""[<>:"/\\|?*%#$&^~{}]+""")
_RESERVED = re.compile(rf"{INBOX}|con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def safe_name(text: str) -> str:
    """The text as the name of one file, changed as little as possible."""
    name = "".join(c if c.isprintable() else "-" for c in unicodedata.normalize("NFC", text))
    name = _UNSAFE.sub("-", name).encode()[:LONGEST_BYTES].decode(errors="ignore").strip(" .-")
    return f"{name}-notes" if _RESERVED.fullmatch(name) else name or "notes"


def typed_name(text: str) -> str:
    """A name that a user chose. It is refused rather than silently changed."""
    name = unicodedata.normalize("NFC", text).strip()
    if safe_name(name) != name:
        raise InkdError(f"{text!r} cannot be a file's name everywhere; try {safe_name(name)!r}")
    return name


def page_name(number: int) -> str:
    return f"page-{number:04}"


def variants_of(name: str) -> Iterator[str]:
    """The name, and then others to try while it is taken."""
    yield name
    yield from (f"{name}-{number}" for number in count(2))
