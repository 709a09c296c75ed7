"""The `[web]` table of the settings file."""

from typing import Annotated
from urllib.parse import urlsplit

import msgspec


class WebSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    enabled: bool = True
    listen: str = "127.0.0.1:8765"
    """HOST:PORT. Any address but loopback needs the token. Port 0 takes a free one."""
    url: str | None = None
    """What browsers type, where a proxy or another name leads here. It needs the token too."""
    certificate: str | None = None
    key: str | None = None
    """PEM files for TLS. The key may be inside the certificate's file."""
    kiosk: bool = False
    kiosk_idle_seconds: Annotated[float, msgspec.Meta(ge=0, le=1e6)] = 90.0
    """After so long without a sign of the visitor, the next one gets a fresh page. 0 is never."""

    def __post_init__(self) -> None:
        self.host_and_port()
        if self.key and not self.certificate:
            raise ValueError("a TLS `key` needs its `certificate`")
        if self.url is not None and not _is_site(self.url):
            raise ValueError(f"`url` must be like https://ink.example.org, not {self.url!r}")

    def host_and_port(self) -> tuple[str, int]:
        host, _, port = self.listen.rpartition(":")
        host = host.removeprefix("[").removesuffix("]")
        if not (host and port.isascii() and port.isdecimal() and int(port) < 1 << 16):
            raise ValueError(f"give HOST:PORT, such as 127.0.0.1:8765, not {self.listen!r}")
        return host, int(port)


def _is_site(url: str) -> bool:
    try:
        parts = urlsplit(url)
        addressed = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        return False
    extras = parts.path.strip("/") or parts.query or parts.fragment or parts.username
    return bool(addressed and not extras and url.isascii())
