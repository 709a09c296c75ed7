"""The page pipeline: marks, layout and the readers, from a page of ink to its document."""

from inkd.reading.page_reader import PageReader, unread
from inkd.reading.result import Kind, Reading
from inkd.reading.settings import ReadingSettings

__all__ = ["Kind", "PageReader", "Reading", "ReadingSettings", "unread"]
