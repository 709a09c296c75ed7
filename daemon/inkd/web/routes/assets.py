"""The page itself: its files, its fonts, and the link that leads to it."""

import asyncio
from functools import cache
from pathlib import Path

from aiohttp import web

from inkd.web.bodies import json_answer
from inkd.web.link import qr_svg
from inkd.web.site import owners_site, site_of

STATIC = Path(__file__).parents[1] / "static"
FONT_FOLDERS = (
    "/usr/share/texmf/fonts/opentype/public",
    "/usr/share/texmf-dist/fonts/opentype/public",
    "/usr/share/texlive/texmf-dist/fonts/opentype/public",
)
FONTS = {
    "math": "lm-math/latinmodern-math.otf",
    "text": "lm/lmroman10-regular.otf",
    "heading": "lm/lmroman10-bold.otf",
}
"""TeX's own, lent to browsers where this machine has them: phones have none for mathematics."""

routes = web.RouteTableDef()
routes.static("/static", STATIC)


@routes.get("/")
async def index(request: web.Request) -> web.Response:
    site = site_of(request)
    if "token" in request.query:
        response = web.Response(status=303, headers={"Location": "/"})
    else:
        text = await asyncio.to_thread(_index, site.kiosk.enabled)
        response = web.Response(text=text, content_type="text/html")
    site.access.remember(request, response)
    return response


@routes.get("/fonts/fonts.css")
async def font_faces(request: web.Request) -> web.Response:
    rules = [
        f'@font-face {{ font-family: "inkd {name}"; src: url({name}.otf); font-display: swap;'
        " font-weight: 400 700; }\n"
        for name in await asyncio.to_thread(_fonts)
    ]
    return web.Response(text="".join(rules), content_type="text/css")


@routes.get("/fonts/{name}.otf")
async def font(request: web.Request) -> web.FileResponse:
    if path := (await asyncio.to_thread(_fonts)).get(request.match_info["name"]):
        return web.FileResponse(path, headers={"Content-Type": "font/otf"})
    raise web.HTTPNotFound


@routes.get("/api/link")
async def link(request: web.Request) -> web.Response:
    site = owners_site(request)
    return json_answer({"link": site.daemon.web_link, "local": site.access.token is None})


@routes.get("/api/link.svg")
async def link_as_code(request: web.Request) -> web.Response:
    picture = await asyncio.to_thread(qr_svg, str(owners_site(request).daemon.web_link))
    return web.Response(body=picture, content_type="image/svg+xml")


@cache
def _index(kiosk: bool) -> str:
    """A kiosk says so in the page itself, so that the owner's controls never flash up."""
    text = (STATIC / "index.html").read_text(encoding="utf-8")
    return text.replace("<html ", '<html class="kiosk" ', 1) if kiosk else text


@cache
def _fonts() -> dict[str, Path]:
    places = ((name, Path(folder, file)) for name, file in FONTS.items() for folder in FONT_FOLDERS)
    return {name: path for name, path in places if path.is_file()}
