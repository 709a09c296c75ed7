"""The document: blocks of lines of spans of tokens. Its fields are the JSON format.

Ink is named by stroke id. Lengths are millimetres on the corrected page, y downward.
"""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import msgspec

from inkd.errors import InkdError
from inkd.ink import Box
from inkd.tokens import Alternative

VERSION = 1

BlockKind: TypeAlias = Literal["heading", "paragraph", "list", "formula", "drawing", "unread"]
Polyline: TypeAlias = tuple[tuple[float, float], ...]


class Token(msgspec.Struct, frozen=True):
    """A word of prose, or a symbol of a formula as LaTeX."""

    number: int
    """Counts from 1 through the page, in reading order."""
    text: str
    strokes: tuple[str, ...]
    confidence: float
    doubtful: bool = False
    alternatives: tuple[Alternative, ...] = ()
    fixed: bool = False
    """The user typed this text."""


class Prose(msgspec.Struct, frozen=True, tag_field="kind", tag="text"):
    tokens: tuple[Token, ...]
    underlined: bool = False
    boxed: bool = False

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens if token.text)


class Citation(msgspec.Struct, frozen=True, tag_field="kind", tag="citation"):
    tokens: tuple[Token, ...]

    @property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)


class Math(msgspec.Struct, frozen=True, tag_field="kind", tag="math"):
    """A formula. In `mathml`, `data-token` is a position in this span's `tokens`."""

    tokens: tuple[Token, ...]
    latex: str
    mathml: str
    confidence: float
    underlined: bool = False
    boxed: bool = False

    @property
    def text(self) -> str:
        return self.latex


class Ink(msgspec.Struct, frozen=True, tag_field="kind", tag="ink"):
    """Strokes that are shown as they were drawn."""

    strokes: tuple[str, ...]
    box: Box
    paths: tuple[Polyline, ...]
    scale: float = 1.0
    """The factor that brings the page's handwriting to the size of print."""
    reason: str | None = None
    """Why writing was left unread. A drawing has none."""

    def scale_within(self, width: float, height: float) -> float:
        return 1 / max(1 / self.scale, self.box.width / width, self.box.height / height)

    @property
    def tokens(self) -> tuple[Token, ...]:
        return ()

    @property
    def text(self) -> str:
        return "[unread ink]" if self.reason else "[drawing]"


Span: TypeAlias = Prose | Citation | Math | Ink


class Line(msgspec.Struct, frozen=True):
    number: int
    """Counts from 1 through the page, in reading order."""
    spans: tuple[Span, ...]
    strokes: tuple[str, ...]
    """All of its ink, with any bullet, underline or tag."""
    box: Box
    marker: str | None = None
    """The bullet or the number with which this line begins an item of a list."""

    @property
    def tokens(self) -> tuple[Token, ...]:
        return tuple(token for span in self.spans for token in span.tokens)

    @property
    def text(self) -> str:
        """Words as they are and formulas as bare LaTeX, which suits a search index."""
        return " ".join(span.text for span in self.spans)


class Block(msgspec.Struct, frozen=True):
    kind: BlockKind
    lines: tuple[Line, ...]
    numbered: bool = False
    framed: bool = False


class Message(msgspec.Struct, frozen=True):
    """A remark on the reading of a line."""

    rule: str
    severity: Literal["warning", "error"]
    text: str
    strokes: tuple[str, ...]
    line: int


class Mark(msgspec.Struct, frozen=True):
    """A proofreading mark. Its strokes and its target are those of the page as written."""

    id: str
    kind: str
    strokes: tuple[str, ...]
    target: tuple[str, ...]
    confidence: float
    state: str


class Document(msgspec.Struct, frozen=True, kw_only=True):
    version: int = VERSION
    page: str | None = None
    language: str = "en"
    blocks: tuple[Block, ...] = ()
    messages: tuple[Message, ...] = ()
    marks: tuple[Mark, ...] = ()

    def lines(self) -> Iterator[Line]:
        return (line for block in self.blocks for line in block.lines)

    def tokens(self) -> Iterator[tuple[Line, Span, Token]]:
        """Every token in reading order, with the line and the span that hold it."""
        for line in self.lines():
            for span in line.spans:
                yield from ((line, span, token) for token in span.tokens)

    def formulas(self) -> Iterator[Math]:
        return (span for line in self.lines() for span in line.spans if isinstance(span, Math))


def to_json(document: Document) -> str:
    return msgspec.json.encode(document).decode() + "\n"


def from_json(text: str | bytes) -> Document:
    try:
        document = msgspec.json.decode(text, type=Document)
    except msgspec.DecodeError as error:
        raise InkdError(f"not a document of inkd: {error}") from error
    if document.version > VERSION:
        raise InkdError(f"the document has version {document.version}; this inkd reads {VERSION}")
    return document
