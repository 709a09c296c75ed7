"""The `[reading]` table of the settings file."""

from pathlib import Path
from typing import Literal

import msgspec

from inkd.errors import InkdError


class ReadingSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    language: Literal["en", "es"] = "en"
    words: str | None = None
    """A file of the user's own words."""
    engine: str | None = None
    """A symbol engine, or one of the papers' formula readers. None is whatever reads best."""
    marks: bool = True
    """Obey proofreading marks."""
    tags: bool = True
    """Obey written tags such as `<s` and `>s`."""
    gestures: bool = True
    """Obey the corners that begin and end a formula."""
    preamble: str | None = None
    """A file that replaces all LaTeX before `\\begin{document}`."""

    def own_words(self) -> list[str]:
        lines = _text_of(self.words, "word list").splitlines() if self.words else []
        return [word for line in lines if not line.startswith("#") for word in line.split()]

    def own_preamble(self) -> str | None:
        if not self.preamble:
            return None
        preamble = _text_of(self.preamble, "preamble").partition(r"\begin{document}")[0]
        if r"\documentclass" not in preamble:
            raise InkdError(f"{self.preamble}: a preamble needs a \\documentclass line")
        return preamble


def _text_of(name: str, purpose: str) -> str:
    try:
        return Path(name).expanduser().read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InkdError(f"{name}: cannot read the {purpose}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InkdError(f"{name}: the {purpose} must be saved as UTF-8") from error
