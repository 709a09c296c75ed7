"""Reading a line of prose: a small network for the ink, and language knowledge on top."""

from inkd.text.line import Letter, TextLine
from inkd.text.reader import Decoder, TextReader

__all__ = ["Decoder", "Letter", "TextLine", "TextReader"]
