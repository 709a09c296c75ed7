"""The files that a reading becomes."""

from collections.abc import Sequence
from typing import get_args

from inkd import document
from inkd.document.escaping import escape_latex
from inkd.document.model import Math
from inkd.errors import InkdError
from inkd.formats import inkml, stroke_xml, svg
from inkd.reading.result import Format, Reading

FORMATS: tuple[str, ...] = get_args(Format)


def render(reading: Reading, format: str, preamble: str | None = None) -> dict[str, str]:
    """The text of each file of a format, by the suffix that follows the page's name."""
    match format:
        case "xml":
            return {
                ".original.xml": stroke_xml.write(reading.page),
                ".corrected.xml": stroke_xml.write(reading.corrected),
            }
        case "svg":
            text = svg.write(reading.corrected)
        case "inkml":
            text = inkml.write(reading.corrected)
        case "json":
            text = document.to_json(reading.document)
        case "mathml":
            text = document.to_mathml(reading.document)
        case "tex" if reading.kind == "auto":
            text = document.to_latex(reading.document, preamble)
        case "tex" if reading.kind == "text":
            text = "".join(f"{escape_latex(line)}\n" for line in _prose(reading))
        case "txt" if reading.kind == "text":
            text = "".join(f"{line}\n" for line in _prose(reading))
        case "tex" | "txt" if reading.kind != "auto":
            spans = (span for line in reading.document.lines() for span in line.spans)
            text = "".join(f"{span.latex}\n" for span in spans if isinstance(span, Math))
        case "txt":
            text = document.to_text(reading.document)
        case "md":
            text = document.to_markdown(reading.document)
        case _:
            raise InkdError(f"there is no format {format!r}; choose from {', '.join(FORMATS)}")
    return {f".{format}": text}


def render_file(
    readings: Sequence[Reading], format: str, preamble: str | None = None
) -> dict[str, str]:
    """The same for all pages of a file: tex, md and txt run on, the rest is a file a page."""
    if len(readings) > 1 and format == "tex" and readings[0].kind == "auto":
        bodies = [document.latex_body(reading.document) for reading in readings]
        return {".tex": document.notebook_latex(None, bodies, preamble)}
    pages = [render(reading, format, preamble) for reading in readings]
    if format in ("tex", "md", "txt"):
        return {f".{format}": "\n".join(page[f".{format}"] for page in pages)}
    return {
        f".p{number}{suffix}" if number > 1 else suffix: text
        for number, page in enumerate(pages, 1)
        for suffix, text in page.items()
    }


def _prose(reading: Reading) -> list[str]:
    return [line.text for line in reading.document.lines() if line.tokens]
