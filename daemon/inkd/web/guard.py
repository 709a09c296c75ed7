"""What every request passes on its way in, and every answer on its way out."""

import logging

from aiohttp import web
from aiohttp.typedefs import Handler

from inkd.errors import InkdError
from inkd.store.journal import UnknownPageError
from inkd.web import limits
from inkd.web.bodies import json_answer
from inkd.web.refusal import RefusalError
from inkd.web.site import site_of

log = logging.getLogger(__name__)

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Server": "inkd",
}
_ADVICE = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        _admit(request)
        return await handler(request)
    except RefusalError as error:
        return _refusal(request, error.status, str(error))
    except UnknownPageError as error:
        return _refusal(request, 404, str(error))
    except InkdError as error:
        return _refusal(request, 422, str(error))
    except web.HTTPRequestEntityTooLarge:
        return _refusal(request, 413, f"over the limit of {limits.JSON_BYTES:,} bytes of JSON")
    except web.HTTPError as error:
        return _refusal(request, error.status, error.reason.lower())
    except ConnectionError:
        return _refusal(request, 400, "the connection broke")
    except Exception as error:
        # The error's own words, like the request's path, can quote what was written.
        log.error("%s in %s", type(error).__name__, request.match_info.handler.__name__)
        log.debug("a request failed", exc_info=True)
        return _refusal(request, 500, "inkd failed on this request; its log says where")


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-cache" if _is_asset(request) else "no-store")


def _admit(request: web.Request) -> None:
    site = site_of(request)
    site.access.refuse_strangers(request)
    admitted = site.access.admits(request)
    # Behind a proxy all share one address, and those without the token must not use it up.
    if not (admitted and _is_asset(request)) and not site.requests.take((request.remote, admitted)):
        rate = limits.REQUESTS.per_second
        raise RefusalError(429, f"over the limit of {rate:g} requests a second")
    if not admitted:
        raise RefusalError(401, "this page needs its token: open the link that `inkd status` shows")


def _is_asset(request: web.Request) -> bool:
    return request.path.startswith(("/static/", "/fonts/"))


def _refusal(request: web.Request, status: int, reason: str) -> web.Response:
    if request.path == "/":  # A person reads this one.
        response = web.Response(status=status, text=f"inkd: {reason}\n")
    else:
        response = json_answer({"error": reason}, status)
    response.headers.update(_ADVICE.get(status, {}))
    return response
