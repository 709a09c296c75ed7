"""What a reader raises. `parse_pages` adds the file's name and makes it a message."""


class FormatError(Exception):
    """The content cannot be read as ink."""


class CutShortError(FormatError):
    """The content is sound as far as it goes, but its end is missing."""


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def check_version(stated: str, known: int) -> None:
    """Refuse one of our own files that a later release wrote."""
    if not (stated.isascii() and stated.isdigit() and len(stated) < 9):
        raise FormatError(f"its format version {quoted(stated)} is not a whole number")
    if int(stated) > known:
        raise FormatError(
            f"written by a newer inkd (format version {stated}; this one reads up to {known})"
        )
