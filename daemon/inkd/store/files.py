"""Replace files so that no reader, crash or sync tool ever sees half of one."""

import hashlib
import os
import re
from contextlib import suppress
from itertools import chain
from pathlib import Path

from inkd.store.names import variants_of

TEMPORARY = ".inkd-tmp"
_SEAL = b"% Made by inkd. Once you edit this file, inkd writes beside it. "
_SEALED = re.compile(rb"(.*)" + re.escape(_SEAL) + rb"v1:([0-9a-f]+)\s*", re.DOTALL)


def replace_file(path: Path, content: bytes) -> None:
    """A file that already has this content is not touched."""
    with suppress(FileNotFoundError):
        if path.stat().st_size == len(content) and path.read_bytes() == content:
            return
    temporary = path.with_name(f".{path.name[:100]}.{os.getpid()}{TEMPORARY}")
    try:
        temporary.unlink(missing_ok=True)
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def replace_latex(path: Path, text: str) -> None:
    """Write LaTeX to `path`, or beside it if the user has edited that file.

    The last line seals the rest with a checksum. So the file itself says whether it is still ours,
    also after a crash, a rebuild, or a journey through another machine.
    """
    content = text.encode()
    sealed = content + _SEAL + b"v1:" + _checksum(content) + b"\n"
    besides = (path.with_suffix(f".{name}.tex") for name in variants_of("inkd"))
    replace_file(next(filter(is_ours, chain([path], besides))), sealed)


def is_ours(path: Path) -> bool:
    """Whether nothing of the user's would be lost by replacing this LaTeX file."""
    try:
        found = _SEALED.fullmatch(path.read_bytes().replace(b"\r\n", b"\n"))
    except FileNotFoundError:
        return True
    return found is not None and _checksum(found[1]) == found[2]


def _checksum(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=6).hexdigest().encode()
