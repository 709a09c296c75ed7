import asyncio
import sys
from pathlib import Path

from inkd.cli.app import FAILURE, UsageError
from inkd.devices import recording
from inkd.devices.collector import Collector
from inkd.errors import InkdError
from inkd.formats import stroke_xml
from inkd.store.files import replace_file


def replay(file: Path, /, *, out: Path | None = None, device: str | None = None) -> int:
    """Play recorded bytes through the real driver, and say what ink they make.

    Parameters
    ----------
    file
        What `inkd record` made.
    out
        Write each page there as stroke XML, for `inkd convert`.
    device
        calcomp or anoto: the file is that device's bare bytes, or their hexadecimal text.
    """
    if device is None:
        settings, links = recording.read_recording(file)
    elif (kind := device.partition(":")[0]) in recording.BYTE_STREAMS:
        settings, links = recording.read_bare_bytes(file, kind)
    else:
        raise UsageError(
            f"only {' and '.join(recording.BYTE_STREAMS)} send a plain stream of bytes"
        )
    sink = Collector(lambda said, detail: print(f"{said}: {detail}", file=sys.stderr))
    try:
        asyncio.run(recording.replay(settings, links, sink))
    except (InkdError, KeyError, TypeError, ValueError, IndexError) as error:
        raise InkdError(f"{file} cannot be played: {error!r}") from error

    for number, page in enumerate(sink.pages, 1):
        points = sum(len(stroke.points) for stroke in page.strokes)
        line = f"page {page.address or number}: {len(page.strokes)} strokes, {points} points"
        if out:
            path = out / f"{file.stem}.p{number}.xml"
            try:
                out.mkdir(parents=True, exist_ok=True)
                replace_file(path, stroke_xml.write(page).encode())
            except OSError as error:
                raise InkdError(f"cannot write {path}: {error.strerror}") from error
            line += f", in {path}"
        print(line)
    if sink.erasures:
        print(f"{sink.erasures} strokes of the eraser, which are not applied here")
    if not sink.pages:
        print("no ink")
    return FAILURE if sink.state[0] == "failed" else 0
