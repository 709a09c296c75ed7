import logging
import socket
import struct

from inkd.service.client import socket_path
from inkd.service.systemd import JournalHandler


def test_a_log_line_reaches_journald_as_fields(tmp_path):
    record = logging.LogRecord("inkd.service.inbox", logging.WARNING, "", 1, "a\nb", None, None)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as journald, socket_path(tmp_path) as at:
        journald.bind(at)
        JournalHandler(at).emit(record)
        datagram = journald.recv(4096)
    for name, value in (
        (b"MESSAGE", b"a\nb"),
        (b"PRIORITY", b"4"),
        (b"INKD_PART", b"service.inbox"),
    ):
        assert name + b"\n" + struct.pack("<Q", len(value)) + value + b"\n" in datagram


def test_without_journalds_socket_the_line_goes_to_standard_error(tmp_path, capsys):
    record = logging.LogRecord("inkd", logging.ERROR, "", 1, "full", None, None)
    JournalHandler(str(tmp_path / "none")).emit(record)
    assert capsys.readouterr().err == "<3>full\n"
