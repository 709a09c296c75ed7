"""What the writers share."""

import re
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

import msgspec

from inkd.formats.common.numbers import Values
from inkd.ink import Page, Stroke

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_Rendering = TypeVar("_Rendering")


def escaped(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


def attributes(values: dict[str, str | None]) -> str:
    """Those that have a value, each after a space."""
    return "".join(
        f' {name}="{escaped(text)}"' for name, text in values.items() if text is not None
    )


def page_facts(page: Page) -> dict[str, str | None]:
    width, height = (repr(float(side)) for side in page.size) if page.size else (None, None)
    return {"page": page.id, "address": page.address, "width": width, "height": height}


def spelled(values: Values) -> str:
    """The shortest digits that read back exactly: spaces between numbers, commas between rows."""
    # A JSON encoder finds those digits several times faster than repr does.
    text = msgspec.json.encode(values.tolist()).decode()
    return text.strip("[]").replace(",", " ").replace("] [", ",")


def once_a_stroke(render: Callable[[Stroke], _Rendering]) -> Callable[[Stroke], _Rendering]:
    """Keep a rendering while its stroke lives, since a page is rewritten after every stroke."""
    kept: WeakKeyDictionary[Stroke, _Rendering] = WeakKeyDictionary()

    def rendering(stroke: Stroke) -> _Rendering:
        if (found := kept.get(stroke)) is None:
            found = kept[stroke] = render(stroke)
        return found

    return rendering
