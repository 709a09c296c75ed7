"""Ink files: a reader for each format, chosen by content, and writers for three of them."""

from inkd.formats import inkml, stroke_xml, svg
from inkd.formats.common.collector import InkFile
from inkd.formats.opening import IncompleteFileError, parse_pages, read_pages

__all__ = [
    "IncompleteFileError",
    "InkFile",
    "inkml",
    "parse_pages",
    "read_pages",
    "stroke_xml",
    "svg",
]
