"""Read a film of someone writing, as if a camera were watching."""

from pathlib import Path

from inkd.devices.camera.calibration import Calibration
from inkd.ink import Page, Stroke
from inkd.ink.page import MADE_UP_ORIGIN

STILL_PICTURE_BRANDS = (b"heic", b"heix", b"mif1", b"avif", b"M4A ")
TRANSPORT_PACKET = 188


def is_film(head: bytes) -> bool:
    """Whether a file that starts so is MP4, QuickTime, Matroska, WebM, AVI or an MPEG stream."""
    if head[4:8] == b"ftyp":
        return head[8:12] not in STILL_PICTURE_BRANDS
    return (
        (head[:1] == b"\0" and head[4:8] in (b"moov", b"mdat", b"wide"))
        or (head[:4] == b"RIFF" and head[8:12] == b"AVI ")
        or head.startswith((b"\x1a\x45\xdf\xa3", b"\0\0\1\xba", b"YUV4MPEG2 "))
        or (head[: 3 * TRANSPORT_PACKET : TRANSPORT_PACKET] == b"GGG" and b"\0" in head[:8])
    )


def read_film(path: Path, calibration: Calibration | None = None) -> list[Page]:
    """One page for each sheet that is written on; a single empty one if no ink appears."""
    from inkd.devices.camera.frames import film_frames
    from inkd.devices.camera.watcher import NewPage, Watcher

    watcher = Watcher(calibration or Calibration(), MADE_UP_ORIGIN, made_up=True)
    sheets: list[list[Stroke]] = [[]]
    for event in watcher.watch(film_frames(Path(path), watcher.stride)):
        if isinstance(event, NewPage):
            sheets.append([])
        else:
            sheets[-1] += event
    return [Page(strokes) for strokes in sheets if strokes] or [Page()]
