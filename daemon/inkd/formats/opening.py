"""Open a file of any format, which is known by its content."""

from pathlib import Path

import numpy as np

from inkd.errors import InkdError
from inkd.formats import iink, inkml, stroke_xml, svg, unipen, whiteboard, xournal
from inkd.formats.common import limits
from inkd.formats.common.collector import Collector, InkFile
from inkd.formats.common.containers import as_utf8, unpacked
from inkd.formats.common.faults import CutShortError, FormatError, quoted
from inkd.formats.common.xml_tree import parse_xml

_KNOWN = "stroke XML, InkML, Xournal, SVG, UNIPEN, whiteboard XML and iink JSON"
# InkML comes last, as it may also be found inside a document of another kind.
_XML_FORMATS = (xournal, svg, stroke_xml, whiteboard, inkml)


class IncompleteFileError(InkdError):
    """The file is empty or its end is missing, as while it is still being copied."""


def read_pages(path: Path | str) -> InkFile:
    """Raises InkdError, with the file's name and the cause, for whatever cannot be read."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise InkdError(f"{path}: {error.strerror or error}") from None
    return parse_pages(data, str(path))


def parse_pages(data: bytes, name: str) -> InkFile:
    """As `read_pages`, from memory. `name` is only for messages."""
    ink = Collector()
    try:
        limits.FILE_BYTES.check(len(data))
        # Arithmetic on absurd numbers may overflow; the collector drops what comes of it.
        with np.errstate(all="ignore"):
            _read(as_utf8(unpacked(data)), ink)
            return ink.finish(name)
    except CutShortError as fault:
        raise IncompleteFileError(f"{name}: incomplete file: {fault}") from None
    except FormatError as fault:
        raise InkdError(f"{name}: {fault}") from None


def _read(text: bytes, ink: Collector) -> None:
    if not text:
        raise CutShortError("it is empty")
    if text.startswith(b"<"):
        root = parse_xml(text)
        del text
        for module in _XML_FORMATS:
            if module.recognises(root):
                module.read(root, ink)
                return
        raise FormatError(f"XML with the root {quoted(root.tag)} is not ink; inkd reads {_KNOWN}")
    if text.startswith((b"[", b"{")):
        iink.read(text, ink)
    elif unipen.recognises(text):
        unipen.read(text, ink)
    else:
        raise FormatError(f"not an ink file; inkd reads {_KNOWN}")
