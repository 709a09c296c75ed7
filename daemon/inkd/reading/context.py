"""Settle look-alikes by the variables that the rest of the page uses (Belaïd and Haton, 1984)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from inkd.reading.readers import Readers
from inkd.reading.runs import ReadRow, Run

SURE = 0.9
RIVAL, TORN = 0.1, 0.6
MOST_COUNTED = 3
"""More sightings say nothing new, and would have each new symbol re-read old formulas."""


def in_context(rows: Sequence[ReadRow], readers: Readers) -> list[ReadRow]:
    """A formula is read again only where it is torn, and the page uses just the runner-up."""
    runs = [run for row in rows for line in row.lines for run in line.runs]
    page = Counter(letter for run in runs for letter in _sure_letters(run))

    def again(run: Run) -> Run:
        doubts = [
            (token, other)
            for token in (run.tokens if run.formula else ())
            for other in token.alternatives
            if other.confidence >= RIVAL
        ]
        own = _sure_letters(run) if doubts else []
        seen = {
            one.text: min(page[one.text] - own.count(one.text), MOST_COUNTED)
            for pair in doubts
            for one in pair
        }
        if not any(
            token.confidence < TORN and not seen[token.text] and seen[other.text] == MOST_COUNTED
            for token, other in doubts
        ):
            return run
        return replace(readers.math(run.strokes, seen), underlined=run.underlined, boxed=run.boxed)

    return [
        replace(row, lines=[replace(x, runs=tuple(map(again, x.runs))) for x in row.lines])
        for row in rows
    ]


def _sure_letters(run: Run) -> list[str]:
    tokens = run.tokens if run.formula else ()
    return [t.text for t in tokens if t.confidence >= SURE and t.text.lstrip("\\").isalpha()]
