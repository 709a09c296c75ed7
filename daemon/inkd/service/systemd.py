"""What systemd expects of a service: readiness, a heartbeat, and structured logs."""

import logging
import os
import socket
import struct
import sys
from contextlib import suppress

JOURNAL_SOCKET = "/run/systemd/journal/socket"
_PRIORITY = {logging.DEBUG: 7, logging.INFO: 6, logging.WARNING: 4, logging.ERROR: 3}


def notify(message: str) -> None:
    """sd_notify(3). Outside systemd it does nothing."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError):
            _send("\0" + address[1:] if address.startswith("@") else address, message.encode())


def watchdog_seconds() -> float | None:
    ours = os.environ.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
    interval = os.environ.get("WATCHDOG_USEC", "")
    return int(interval) / 1e6 if ours and interval.isdecimal() and int(interval) else None


def logs_to_journal() -> bool:
    """Whether standard error is journald's, rather than a terminal below some service."""
    status = os.fstat(sys.stderr.fileno())
    return os.environ.get("JOURNAL_STREAM") == f"{status.st_dev}:{status.st_ino}"


class JournalHandler(logging.Handler):
    """journald's native protocol, so that `journalctl` can filter by level and by part."""

    def __init__(self, address: str = JOURNAL_SOCKET) -> None:
        super().__init__()
        self._address = address

    def emit(self, record: logging.LogRecord) -> None:
        priority, text = _PRIORITY.get(record.levelno, 2), self.format(record)
        fields = {
            "MESSAGE": text,
            "PRIORITY": priority,
            "SYSLOG_IDENTIFIER": "inkd",
            "INKD_PART": record.name.removeprefix("inkd."),
            "CODE_FUNC": record.funcName,
        }
        datagram = b""
        for name, value in fields.items():
            data = str(value).encode(errors="backslashreplace")
            datagram += name.encode() + b"\n" + struct.pack("<Q", len(data)) + data + b"\n"
        try:
            _send(self._address, datagram)
        except OSError:
            print(f"<{priority}>{text}", file=sys.stderr)


def _send(address: str, datagram: bytes) -> None:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
        line.sendto(datagram, socket.MSG_DONTWAIT, address)
