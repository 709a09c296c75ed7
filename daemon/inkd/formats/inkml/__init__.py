"""InkML (W3C 2011), as Office, OneNote, smart pens and the research corpora write it."""

from inkd.formats.inkml.reader import read, recognises
from inkd.formats.inkml.writer import write

__all__ = ["read", "recognises", "write"]
