"""Take a file of ink: to keep, as the inbox does, or only to read, as `inkd convert` does."""

from pathlib import PureWindowsPath
from typing import Annotated, get_args

import msgspec
import numpy as np
from aiohttp import web

from inkd.document import to_text
from inkd.errors import InkdError
from inkd.formats import InkFile, parse_pages
from inkd.formats.common.limits import STROKES
from inkd.ink import Page, Stroke
from inkd.reading import Kind
from inkd.reading.outputs import render
from inkd.service.library import Library
from inkd.store.names import safe_name
from inkd.web import limits, views
from inkd.web.bodies import file_body, json_answer
from inkd.web.messages import Polyline
from inkd.web.refusal import RefusalError
from inkd.web.site import owners_site, site_of

routes = web.RouteTableDef()


class BareInk(msgspec.Struct):
    strokes: Annotated[list[Polyline], msgspec.Meta(max_length=STROKES.most)]


@routes.post("/api/upload")
async def upload(request: web.Request) -> web.Response:
    site = owners_site(request)
    async with site.jobs.heavy():
        data, given = await file_body(request)
        if not (path := request.query.get("name", given)):
            raise RefusalError(400, "name the file, as in /api/upload?name=notes.inkml")
        name = safe_name(PureWindowsPath(path).name)  # which knows both kinds of slash
        return json_answer(await site.jobs.run(_uploaded, site.library, data, name), 201)


@routes.post("/api/recognise")
async def recognise(request: web.Request) -> web.Response:
    site, kinds = site_of(request), get_args(Kind)
    kind = next((one for one in kinds if one == request.query.get("as", "auto")), None)
    if kind is None:
        raise RefusalError(400, f"`as` is one of {', '.join(kinds)}")
    async with site.jobs.heavy():
        data, _ = await file_body(request)
        return json_answer(await site.jobs.run(_recognised, site.library, data, kind))


def _uploaded(library: Library, data: bytes, name: str) -> views.Json:
    ink = _parsed(data, name)
    pages = [
        views.page_summary(one.page) | {"new_strokes": one.new_strokes, "doubt": one.doubt}
        for one in library.upload(ink.pages, name)
    ]
    return {"pages": pages, "warnings": ink.warnings}


def _recognised(library: Library, data: bytes, kind: Kind) -> views.Json:
    ink = _parsed(data, "the body")
    if len(ink.pages) > limits.RECOGNISED_PAGES:
        raise RefusalError(413, f"over the limit of {limits.RECOGNISED_PAGES} pages; upload it")
    pages, warnings = [], list(ink.warnings)
    for sheet in ink.pages:
        reading = library.recognise(sheet, kind)
        latex = render(reading, "tex", library.preamble)[".tex"].strip()
        text = to_text(reading.document).strip()
        strokes = [stroke.id for stroke in sheet.strokes]
        pages.append(
            {"latex": latex, "text": text, "document": reading.document, "written": strokes}
        )
        warnings += reading.faults
    return {"pages": pages, "warnings": warnings}


def _parsed(data: bytes, name: str) -> InkFile:
    """A file of any format, or the least that a script could send."""
    try:
        bare = msgspec.json.decode(data, type=BareInk) if len(data) <= limits.JSON_BYTES else None
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        bare = None
    if bare is None:
        return parse_pages(data, name)
    if not (bare.strokes and all(bare.strokes)):
        raise InkdError(f"{name}: it needs at least one stroke, and each stroke a point")
    return InkFile([Page([Stroke(np.array(points)) for points in bare.strokes])], [])
