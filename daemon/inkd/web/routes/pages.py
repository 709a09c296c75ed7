"""Browse, search, rename and fix pages."""

import asyncio

import msgspec
from aiohttp import web

from inkd.store.entries import Change, Erased
from inkd.store.journal import UnknownPageError
from inkd.web import limits, views
from inkd.web.bodies import json_answer, json_body
from inkd.web.refusal import RefusalError
from inkd.web.site import owners_site, site_of

routes = web.RouteTableDef()


class NewName(msgspec.Struct, forbid_unknown_fields=True):
    name: str


class NewPage(msgspec.Struct, forbid_unknown_fields=True):
    device: str | None = None


@routes.get("/api/pages")
async def list_pages(request: web.Request) -> web.Response:
    site = site_of(request)
    pages = await asyncio.to_thread(site.library.journal.pages)
    pages.sort(key=lambda page: (page.notebook, page.position))
    shown = [views.page_summary(page) for page in pages if site.kiosk.shows(page.id)]
    return json_answer({"pages": shown})


@routes.post("/api/pages/new")
async def new_page(request: web.Request) -> web.Response:
    site = site_of(request)
    device = (await json_body(request, NewPage)).device or site.whiteboard.name
    if site.kiosk.enabled:
        await site.kiosk.next_visitor()
    elif device in site.daemon.captures:
        await site.daemon.captures[device].end_page()
    else:
        raise RefusalError(404, f"there is no device {device!r}")
    return json_answer({})


@routes.get("/api/pages/{page}")
async def show_reading(request: web.Request) -> web.Response:
    site = site_of(request)
    page = await site.page(request)
    return json_answer(await site.jobs.run(views.reading_view, site.library, page.id))


@routes.get("/api/pages/{page}/ink")
async def show_ink(request: web.Request) -> web.Response:
    site = site_of(request)
    page = await site.page(request)
    return await asyncio.to_thread(lambda: json_answer(views.ink_view(site.library, page)))


@routes.patch("/api/pages/{page}")
async def rename_page(request: web.Request) -> web.Response:
    site = owners_site(request)
    page, wanted = await site.page(request), await json_body(request, NewName)
    await asyncio.to_thread(site.library.rename_page, page.id, wanted.name)
    return json_answer(views.page_summary(await site.page(request)))


@routes.patch("/api/notebooks/{notebook}")
async def rename_notebook(request: web.Request) -> web.Response:
    library, wanted = owners_site(request).library, await json_body(request, NewName)
    await asyncio.to_thread(library.rename_notebook, request.match_info["notebook"], wanted.name)
    return json_answer({})


@routes.post("/api/pages/{page}/fixes")
async def add_fix(request: web.Request) -> web.Response:
    site = site_of(request)
    page, change = await site.page(request), await json_body(request, Change)
    site.kiosk.stir()
    if isinstance(change, Erased):
        number = await asyncio.to_thread(site.library.erase, page.id, change.strokes)
    else:
        number = await site.jobs.run(site.library.fix, page.id, change)
    return json_answer({"number": number}, 201)


@routes.delete(r"/api/pages/{page}/fixes/{number:[0-9]{1,18}}")
async def undo_fix(request: web.Request) -> web.Response:
    site = site_of(request)
    page, number = await site.page(request), int(request.match_info["number"])
    if number not in (await asyncio.to_thread(site.library.journal.contents, page.id)).changes:
        raise UnknownPageError(f"{page.title} has no fix {number} to undo")
    return json_answer({"fix": await site.jobs.run(site.library.undo, page.id, number)})


@routes.get("/api/search")
async def search(request: web.Request) -> web.Response:
    library, words = owners_site(request).library, request.query.get("q", "")
    if len(words) > limits.QUERY_CHARACTERS:
        raise RefusalError(400, f"over the limit of {limits.QUERY_CHARACTERS} characters in `q`")

    def hits() -> list[views.Json]:
        return [
            msgspec.structs.asdict(hit)
            | {"page": views.page_summary(library.journal.info(hit.page))}
            for hit in library.catalogue.search(words)
        ]

    return json_answer({"hits": await asyncio.to_thread(hits)})
