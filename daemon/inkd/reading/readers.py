"""The readers of prose, formulas and symbols, behind one bounded cache."""

import hashlib
import logging
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

from inkd.errors import InkdError
from inkd.ink import Points, Stroke
from inkd.layout.baseline import levelled
from inkd.math import Formula, MathReader, check
from inkd.math.grammar import load_rules
from inkd.reading.runs import Run
from inkd.reading.settings import ReadingSettings
from inkd.symbols import DEFAULT_ENGINE, SymbolEngine, load_engine
from inkd.symbols.personal import PersonalModel
from inkd.text import TextLine, TextReader
from inkd.text.lexicon import Lexicon, load_lexicon
from inkd.tokens import Message, Token

log = logging.getLogger(__name__)
Result = TypeVar("Result")

CACHED_STROKES = 16_000
"""A result's size goes with its number of strokes. This is some five full pages."""
CACHED_LINES = 128
MOST_ALTERNATIVES = 9
WELL_READ = 0.8


class Readers:
    """Each result depends on the points alone, so a cached one equals a fresh one."""

    def __init__(self, settings: ReadingSettings, personal: PersonalModel | None) -> None:
        self._settings, self._personal = settings, personal
        self._words = settings.own_words()
        self._rules = load_rules(Path(settings.grammar).expanduser() if settings.grammar else None)
        self._results: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._cached_strokes = 0
        self._lines: OrderedDict[Hashable, list[Run]] = OrderedDict()
        if settings.statistics:
            _ = self._prose  # a bad file is the user's to mend now, not a fault of every line

    def text(self, strokes: Sequence[Stroke], moved: Sequence[Points] = ()) -> Run:
        """`moved` is read in the place of the strokes' own points."""

        def read(ink: Sequence[Points]) -> Run:
            line = self.text_line(moved or ink)
            if line.confidence < WELL_READ and (level := levelled(ink)):
                line = max(line, self.text_line(level), key=lambda one: one.confidence)
            return Run("text", tuple(strokes), tuple(line.tokens), line.confidence)

        return _or_unread(read, strokes)

    def prose_alone(self, strokes: Sequence[Stroke]) -> Run:
        """Ink that is known to be prose goes through the symbol engine, if the user chose one."""

        def read(ink: Sequence[Points]) -> Run:
            line = self._cached("letters", ink, lambda: self._letters.read(ink))
            return Run("text", tuple(strokes), line.tokens, line.confidence)

        return _or_unread(read, strokes) if self._settings.symbol_engine else self.text(strokes)

    def math(self, strokes: Sequence[Stroke], seen: Mapping[str, int] = {}) -> Run:
        def read(ink: Sequence[Points]) -> Run:
            formula = self.formula(ink, seen)
            return Run("math", tuple(strokes), formula.tokens, formula.confidence, formula)

        return _or_unread(read, strokes)

    def symbol(self, strokes: Sequence[Stroke]) -> Run:
        def read(ink: Sequence[Points]) -> Run:
            votes = self._symbols.classify(ink)
            if self._personal:
                votes = self._personal.advise(ink, votes, alone=True)
            if not votes:
                raise InkdError("the engine knows no symbol like it")
            best, others = votes[0], tuple(votes[1 : MOST_ALTERNATIVES + 1])
            token = Token(best.text, tuple(range(len(ink))), best.confidence, others)
            return Run("math", tuple(strokes), (token,), best.confidence)

        return _or_unread(read, strokes)

    def symbols_in(self, ink: Sequence[Points]) -> tuple[Token, ...]:
        return self.math([Stroke(points) for points in ink]).tokens

    def opinions(self, ink: Sequence[Points]) -> Iterator[tuple[str, float]]:
        """Each label that either reader considers for this ink as one token."""
        strokes = [Stroke(points) for points in ink]
        for tokens in (self.text(strokes).tokens, self.math(strokes).tokens):
            if len(tokens) == 1:
                yield tokens[0].text, tokens[0].confidence
                yield from ((one.text, one.confidence) for one in tokens[0].alternatives)

    def line(
        self, strokes: Sequence[Stroke], hints: Hashable, read: Callable[[], list[Run]]
    ) -> list[Run]:
        """What `read` makes of a line, which must depend on its strokes and `hints` alone."""
        key = self._key((hints, *[stroke.id for stroke in strokes]), [s.points for s in strokes])
        runs = self._lines.pop(key, None) or read()
        if not any(run.fault for run in runs):
            self._lines[key] = runs
        if len(self._lines) > CACHED_LINES:
            self._lines.popitem(last=False)
        return list(runs)

    @property
    def lexicon(self) -> Lexicon:
        return load_lexicon(self._settings.language)

    def text_line(self, ink: Sequence[Points]) -> TextLine:
        return self._cached("text", ink, lambda: self._prose.read(ink))

    def formula(self, ink: Sequence[Points], seen: Mapping[str, int] = {}) -> Formula:
        context = ("math", *sorted(seen.items()))
        return self._cached(context, ink, lambda: self._formulas.read(ink, seen))

    def messages(self, run: Run, loosened: Mapping[str, int]) -> list[Message]:
        if (formula := run.formula) is None:
            return []
        context = ("check", formula.tokens, *sorted(loosened.items()))
        return self._cached(
            context, run.ink, lambda: check(formula, run.ink, loosened, self._rules)
        )

    @cached_property
    def _prose(self) -> TextReader:
        return self._text_reader(self._settings.decoder != "default")

    @cached_property
    def _letters(self) -> TextReader:
        return self._text_reader(True)

    def _text_reader(self, with_engine: bool) -> TextReader:
        settings = self._settings
        return TextReader(
            settings.language,
            self._words,
            self._personal,
            decoder=settings.decoder,
            statistics=Path(settings.statistics).expanduser() if settings.statistics else None,
            engine=self._symbols if with_engine and settings.symbol_engine else None,
        )

    @cached_property
    def _formulas(self) -> MathReader:
        if (name := self._settings.formula_engine) is None:
            return MathReader(self._personal)
        from inkd.math.classic import load_reader

        return cast(MathReader, load_reader(name))

    @cached_property
    def _symbols(self) -> SymbolEngine:
        return load_engine(self._settings.symbol_engine or DEFAULT_ENGINE)

    def _key(self, task: Hashable, ink: Sequence[Points]) -> Hashable:
        digest = hashlib.blake2b(b"|".join([points.tobytes() for points in ink]), digest_size=16)
        return task, digest.digest(), self._personal.revision if self._personal is not None else 0

    def _cached(self, task: Hashable, ink: Sequence[Points], work: Callable[[], Result]) -> Result:
        key = self._key(task, ink)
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
