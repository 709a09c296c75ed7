"""Read a page's strokes in order, and obey those that are marks."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from inkd.ink import Page
from inkd.marks.editor import Editor, kind_of
from inkd.marks.manuscript import Manuscript, Memory
from inkd.marks.mark import Mark, Proofread, State
from inkd.marks.reflow import reflow
from inkd.marks.requests import APPLY, Request, gather
from inkd.marks.rereading import ReadMath, Rereader
from inkd.marks.row import ReadText
from inkd.marks.shape import Shape
from inkd.marks.spotter import Spotter, probability


class Proofreader:
    """Follows one page. What it remembers saves time, and never changes a result.

    With `read_text`, joined-up words are cut at the letters that were read, and short insertions
    are sized by what they say. With either reader, a doubtful stroke that reads well is writing.
    """

    def __init__(
        self, read_text: ReadText | None = None, read_math: ReadMath | None = None
    ) -> None:
        self._read_text = read_text
        self._spotter, self._memory = Spotter(Rereader(read_text, read_math)), Memory()

    def proofread(self, page: Page, undone: Collection[str] = ()) -> Proofread:
        """`undone` are the ids of the marks that are to have no effect."""
        before = len(self._spotter.paper.traces)
        self._memory.turn(keep=self._spotter.follow(page.strokes) == before)
        refused = {index for index, stroke in enumerate(page.strokes) if stroke.id in undone}
        paper = self._spotter.paper
        requests = gather(paper, self._spotter.sightings, refused)
        if not requests:
            return Proofread(page)

        heeded = [r for r in requests if r.odds > APPLY and r.first not in refused]
        cancelled = {request.cancels.first for request in heeded if request.cancels}
        set_aside = [index for request in heeded for index in request.strokes]
        set_aside += [index for r in heeded if r.first not in cancelled for index in r.ink]
        manuscript = Manuscript(page.strokes, paper, set_aside, self._memory, self._read_text)
        editor, marks, hidden = Editor(manuscript), [], set[int]()

        def ids(indices: Iterable[int]) -> tuple[str, ...]:
            return tuple(dict.fromkeys(page.strokes[index].id for index in indices))

        for request in requests:
            kind, target = kind_of(request), []
            state: State = "doubtful"
            if request.first in refused or request.first in cancelled:
                state = "undone"
            elif request.odds > APPLY and request.cancels:
                state, target = "applied", request.cancels.strokes
            elif request.odds > APPLY:
                target = [piece.index for piece in editor.carry_out(request, kind)]
                if target:
                    state = "waiting" if _lacks_ink(request) else "applied"
            if state in ("applied", "waiting") or request.first in cancelled:
                hidden.update(request.strokes)
            strokes, confidence = ids(request.strokes), probability(request.odds)
            marks.append(
                Mark(strokes[0], kind, strokes, ids(target), confidence, state, ids(request.ink))
            )
        if not hidden:
            return Proofread(page, tuple(marks))
        reflow(manuscript, page.size[0] if page.size else None)
        return Proofread(replace(page, strokes=manuscript.corrected(hidden)), tuple(marks))


def _lacks_ink(request: Request) -> bool:
    return request.shape in (Shape.CARET, Shape.VEE) and not request.ink


def proofread(
    page: Page, undone: Collection[str] = (), read_text: ReadText | None = None
) -> Proofread:
    return Proofreader(read_text).proofread(page, undone)
