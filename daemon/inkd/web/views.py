"""Pages, ink and readings as the API gives them. All of these may block."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from inkd.document import Document, latex_body
from inkd.document.model import Math
from inkd.ink import Points, Stroke
from inkd.math.typed import typed_mathml
from inkd.service.library import DEVICE, Library
from inkd.store.journal import PageInfo

Json: TypeAlias = dict[str, Any]

DECIMALS = 3


def page_summary(page: PageInfo) -> Json:
    device = page.source.removeprefix(DEVICE) if page.source.startswith(DEVICE) else None
    return {"id": page.id, "notebook": page.notebook, "name": page.name, "device": device}


def points_view(points: Points) -> object:
    return points.round(DECIMALS).tolist()


def strokes_view(strokes: Iterable[Stroke]) -> list[Json]:
    return [
        {
            "id": stroke.id,
            "start": stroke.start and round(stroke.start.timestamp() * 1000),
            "points": points_view(stroke.points),
            "pressure": None if stroke.pressure is None else stroke.pressure.round(2).tolist(),
        }
        for stroke in strokes
    ]


def ink_view(library: Library, page: PageInfo) -> Json:
    """It does not wait for the readers."""
    strokes = library.journal.contents(page.id).page.strokes
    return page_summary(page) | {"strokes": strokes_view(strokes)}


def reading_view(library: Library, page: str) -> Json:
    reading = library.read(page)
    written = {stroke.id: stroke.shape_digest for stroke in reading.page.strokes}
    corrected = reading.corrected.strokes
    changes = library.journal.contents(page).changes
    return page_summary(library.journal.info(page)) | {
        "latex": latex_body(reading.document),
        "document": reading.document,
        "symbols": _symbols(reading.document),
        "written": list(written),
        "corrected": [stroke.id for stroke in corrected],
        "moved": strokes_view(one for one in corrected if written.get(one.id) != one.shape_digest),
        "fixes": [{"number": number, "fix": change} for number, change in changes.items()],
        "faults": reading.faults,
    }


def _symbols(document: Document) -> dict[str, str]:
    """The MathML of every symbol that the page's formulas have or might have."""
    labels = {
        label
        for _, span, token in document.tokens()
        if isinstance(span, Math)
        for label in (token.text, *(other.text for other in token.alternatives))
    }
    return {label: mathml for label in sorted(labels) if (mathml := typed_mathml(label))}
