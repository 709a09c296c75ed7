r"""A writer's own symbols that look like a deletion, as \boxtimes looks like a crossed-out box."""

from collections.abc import Sequence

from inkd.ink import Box, Page, Stroke
from inkd.marks import Mark
from inkd.symbols.personal import PersonalModel

MOST_STROKES = 12
REMEMBERED = 2000


class OwnSymbols:
    def __init__(self, personal: PersonalModel | None) -> None:
        self._personal = personal
        self._verdicts: dict[tuple[int | str, ...], bool] = {}

    def among(self, marks: Sequence[Mark], page: Page) -> set[str]:
        """The ids of the deletions that, with the ink under them, are a symbol of the lessons."""
        if self._personal is None or not self._personal.symbols:
            return set()
        return {
            mark.id
            for mark in marks
            if mark.kind in ("delete", "replace") and mark.state == "applied"
            if (strokes := _in_one_go(mark, page)) and self._is_own(self._personal, strokes)
        }

    def _is_own(self, personal: PersonalModel, strokes: Sequence[Stroke]) -> bool:
        key: tuple[int | str, ...] = (personal.revision, *(s.shape_digest for s in strokes))
        if key not in self._verdicts:
            if len(self._verdicts) >= REMEMBERED:
                self._verdicts.clear()
            self._verdicts[key] = personal.recognises([stroke.points for stroke in strokes])
        return self._verdicts[key]


def _in_one_go(mark: Mark, page: Page) -> Sequence[Stroke]:
    """The mark, its target and what was then added on top, unless other ink came in between."""
    named = {*mark.strokes, *mark.target}
    places = [place for place, stroke in enumerate(page.strokes) if stroke.id in named]
    first, stop = places[0], places[-1] + 1
    if stop - first != len(places):
        return []
    box = Box.around(stroke.points for stroke in page.strokes[first:stop])
    for stroke in page.strokes[stop : first + MOST_STROKES]:
        x, y = stroke.box.centre
        if not (box.left < x < box.right and box.top < y < box.bottom):
            break
        stop += 1
    return page.strokes[first:stop] if stop - first <= MOST_STROKES else []
