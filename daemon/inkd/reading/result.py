"""What the pipeline returns."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from inkd.document import Document
from inkd.ink import Page
from inkd.marks import Mark

Kind: TypeAlias = Literal["auto", "math", "text", "symbol"]
Format: TypeAlias = Literal["tex", "md", "txt", "json", "svg", "inkml", "mathml", "xml"]


@dataclass(frozen=True)
class Reading:
    page: Page
    """As it was written."""
    corrected: Page
    """As if written cleanly. The document's stroke ids and boxes refer to this one."""
    marks: tuple[Mark, ...]
    document: Document
    kind: Kind = "auto"
    faults: tuple[str, ...] = ()
    """What went wrong in a reader. The ink concerned is in the document, unread."""
