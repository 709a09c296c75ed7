"""The readers of prose, formulas and symbols, behind one bounded cache."""

import hashlib
import logging
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar, cast

from inkd.errors import InkdError
from inkd.ink import Points, Stroke
from inkd.math import Formula, MathReader, check
from inkd.reading.runs import Run
from inkd.reading.settings import ReadingSettings
from inkd.symbols import DEFAULT_ENGINE, ENGINES, SymbolEngine, load_engine
from inkd.symbols.personal import PersonalModel
from inkd.text import TextLine, TextReader
from inkd.tokens import Message, Token

log = logging.getLogger(__name__)
Result = TypeVar("Result")

FORMULA_ENGINES = ("markov", "grammar")
CACHED_STROKES = 60_000
"""A result's size goes with its number of strokes. This is some twenty full pages."""
MOST_ALTERNATIVES = 9


class Readers:
    """Each result depends on the points alone, so a cached one equals a fresh one."""

    def __init__(self, settings: ReadingSettings, personal: PersonalModel | None) -> None:
        self._settings, self._personal = settings, personal
        self._words = settings.own_words()
        self._formula_engine, self._symbol_engine = _engine_names(settings.engine)
        self._results: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._cached_strokes = 0

    def text(self, strokes: Sequence[Stroke]) -> Run:
        def read(ink: Sequence[Points]) -> Run:
            line = self.text_line(ink)
            return Run("text", tuple(strokes), tuple(line.tokens), line.confidence)

        return _or_unread(read, strokes)

    def math(self, strokes: Sequence[Stroke], seen: Mapping[str, int] = {}) -> Run:
        def read(ink: Sequence[Points]) -> Run:
            formula = self.formula(ink, seen)
            return Run("math", tuple(strokes), formula.tokens, formula.confidence, formula)

        return _or_unread(read, strokes)

    def symbol(self, strokes: Sequence[Stroke]) -> Run:
        def read(ink: Sequence[Points]) -> Run:
            votes = self._symbols.classify(ink)
            if self._personal:
                votes = self._personal.advise(ink, votes)
            if not votes:
                raise InkdError("the engine knows no symbol like it")
            best, others = votes[0], tuple(votes[1 : MOST_ALTERNATIVES + 1])
            token = Token(best.text, tuple(range(len(ink))), best.confidence, others)
            return Run("math", tuple(strokes), (token,), best.confidence)

        return _or_unread(read, strokes)

    def text_line(self, ink: Sequence[Points]) -> TextLine:
        return self._cached("text", ink, lambda: self._prose.read(ink))

    def formula(self, ink: Sequence[Points], seen: Mapping[str, int] = {}) -> Formula:
        context = ("math", *sorted(seen.items()))
        return self._cached(context, ink, lambda: self._formulas.read(ink, seen))

    def messages(self, run: Run, loosened: Mapping[str, int]) -> list[Message]:
        if (formula := run.formula) is None:
            return []
        context = ("check", formula.tokens, *sorted(loosened.items()))
        return self._cached(context, run.ink, lambda: check(formula, run.ink, loosened))

    @cached_property
    def _prose(self) -> TextReader:
        return TextReader(self._settings.language, self._words, self._personal)

    @cached_property
    def _formulas(self) -> MathReader:
        if self._formula_engine is None:
            return MathReader(self._personal)
        from inkd.math.classic import load_reader

        return cast(MathReader, load_reader(self._formula_engine))

    @cached_property
    def _symbols(self) -> SymbolEngine:
        return load_engine(self._symbol_engine)

    def _cached(self, task: Hashable, ink: Sequence[Points], work: Callable[[], Result]) -> Result:
        digest = hashlib.blake2b(b"|".join(points.tobytes() for points in ink), digest_size=16)
        key = task, digest.digest(), self._personal.revision if self._personal is not None else 0
        if key in self._results:
            self._results.move_to_end(key)
            return cast(Result, self._results[key][0])
        result = work()
        self._results[key] = result, len(ink) + 1
        self._cached_strokes += len(ink) + 1
        while self._cached_strokes > CACHED_STROKES:
            self._cached_strokes -= self._results.popitem(last=False)[1][1]
        return result


def _or_unread(read: Callable[[Sequence[Points]], Run], strokes: Sequence[Stroke]) -> Run:
    """Whatever a reader does, the ink stays in the document and the other lines are read."""
    try:
        run = read([stroke.points for stroke in strokes])
    except InkdError as error:
        return Run("unread", tuple(strokes), reason=str(error))
    except Exception as error:
        log.debug("a reader failed", exc_info=True)
        return Run("unread", tuple(strokes), reason=describe(error), fault=True)
    return run if run.tokens else Run("unread", tuple(strokes), reason="nothing legible")


def describe(error: Exception) -> str:
    return f"the reader failed ({type(error).__name__}: {error})"


def _engine_names(engine: str | None) -> tuple[str | None, str]:
    """The formula reader and the symbol engine that a setting such as `markov:dtw` names."""
    if engine is None:
        return None, DEFAULT_ENGINE
    reader, _, symbols = engine.partition(":")
    if reader in FORMULA_ENGINES and (symbols in ENGINES or not symbols):
        return engine, symbols or DEFAULT_ENGINE
    if engine in ENGINES:
        return None, engine
    names = ", ".join([*ENGINES, *FORMULA_ENGINES])
    raise InkdError(f"there is no engine {engine!r}; choose from {names}, or as in markov:dtw")
