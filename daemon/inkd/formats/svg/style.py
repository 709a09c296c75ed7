"""The few style properties that tell ink from the rest of a drawing."""

import re
from typing import TypeAlias
from xml.etree.ElementTree import Element

Style: TypeAlias = dict[str, str]

_INHERITED = ("stroke", "fill", "color", "stroke-width", "stroke-opacity", "visibility")
_PROPERTIES = frozenset((*_INHERITED, "display", "opacity", "transform"))
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_COMBINATOR = re.compile(r"[\s>+~]+")


class Stylesheet:
    """Rules by tag, class and id. Of `g.notes > path`, only the last part is matched."""

    def __init__(self, root: Element) -> None:
        self._rules: dict[str, Style] = {}
        for sheet in root.iter("style"):
            for rule in _COMMENT.sub("", sheet.text or "").split("}"):
                selectors, _, body = rule.rpartition("{")
                declared = _declarations(body)
                for selector in selectors.split(",") if declared else ():
                    subject = _COMBINATOR.split(selector.strip())[-1]
                    self._rules.setdefault(subject, {}).update(declared)

    def style(self, element: Element, parent: Style) -> Style:
        own = {name: text.strip() for name, text in element.items() if name in _PROPERTIES}
        if self._rules:
            classes = [f".{name}" for name in element.get("class", "").split()]
            tagged = [element.tag + name for name in classes]
            for selector in ("*", element.tag, *classes, *tagged, f"#{element.get('id')}"):
                own |= self._rules.get(selector, {})
        own |= _declarations(element.get("style", ""))
        inherited = {name: parent[name] for name in _INHERITED if name in parent}
        return inherited | {name: text for name, text in own.items() if text != "inherit"}


def _declarations(text: str) -> Style:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {
        name.strip(): value.replace("!important", "").strip()
        for name, _, value in pairs
        if name.strip() in _PROPERTIES
    }


def paint(style: Style, name: str, default: str) -> str | None:
    """The colour of the stroke or the fill, in lower case and without spaces, if there is one."""
    colour = style.get(name, default).lower()
    if colour == "currentcolor":
        colour = style.get("color", "black").lower()
    return None if colour in ("none", "transparent") else colour.replace(" ", "")
