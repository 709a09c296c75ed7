"""Settle look-alikes by the variables that the rest of the page uses (Belaïd and Haton, 1984)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from inkd.reading.readers import Readers
from inkd.reading.runs import ReadRow, Run

SURE = 0.9
RIVAL = 0.1
MOST_COUNTED = 3
"""More sightings say nothing new, and would have each new symbol re-read old formulas."""


def in_context(rows: Sequence[ReadRow], readers: Readers) -> list[ReadRow]:
    """Only a formula that hesitates between letters is read again, and told only of those."""
    runs = [run for row in rows for line in row.lines for run in line.runs]
    page = Counter(letter for run in runs for letter in _sure_letters(run))

    def again(run: Run) -> Run:
        rivals = {
            one.text
            for token in (run.tokens if run.formula else ())
            if any(other.confidence >= RIVAL for other in token.alternatives)
            for one in (token, *token.alternatives)
            if one.confidence >= RIVAL
        }
        own = _sure_letters(run) if rivals else []
        elsewhere = {letter: page[letter] - own.count(letter) for letter in rivals}
        seen = {letter: min(count, MOST_COUNTED) for letter, count in elsewhere.items() if count}
        if not seen:
            return run
        return replace(readers.math(run.strokes, seen), underlined=run.underlined, boxed=run.boxed)

    return [
        ReadRow(row.place, [replace(x, runs=tuple(map(again, x.runs))) for x in row.lines])
        for row in rows
    ]


def _sure_letters(run: Run) -> list[str]:
    tokens = run.tokens if run.formula else ()
    return [t.text for t in tokens if t.confidence >= SURE and t.text.lstrip("\\").isalpha()]
