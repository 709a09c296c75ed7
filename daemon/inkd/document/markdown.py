"""Write a document as Markdown, with formulas between dollar signs and drawings as SVG."""

import re
from collections.abc import Sequence

from inkd.document.joining import items, join_spans
from inkd.document.latex import citation_keys
from inkd.document.model import Block, Citation, Document, Ink, Line, Math, Prose, Span

SPECIAL = re.compile(r"[\\`*_\[\]<>$&#|~]")
LIKE_A_BLOCK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))")
WIDEST_PICTURE_MM = 160.0


def to_markdown(document: Document) -> str:
    return "\n".join(f"{_block(block)}\n" for block in document.blocks)


def _block(block: Block) -> str:
    match block.kind:
        case "heading":
            return f"# {_lines(block.lines, ' ')}"
        case "list":
            return "\n".join(_item(item, block.numbered) for item in items(block.lines))
        case "formula":
            return "\n\n".join(
                f"$${span.latex}$$" if isinstance(span, Math) else _span(span)
                for line in block.lines
                for span in line.spans
            )
        case _:
            return _lines(block.lines, "\n")


def _item(lines: Sequence[Line], numbered: bool) -> str:
    marker = (lines[0].marker or "1.") if numbered else "-"
    if numbered and not re.fullmatch(r"\d+[.)]", marker):
        return f"- {marker} " + _lines(lines, "\n  ")
    return f"{marker} " + _lines(lines, "\n" + " " * (len(marker) + 1))


def _lines(lines: Sequence[Line], separator: str) -> str:
    texts = filter(None, (join_spans(line.spans, _span) for line in lines))
    return separator.join(LIKE_A_BLOCK.sub(r"\1\\", text) for text in texts)


def _span(span: Span) -> str:
    match span:
        case Prose():
            text = SPECIAL.sub(r"\\\g<0>", " ".join(span.text.split()))
            return f"*{text}*" if span.underlined and text else text
        case Math():
            return f"${span.latex}$" if span.latex else ""
        case Citation():
            return "[" + "; ".join(f"@{key}" for key in citation_keys(span).split(",")) + "]"
        case Ink():
            return _picture(span)


def _picture(ink: Ink) -> str:
    scale = ink.scale_within(WIDEST_PICTURE_MM, WIDEST_PICTURE_MM)
    width, height = ink.box.width * scale + 2, ink.box.height * scale + 2
    outline = "".join(
        "M"
        + " ".join(
            f"{(x - ink.box.left) * scale:.2f},{(y - ink.box.top) * scale:.2f}" for x, y in path
        )
        + "h0"
        for path in ink.paths
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{ink.text[1:-1]}" '
        f'width="{width:.1f}mm" height="{height:.1f}mm" viewBox="-1 -1 {width:.1f} {height:.1f}">'
        f'<path d="{outline}" fill="none" stroke="currentColor" stroke-width="0.3" '
        'stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
