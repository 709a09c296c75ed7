"""XML as a tree without namespaces, since programs disagree on them, and without entities."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from inkd.formats.common import limits
from inkd.formats.common.faults import CutShortError, FormatError

_ENDS_EARLY = (
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_PARTIAL_CHAR,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)


def parse_xml(utf8: bytes) -> Element:
    limits.ELEMENTS.check(utf8.count(b"<") - utf8.count(b"</"))
    limits.ATTRIBUTES.check(utf8.count(b"="))
    _check_tag_lengths(utf8)
    builder = TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.NESTING.check(depth)
        if ":" in "".join(attributes):
            for name in [name for name in attributes if ":" in name]:
                value = attributes.pop(name)
                if not name.startswith("xmlns:"):
                    attributes.setdefault(name.rpartition(":")[2], value)
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise FormatError("it declares XML entities, which are refused as unsafe")

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.specified_attributes = True  # Defaults from a DTD would multiply as entities do.
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(utf8, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in _ENDS_EARLY or b">" not in utf8:
            raise CutShortError(f"its XML breaks off at line {error.lineno}") from None
        raise FormatError(f"broken XML at line {error.lineno}: {cause}") from None
    return builder.close()


def _check_tag_lengths(utf8: bytes) -> None:
    """Before version 2.6, expat takes time by the square of a tag's length."""
    for at in range(0, len(utf8), limits.TAG_BYTES.most)[1:]:
        opened = utf8.rfind(b"<", 0, at)
        closed = utf8.find(b">", opened)
        limits.TAG_BYTES.check((closed if closed >= 0 else len(utf8)) - opened)
