"""Who may come in: by which name, from which site, and with what token."""

import hashlib
import ipaddress
import os
import re
import secrets
import socket
from pathlib import Path

from aiohttp import web
from yarl import URL

from inkd.errors import InkdError
from inkd.service.web_settings import WebSettings
from inkd.web.refusal import RefusalError

TOKEN_FILE = "web-token"
TOKEN_BYTES = 18
COOKIE_SECONDS = 400 * 86400
"""The longest that browsers keep one."""

_TOKEN = re.compile(r"[\w-]{16,200}", re.ASCII)
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+?)\.?)(?::\d{1,5})?", re.ASCII)
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class Access:
    def __init__(self, settings: WebSettings, state: Path) -> None:
        host = settings.host_and_port()[0].lower()
        self._public = URL(settings.url).origin() if settings.url else None
        self._names = {host}
        if self._public:
            self._names.add(str(self._public.raw_host))
        if not _is_loopback(host):
            machine = socket.gethostname().lower()
            self._names |= {machine, f"{machine.partition('.')[0]}.local"}
        private = _is_loopback(host) and not self._public
        self.token = None if private else _stored_token(state / TOKEN_FILE)
        # Cookies ignore ports, so two daemons on one machine need two names.
        self._cookie = "inkd-" + hashlib.sha256(settings.listen.encode()).hexdigest()[:8]

    def refuse_strangers(self, request: web.Request) -> None:
        """Stop other sites' pages, which reach this port through their visitor's browser."""
        headers = request.headers
        host = headers.get("Host", "").lower()
        if not self._is_ours(host, request):
            raise RefusalError(403, "this is not a name of this daemon; see `url` in [web]")
        origins = {f"{request.scheme}://{host}", *([str(self._public)] if self._public else [])}
        embedded = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and (
            headers.get("Sec-Fetch-Dest") != "document" or request.path != "/"
        )
        if embedded or any(one.lower() not in origins for one in headers.getall("Origin", ())):
            raise RefusalError(403, "requests from other sites are refused")
        if not self.token and any(name in headers for name in _PROXY_HEADERS):
            raise RefusalError(403, "behind a proxy the page needs a token; set `url` in [web]")

    def admits(self, request: web.Request) -> bool:
        if self.token is None:
            return True
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        offers = (
            bearer.strip() if scheme.lower() == "bearer" else "",
            request.query.get("token", ""),
            request.cookies.get(self._cookie, ""),
        )
        return any(one.isascii() and secrets.compare_digest(one, self.token) for one in offers)

    def remember(self, request: web.Request, response: web.StreamResponse) -> None:
        """Let this browser in from now on without the token in its address bar."""
        if self.token:
            public = self._public
            proxied = public and public.scheme == "https" and public.host == request.url.host
            response.set_cookie(
                self._cookie,
                self.token,
                max_age=COOKIE_SECONDS,
                httponly=True,
                samesite="Lax",
                secure=bool(request.secure or proxied),
            )

    def _is_ours(self, host: str, request: web.Request) -> bool:
        """The port is not compared, as a tunnel changes it."""
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match[1] or match[2]
        reached = request.get_extra_info("sockname", ("",))[0]
        return name in self._names or name == reached or _is_loopback(name)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _stored_token(path: Path) -> str:
    """The same at every start, so that links stay good until the file is deleted."""
    try:
        token = path.read_text(errors="replace").strip() if path.exists() else ""
        if not token:
            token = secrets.token_urlsafe(TOKEN_BYTES)
            path.unlink(missing_ok=True)
            with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                print(token, file=file, flush=True)
                os.fsync(file.fileno())
    except OSError as error:
        raise InkdError(f"{path}: cannot keep the token: {error.strerror}") from error
    if not _TOKEN.fullmatch(token):
        raise InkdError(
            f"{path}: a token is 16 or more letters and digits; delete it for a new one"
        )
    return token
