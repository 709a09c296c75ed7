"""The interface of a symbol classifier, and the table of those that ship."""

from collections.abc import Sequence
from functools import cache
from pkgutil import resolve_name
from typing import Protocol

from inkd.errors import InkdError
from inkd.ink import Points
from inkd.tokens import Alternative

DEFAULT_ENGINE = "network"

# Named rather than imported, so that an engine costs nothing until it is asked for.
ENGINES = {
    "network": "inkd.symbols.network:NetworkEngine",
    "dtw": "inkd.symbols.dtw:DtwEngine",
    "artmap": "inkd.symbols.artmap:ArtmapEngine",
    "art": "inkd.symbols.art:ArtEngine",
    "hmm": "inkd.symbols.hmm:HmmEngine",
    "fsm": "inkd.symbols.fsm:FsmEngine",
    "primitives": "inkd.symbols.primitives:PrimitivesEngine",
}


class SymbolEngine(Protocol):
    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        """LaTeX labels for the ink of one symbol, best first; none if no ink, or uncertain."""


@cache
def load_engine(name: str = DEFAULT_ENGINE) -> SymbolEngine:
    """The engine of that name with its shipped weights, loaded once."""
    if name not in ENGINES:
        raise InkdError(f"there is no symbol engine {name!r}; choose from {', '.join(ENGINES)}")
    engine: SymbolEngine = resolve_name(ENGINES[name])()
    return engine
