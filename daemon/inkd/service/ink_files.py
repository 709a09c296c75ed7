"""Open any file of ink: a format that we know, or a film of someone writing."""

from contextlib import suppress
from pathlib import Path

from inkd.devices.camera import film
from inkd.formats import InkFile, read_pages

HEAD_BYTES = 512


def open_ink(path: Path) -> InkFile:
    head = b""
    # A pipe can be read only once, and `read_pages` explains whatever else is wrong.
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    return InkFile(film.read_film(path), []) if film.is_film(head) else read_pages(path)
