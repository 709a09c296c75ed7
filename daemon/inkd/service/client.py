"""Talk to the running daemon: one line of JSON each way, over a socket in its state folder."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from inkd.errors import InkdError

SOCKET = "control.sock"
PATIENCE_SECONDS = 120.0


class NotRunningError(InkdError):
    pass


@contextmanager
def socket_path(state: Path) -> Iterator[str]:
    """A socket's path may have only 107 bytes, so reach it through a descriptor of its folder."""
    folder = os.open(state, os.O_PATH | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{SOCKET}"
    finally:
        os.close(folder)


def ask(state: Path, command: str, **arguments: object) -> Any:
    """The daemon's answer to one of the requests in `inkd.service.control`."""
    with socket.socket(socket.AF_UNIX) as line:
        line.settimeout(PATIENCE_SECONDS)
        try:
            with socket_path(state) as path:
                line.connect(path)
            line.sendall(msgspec.json.encode({"command": command, **arguments}) + b"\n")
            with line.makefile("rb") as replies:
                reply = replies.readline()
        except (FileNotFoundError, NotADirectoryError, ConnectionRefusedError):
            raise NotRunningError(f"inkd is not running on the state folder {state}") from None
        except OSError as error:
            raise InkdError(f"cannot reach inkd at {state}: {error.strerror or error}") from error
    if not reply.endswith(b"\n"):
        raise InkdError(f"inkd at {state} stopped before it answered")
    answer = msgspec.json.decode(reply)
    if "error" in answer:
        raise InkdError(answer["error"])
    return answer["result"]
