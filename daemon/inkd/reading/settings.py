"""The `[reading]` table of the settings file."""

from pathlib import Path
from typing import Literal

import msgspec

from inkd.errors import InkdError
from inkd.symbols import ENGINES
from inkd.text import Decoder
from inkd.typed_files import read_typed

FORMULA_ENGINES = ("markov", "grammar")
LARGEST_WORD_LIST = 16 << 20


class ReadingSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    language: Literal["en", "es"] = "en"
    words: str | None = None
    """A file of the user's own words."""
    engine: str | None = None
    """A symbol engine, or one of the papers' formula readers. None is whatever reads best."""
    decoder: Decoder = "default"
    """The language knowledge behind prose."""
    statistics: str | None = None
    """A text from which the decoders of the 1995 paper count their statistics."""
    grammar: str | None = None
    """A TOML file of rules that add to the attribute grammar."""
    marks: bool = True
    """Obey proofreading marks."""
    tags: bool = True
    """Obey written tags such as `<s` and `>s`."""
    gestures: bool = True
    """Obey the corners that begin and end a formula."""
    preamble: str | None = None
    """A file that replaces all LaTeX before `\\begin{document}`."""

    def __post_init__(self) -> None:
        if self.symbol_engine not in (None, *ENGINES):
            names = ", ".join([*ENGINES, *FORMULA_ENGINES])
            raise ValueError(f"there is no engine {self.engine!r}: choose from {names}")

    @property
    def formula_engine(self) -> str | None:
        """The whole setting, such as `markov:dtw`, if it names one of the papers' readers."""
        return self.engine if (self.engine or "").partition(":")[0] in FORMULA_ENGINES else None

    @property
    def symbol_engine(self) -> str | None:
        return (
            (self.formula_engine.partition(":")[2] or None) if self.formula_engine else self.engine
        )

    def own_words(self) -> list[str]:
        if not self.words:
            return []
        lines = read_typed(Path(self.words), "word list", LARGEST_WORD_LIST).splitlines()
        return [word for line in lines if not line.startswith("#") for word in line.split()]

    def own_preamble(self) -> str | None:
        if not self.preamble:
            return None
        preamble = read_typed(Path(self.preamble), "preamble").partition(r"\begin{document}")[0]
        if r"\documentclass" not in preamble:
            raise InkdError(f"{self.preamble}: a preamble needs a \\documentclass line")
        return preamble
