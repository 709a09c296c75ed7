"""Open any file of ink: a format that we know, or a film of someone writing."""

from contextlib import suppress
from pathlib import Path

from inkd.devices.camera import film
from inkd.devices.camera.calibration import load_calibration
from inkd.formats import InkFile, read_pages

HEAD_BYTES = 512


def open_ink(path: Path, state: Path | None = None) -> InkFile:
    """A film is watched for the marker that was calibrated in the `state` folder, if any."""
    head = b""
    # A pipe can be read only once, and `read_pages` explains whatever else is wrong.
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    if not film.is_film(head):
        return read_pages(path)
    calibration = load_calibration(state, str(path)) if state else None
    return InkFile(film.read_film(path, calibration), [])
