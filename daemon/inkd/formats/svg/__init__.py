"""SVG whose paths are the centre lines of strokes."""

from inkd.formats.svg.reader import read, recognises
from inkd.formats.svg.writer import write

__all__ = ["read", "recognises", "write"]
