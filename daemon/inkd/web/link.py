"""The address that leads to the page, as a link and as a QR code."""

import fcntl
import io
import logging
import socket
import struct
import sys
from contextlib import suppress
from pathlib import Path

import segno

from inkd.service.web_settings import WebSettings

log = logging.getLogger(__name__)

SIOCGIFADDR = 0x8915


def link_to(settings: WebSettings, port: int, token: str | None) -> str:
    host, _ = settings.host_and_port()
    if host == "0.0.0.0":
        host = _own_address() or socket.gethostname()
    elif host == "::":
        host = socket.gethostname()
    scheme = "https" if settings.certificate else "http"
    site = settings.url or f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"
    return site.rstrip("/") + (f"/?token={token}" if token else "/")


def announce(link: str, *, with_code: bool) -> None:
    log.info("the live page is at %s", link)
    if with_code and sys.stderr.isatty():
        with suppress(UnicodeError):
            segno.make_qr(link).terminal(sys.stderr, compact=True)


def qr_svg(link: str) -> bytes:
    picture = io.BytesIO()
    segno.make_qr(link).save(picture, kind="svg", scale=6, light="#fff")
    return picture.getvalue()


def _own_address() -> str | None:
    """The IPv4 address of the interface with the default route, or else with any route."""
    with suppress(OSError, ValueError), socket.socket(type=socket.SOCK_DGRAM) as handle:
        routes = [line.split() for line in Path("/proc/self/net/route").read_text().splitlines()]
        interface = min(routes[1:], key=lambda route: int(route[1], 16))[0]
        answer = fcntl.ioctl(handle, SIOCGIFADDR, struct.pack("40s", interface.encode()))
        return socket.inet_ntoa(answer[20:24])
    return None
