"""Read a page on which prose, formulas and drawings are mixed."""

from collections.abc import Sequence

from inkd.ink import Stroke
from inkd.layout.lines import find_lines
from inkd.reading.fixes import Fix
from inkd.reading.readers import Readers
from inkd.reading.runs import ReadLine
from inkd.reading.settings import ReadingSettings


def read_mixed(
    strokes: Sequence[Stroke], fixes: Sequence[Fix], readers: Readers, settings: ReadingSettings
) -> list[ReadLine]:
    lines = []
    for place in find_lines([stroke.points for stroke in strokes]):
        ink = tuple(strokes[index] for index in place.indices)
        runs = readers.text(ink), readers.math(ink)
        lines.append(
            ReadLine(place, ink, (max(runs, key=lambda r: r.confidence * bool(r.tokens)),))
        )
    return lines
