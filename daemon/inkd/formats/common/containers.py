"""From a file's bytes to its text in UTF-8, through gzip, zip and other encodings."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from inkd.formats.common import limits
from inkd.formats.common.faults import CutShortError, FormatError
from inkd.typed_files import wide_encoding

_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_ZIP_DIRECTORY_ENTRY = b"PK\x01\x02"
_ZIP_END = b"PK\x05\x06"
_ZIP_END_SIZE = 22
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OverflowError, RuntimeError, ValueError)
_CHUNK = 1 << 20
_OPENINGS = "<[{. \t\r\n"
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def unpacked(data: bytes) -> bytes:
    if data.startswith(_GZIP):
        return _joined(_gunzipped(data))
    if data.startswith(_ZIP):
        return _joined(_zipped_content(data))
    if any(data and magic.startswith(data) for magic in (_GZIP, _ZIP, *_MARKS)):
        raise CutShortError("it ends within its first bytes")
    return data


def as_utf8(data: bytes) -> bytes:
    """The text without its byte-order mark and the padding around it.

    Markup and numbers are ASCII in every code page, and typed text is not read. So a legacy code
    page need not be guessed: bytes that are not UTF-8 are replaced.
    """
    encoding = wide_encoding(data, _OPENINGS)
    if encoding or not data.isascii():
        decode = codecs.getincrementaldecoder(encoding or "utf-8")("replace").decode
        starts = range(0, len(data), _CHUNK)
        data = _joined(decode(data[at : at + _CHUNK]).encode() for at in starts)
    return data.removeprefix(codecs.BOM_UTF8).lstrip().rstrip(b"\0\x1a")


def _joined(chunks: Iterable[bytes]) -> bytes:
    whole = io.BytesIO()
    for chunk in chunks:
        limits.UNPACKED_BYTES.check(whole.tell() + len(chunk))
        whole.write(chunk)
    return whole.getvalue()


def _gunzipped(data: bytes) -> Iterator[bytes]:
    limits.ZIP_MEMBERS.check(data.count(_GZIP + b"\x08"))
    try:
        with gzip.open(io.BytesIO(data)) as content:
            while chunk := content.read(_CHUNK):
                yield chunk
    except EOFError:
        raise CutShortError("its gzip data ends early") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise FormatError(f"its gzip data is damaged ({error})") from None


def _zipped_content(data: bytes) -> Iterator[bytes]:
    """The document of a Xournal++ package."""
    if not 0 <= data.rfind(_ZIP_END) <= len(data) - _ZIP_END_SIZE:
        raise CutShortError("the zip archive lacks its directory")
    limits.ZIP_MEMBERS.check(data.count(_ZIP_DIRECTORY_ENTRY))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" not in archive.namelist():
                raise FormatError("a zip archive, but not of Xournal++: it has no content.xml")
            member = archive.getinfo("content.xml")
            limits.UNPACKED_BYTES.check(member.file_size)
            # zipfile puts no bound on what one read of bzip2 or LZMA unpacks to.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FormatError("its content.xml is packed by a method other than deflate")
            with archive.open(member) as content:
                while chunk := content.read(_CHUNK):
                    yield chunk
    except _ZIP_FAULTS as error:
        raise FormatError(f"the zip archive is damaged or encrypted ({error})") from None
