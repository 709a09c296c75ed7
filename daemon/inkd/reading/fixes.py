"""What a user says about a reading. Fixes are journalled, so their fields are a stored format.

A fix names ink by stroke id, which is why it survives further writing. Later fixes win.
"""

from typing import Literal, TypeAlias

import msgspec


class TokenFix(msgspec.Struct, frozen=True, tag="token"):
    """These strokes read `text`: a word of prose, or LaTeX inside a formula."""

    strokes: tuple[str, ...]
    text: str


class KindFix(msgspec.Struct, frozen=True, tag="kind"):
    """These strokes are prose, a formula or a drawing."""

    strokes: tuple[str, ...]
    kind: Literal["text", "math", "drawing"]


class MarkFix(msgspec.Struct, frozen=True, tag="mark"):
    """This proofreading mark has no effect."""

    mark: str


class MessageFix(msgspec.Struct, frozen=True, tag="message"):
    """This grammar message was seen, and is shown no more."""

    rule: str
    strokes: tuple[str, ...]
    verdict: Literal["accepted", "declined"]


Fix: TypeAlias = TokenFix | KindFix | MarkFix | MessageFix
