"""Read a page: obey its marks, lay it out, read each line, and apply the user's fixes."""

import logging
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from inkd.document import model
from inkd.ink import Box, Page
from inkd.layout.lines import Line, find_lines, line_of
from inkd.marks import Proofread, Proofreader
from inkd.reading.assembly import Assembler, Spans, print_scale
from inkd.reading.blocks import Group, gather
from inkd.reading.capitals import with_capitals
from inkd.reading.context import in_context
from inkd.reading.fixes import Fix, MarkFix, MessageFix
from inkd.reading.fixing import TypedTokens
from inkd.reading.mixed import read_mixed
from inkd.reading.own_symbols import OwnSymbols
from inkd.reading.readers import Readers, describe
from inkd.reading.result import Kind, Reading
from inkd.reading.runs import ReadLine, ReadRow, Run
from inkd.reading.settings import ReadingSettings
from inkd.symbols.personal import PersonalModel
from inkd.tokens import Message

log = logging.getLogger(__name__)

REMEMBERED_PAGES = 3


class PageReader:
    """Keeps what it has read, so that a new stroke costs only the lines that it touches.

    `personal` and `loosened` may change in place between calls. Use it from one thread at a time.
    """

    def __init__(
        self,
        settings: ReadingSettings | None = None,
        personal: PersonalModel | None = None,
        loosened: Mapping[str, int] = {},
    ) -> None:
        self.settings = settings or ReadingSettings()
        self._personal, self._loosened = personal, loosened
        self._readers = Readers(self.settings, personal)
        self._own_symbols = OwnSymbols(personal)
        self._proofreaders: OrderedDict[tuple[str, int], Proofreader] = OrderedDict()
        self._spans: Spans = {}

    def read(self, page: Page, fixes: Sequence[Fix] = (), kind: Kind = "auto") -> Reading:
        faults: list[str] = []
        proofread = Proofread(page)
        if self.settings.marks and kind != "symbol" and page.strokes:
            undone = {fix.mark for fix in fixes if isinstance(fix, MarkFix)}
            try:
                proofread = self._proofreader(page).proofread(page, undone)
                if own := self._own_symbols.among(proofread.marks, page):
                    proofread = self._proofreader(page).proofread(page, undone | own)
            except Exception as error:
                log.debug("proofreading failed", exc_info=True)
                self._proofreaders.clear()
                faults.append(f"proofreading marks: {describe(error)}")

        def messages_of(run: Run) -> list[Message]:
            try:
                return self._readers.messages(run, self._loosened)
            except Exception as error:
                log.debug("the grammar failed", exc_info=True)
                faults.append(f"checking a formula: {describe(error)}")
                return []

        rows = self._rows(proofread.corrected, fixes, kind)
        typed = TypedTokens(fixes)
        assembler = Assembler(messages_of, print_scale(rows), self._spans)
        groups = gather(rows)
        lines = with_capitals([line for group in groups for line in group.lines], self._readers)
        fixed = (replace(line, runs=tuple(map(typed.apply, line.runs))) for line in lines)
        for group in groups:
            group.lines = list(islice(fixed, len(group.lines)))
        blocks = tuple(map(assembler.block, groups))
        self._spans = assembler.spans
        document = model.Document(
            page=page.id,
            language=self.settings.language,
            blocks=blocks,
            messages=_unanswered(assembler.messages, fixes),
            marks=tuple(
                model.Mark(
                    m.id, m.kind, m.strokes, m.target, round(float(m.confidence), 4), m.state
                )
                for m in proofread.marks
            ),
        )
        faults += assembler.faults
        return Reading(page, proofread.corrected, proofread.marks, document, kind, tuple(faults))

    def _rows(self, page: Page, fixes: Sequence[Fix], kind: Kind) -> list[ReadRow]:
        if not page.strokes:
            return []
        if kind == "auto":
            mixed = read_mixed(page.strokes, fixes, self._readers, self.settings)
            return in_context(mixed, self._readers)
        ink = [stroke.points for stroke in page.strokes]
        places = find_lines(ink) if kind == "text" else [line_of(ink, range(len(ink)))]
        readers = self._readers
        read = {"text": readers.prose_alone, "math": readers.math, "symbol": readers.symbol}[kind]
        rows = []
        for place in places:
            strokes = tuple(page.strokes[index] for index in place.indices)
            rows.append(ReadRow(place, [ReadLine(place, strokes, (read(strokes),))]))
        return rows

    def _proofreader(self, page: Page) -> Proofreader:
        revision = self._personal.revision if self._personal is not None else 0
        key = page.id or page.strokes[0].id, revision
        proofreader = self._proofreaders.pop(key, None)
        self._proofreaders[key] = proofreader or Proofreader(
            self._readers.text_line, self._readers.formula
        )
        while len(self._proofreaders) > REMEMBERED_PAGES:
            self._proofreaders.popitem(last=False)
        return self._proofreaders[key]


def unread(page: Page, reason: str) -> Reading:
    """A reading that shows all the ink as one picture, for a page that could not be read."""
    assembler, strokes, blocks = Assembler(lambda _: (), 1.0, {}), tuple(page.strokes), []
    if strokes:
        box = Box.around(stroke.points for stroke in strokes)
        place = Line(tuple(range(len(strokes))), box, box.bottom, 0.0, box.height)
        line = ReadLine(place, strokes, (Run("unread", strokes, reason=reason),))
        blocks.append(assembler.block(Group("unread", [line])))
    document = model.Document(
        page=page.id, blocks=tuple(blocks), messages=tuple(assembler.messages)
    )
    return Reading(page, page, (), document, faults=(reason,))


def _unanswered(
    messages: Sequence[model.Message], fixes: Sequence[Fix]
) -> tuple[model.Message, ...]:
    """Further writing may add ink to a message, so one shared stroke identifies it."""
    answered = {
        (fix.rule, stroke) for fix in fixes if isinstance(fix, MessageFix) for stroke in fix.strokes
    }
    return tuple(
        message
        for message in messages
        if answered.isdisjoint((message.rule, stroke) for stroke in message.strokes)
    )
