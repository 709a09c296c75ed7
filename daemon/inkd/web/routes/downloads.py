"""Pages and notebooks as files."""

import asyncio
from urllib.parse import quote

from aiohttp import web

from inkd.document import build_pdf
from inkd.formats import svg
from inkd.reading.outputs import render
from inkd.store.journal import UnknownPageError
from inkd.web.refusal import RefusalError
from inkd.web.site import Site, owners_site, site_of

PDF_SECONDS = 30.0
MEDIA_TYPES = {
    "tex": "application/x-tex",
    "pdf": "application/pdf",
    "md": "text/markdown",
    "txt": "text/plain",
    "json": "application/json",
    "mathml": "application/mathml+xml",
    "svg": "image/svg+xml",
    "inkml": "application/inkml+xml",
    "original.xml": "application/xml",
    "corrected.xml": "application/xml",
}

routes = web.RouteTableDef()


@routes.get("/api/pages/{page}/files/{suffix}")
async def page_file(request: web.Request) -> web.Response:
    site = site_of(request)
    page, suffix = await site.page(request), _suffix(request, *MEDIA_TYPES)
    written = "tex" if suffix == "pdf" else suffix

    def text() -> str:
        reading = site.library.read(page.id)
        return render(reading, written.rpartition(".")[2], site.library.preamble)[f".{written}"]

    return await _attachment(site, await site.jobs.run(text), page.name, suffix)


@routes.get("/api/notebooks/{notebook}/files/{suffix}")
async def notebook_file(request: web.Request) -> web.Response:
    site = owners_site(request)
    notebook, suffix = request.match_info["notebook"], _suffix(request, "tex", "pdf")
    if not await asyncio.to_thread(site.library.journal.pages, notebook):
        raise UnknownPageError(f"there is no notebook {notebook!r}")
    source = await asyncio.to_thread(site.library.notebook_latex, notebook)
    return await _attachment(site, source, notebook, suffix)


@routes.get("/api/pages/{page}/ink.svg")
async def picture(request: web.Request) -> web.Response:
    """The ink as it was written, which needs no reading."""
    site = site_of(request)
    page, journal = await site.page(request), site.library.journal
    text = await asyncio.to_thread(lambda: svg.write(journal.contents(page.id).page))
    return web.Response(text=text, content_type=MEDIA_TYPES["svg"])


def _suffix(request: web.Request, *known: str) -> str:
    if (suffix := request.match_info["suffix"]) not in known:
        raise RefusalError(404, f"there is no format {suffix!r}; choose from {', '.join(known)}")
    return suffix


async def _attachment(site: Site, text: str, stem: str, suffix: str) -> web.Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(stem, '')}.{suffix}"}
    if suffix != "pdf":
        return web.Response(text=text, content_type=MEDIA_TYPES[suffix], headers=headers)
    async with site.jobs.heavy():
        pdf = await site.jobs.run(build_pdf, text, PDF_SECONDS)
    return web.Response(body=pdf, content_type=MEDIA_TYPES[suffix], headers=headers)
