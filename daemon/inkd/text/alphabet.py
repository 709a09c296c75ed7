"""The characters that the line network can write."""

import unicodedata

BLANK = 0
"""The class that CTC emits between letters."""

ACCENTED = "áéíóúüñÁÉÍÓÚÜÑ"
ALPHABET = "\0" + "".join(map(chr, range(32, 127))) + ACCENTED + "¿¡"
CLASS_OF = {letter: index for index, letter in enumerate(ALPHABET) if index != BLANK}
SPACE = CLASS_OF[" "]


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def writable(word: str) -> str | None:
    """The word without the accents that the network lacks, or None if it needs other letters."""
    composed = unicodedata.normalize("NFC", word).replace("’", "'")
    written = "".join(c if c in CLASS_OF else without_accents(c) for c in composed)
    return written if all(letter in CLASS_OF for letter in written) else None
