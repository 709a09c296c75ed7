"""Numbers and units as files spell them."""

import math
import re
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd.formats.common import limits
from inkd.formats.common.faults import FormatError, quoted

Values: TypeAlias = NDArray[np.float64]

NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
MILLIMETRES = {
    "m": 1000.0,
    "cm": 10.0,
    "mm": 1.0,
    "himetric": 0.01,
    "in": 25.4,
    "pc": 25.4 / 6,
    "pt": 25.4 / 72,
    "px": 25.4 / 96,
}

_WINDOWS_NAN = re.compile(r"[-+]?(nan\(\w*\)|1[.,]#\w+)", re.IGNORECASE)
_CHUNK = 1 << 20


def parse_number(word: str) -> float:
    """One number, with a decimal point or comma. It may be NaN or infinite."""
    try:
        return float(word.replace(",", ".").replace("−", "-"))
    except ValueError:
        if _WINDOWS_NAN.fullmatch(word):
            return math.nan
        raise FormatError(f"{quoted(word)} is not a number") from None


def parse_numbers(text: str | None) -> Values:
    """Numbers with white space between them, so that a comma inside one is a decimal comma."""
    text = text or ""
    if len(text) > limits.VALUES.most:
        limits.VALUES.check(count_words([text]))
    words = text.split()
    try:
        return np.array(words, dtype=np.float64)
    except ValueError:
        return np.array([parse_number(word.rstrip(",;")) for word in words])


def positive(word: str | None) -> float | None:
    """A size or a rate, or None where the file states none that is usable."""
    try:
        value = parse_number(word or "")
    except FormatError:
        return None
    return value if 0 < value < math.inf else None


def count_words(texts: Iterable[str | None], separators: bytes = b"") -> int:
    """How many numbers the texts hold, far sooner and in less memory than parsing tells."""
    blanked = bytes.maketrans(separators, b" " * len(separators))
    whole = " ".join(["", *filter(None, texts)])
    count = 0
    for at in range(0, len(whole), _CHUNK):
        chunk = whole[at : at + _CHUNK + 1].encode("ascii", "replace").translate(blanked)
        inked = np.frombuffer(chunk, dtype=np.uint8) > ord(" ")
        count += int(np.count_nonzero(inked[1:] > inked[:-1]))
    return count


def in_millimetres(points: Values, scale: float | tuple[float, float]) -> Values:
    """Scaled points, rounded to a nanometre so that conversion adds no tail of digits."""
    return points if scale in (1.0, (1.0, 1.0)) else np.round(points * scale, 6)
