import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

import numpy as np
from cyclopts import Parameter

from inkd.cli.options import Config, State, Writer, settings_from
from inkd.errors import InkdError
from inkd.ink import Points
from inkd.layout.lines import find_lines
from inkd.service.client import NotRunningError, ask
from inkd.service.ink_files import open_ink
from inkd.store.profile_entries import Entry, GapsEntry, LessonEntry
from inkd.store.profiles import Profiles
from inkd.symbols.enrolment import SYMBOL_ROWS, TEXT_LINES, blanks_of_line, cut_row, estimate_gaps

_Result = TypeVar("_Result")

SYMBOLS_PROMPT = "Write each row as you would in a formula, with wide blanks between the symbols."
TEXT_PROMPT = "Write these lines one beneath the other, in your everyday hand and spacing."


def calibrate_writer(
    file: Path | None = None,
    /,
    *,
    sheet: Annotated[bool, Parameter(negative=())] = False,
    writer: Writer = None,
    state: State = None,
    config: Config = None,
) -> None:
    """Write samples, from which your symbols and spacing are learnt. This is optional.

    With no FILE you are guided row by row, and write on a device of the running daemon.

    Parameters
    ----------
    file
        A page of ink that holds the whole sheet, or its text alone.
    sheet
        Only print what to write on such a page.
    """
    if sheet:
        print(SYMBOLS_PROMPT, "", *SYMBOL_ROWS, "", TEXT_PROMPT, "", *TEXT_LINES, sep="\n")
        return
    settings = settings_from(config, state=state, writer=writer)
    profile = Profiles(settings.state).open(settings.writer)
    learnt: list[Entry] = []

    def keep(entries: Sequence[Entry]) -> None:
        profile.add(entries)
        learnt.extend(entries)

    if file:
        keep(_from_sheet(file))
    else:
        _guide(settings.state, keep)
    symbols = sum(isinstance(entry, LessonEntry) and entry.kind == "symbol" for entry in learnt)
    print(f"{settings.writer}: learnt {symbols} symbols")
    for entry in learnt:
        if isinstance(entry, GapsEntry):
            print(f"gaps, in stroke heights: {entry.gaps}")


def _symbol_entries(row: str, strokes: Sequence[Points]) -> list[Entry]:
    labels = row.split()
    return [
        LessonEntry.of(f"calibrate:{label}", "symbol", label, ink)
        for label, ink in zip(labels, cut_row(strokes, labels), strict=True)
    ]


def _text_entries(lines: Sequence[Sequence[Points]]) -> list[Entry]:
    lessons = (
        LessonEntry.of(f"calibrate:{text}", "word", text, ink)
        for text, ink in zip(TEXT_LINES, lines, strict=True)
    )
    return [GapsEntry("calibrate:gaps", estimate_gaps(lines, TEXT_LINES)), *lessons]


def _from_sheet(file: Path) -> list[Entry]:
    lines = []
    for page in open_ink(file).pages:
        ink = [stroke.points for stroke in page.strokes]
        lines += [[ink[index] for index in line.indices] for line in find_lines(ink)]
    rows, text = lines[: -len(TEXT_LINES)], lines[-len(TEXT_LINES) :]
    if len(text) != len(TEXT_LINES) or len(rows) not in (0, len(SYMBOL_ROWS)):
        raise InkdError(
            f"{file}: found {len(lines)} lines, but the sheet has {len(SYMBOL_ROWS)} rows of"
            f" symbols and {len(TEXT_LINES)} of text; see `inkd calibrate writer --sheet`"
        )
    entries: list[Entry] = []
    for row, strokes in zip(SYMBOL_ROWS, rows, strict=False):
        try:
            entries += _symbol_entries(row, strokes)
        except InkdError as error:
            print(f"inkd: {file}: left out the row {row}: {error}", file=sys.stderr)
    try:
        return entries + _text_entries(text)
    except InkdError as error:
        raise InkdError(f"{file}: {error}") from error


def _guide(state: Path, keep: Callable[[Sequence[Entry]], None]) -> None:
    """Each row is kept at once, so stopping half way loses nothing."""
    try:
        ask(state, "new_page", device=None)
    except NotRunningError as error:
        raise InkdError(f"{error}; start it, or give a file (see --sheet)") from None
    print(SYMBOLS_PROMPT, "Press Enter after each row; Enter alone skips it.", sep="\n")
    for row in SYMBOL_ROWS:
        keep(_written(state, row, partial(_symbol_entries, row)) or [])
    print(f"\n{TEXT_PROMPT}")
    lines = []
    for text in TEXT_LINES:
        if not (line := _written(state, text, partial(_checked_line, text))):
            break
        lines.append(line)
    ask(state, "new_page", device=None)
    if len(lines) == len(TEXT_LINES):
        keep(_text_entries(lines))


def _checked_line(text: str, strokes: list[Points]) -> list[Points]:
    blanks_of_line(strokes, text)
    return strokes


def _written(state: Path, text: str, use: Callable[[list[Points]], _Result]) -> _Result | None:
    """Asks for `text` until `use` accepts the ink. None when nothing is written."""
    while True:
        before = ask(state, "ink_since", after=None)["latest"]
        print(f"\n    {text}", flush=True)
        sys.stdin.readline()
        if not (strokes := ask(state, "ink_since", after=before)["strokes"]):
            print("skipped")
            return None
        try:
            return use([np.array(points, dtype=np.float64) for points in strokes])
        except InkdError as error:
            print(f"{error}. Write it again in a fresh place, or press Enter to skip it.")
