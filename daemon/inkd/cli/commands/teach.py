import sys
from pathlib import Path
from typing import Annotated

import numpy as np
from cyclopts import Parameter

from inkd.cli.app import FAILURE, UsageError
from inkd.cli.options import Config, State, Writer, settings_from
from inkd.errors import InkdError
from inkd.math.own_commands import is_teachable, own_command
from inkd.service.ink_files import open_ink
from inkd.store.profile_entries import LessonEntry
from inkd.store.profiles import Profiles
from inkd.symbols.memory import RARE
from inkd.symbols.network import frequencies, labels

ENOUGH_EXAMPLES = 3
ALIKE = 0.4
MOST_STROKES = 12
"""More than this is a page or a formula, given by mistake."""


def teach(
    label: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *files: Path,
    writer: Writer = None,
    state: State = None,
    config: Config = None,
) -> int:
    r"""Teach a symbol by examples. Three are enough for a new one.

    Parameters
    ----------
    label
        The symbol's LaTeX, such as '\aleph'. Quote it, or the shell takes the backslash.
    files
        Files of ink, each with one example.
    """
    label = label.strip()
    if not files:
        raise UsageError("give a label, then at least one file with an example of the symbol")
    if not label or not is_teachable(label):
        raise UsageError(f"{label} is not LaTeX that inkd allows inside a formula")
    if command := own_command(label):
        print(f"inkd: a stand-in is printed for {command} unless it is defined", file=sys.stderr)
    if len(label) > 1 and label.isalpha():
        print(f"inkd: taking {label} as letters; for a command write '\\{label}'", file=sys.stderr)
    settings = settings_from(config, state=state, writer=writer)
    profile = Profiles(settings.state).open(settings.writer)
    examples = []
    for file in files:
        try:
            examples.append(_example(label, file))
        except InkdError as error:
            print(f"inkd: {error}", file=sys.stderr)
    if examples:
        profile.add(examples)
        known = sum(entry.topic == examples[0].topic for entry in profile.entries.values())
        advice = f"; {ENOUGH_EXAMPLES} read better" if known < ENOUGH_EXAMPLES else ""
        print(f"{settings.writer} has {known} example{'s' * (known > 1)} of {label}{advice}")
        if rival := _mistaken_for(examples):
            print(f"inkd: they look like {rival}; teach your {rival} too", file=sys.stderr)
    return FAILURE if len(examples) < len(files) else 0


def _mistaken_for(examples: list[LessonEntry]) -> str | None:
    """An everyday symbol that the lessons could come to stand for."""
    chances = np.mean([example.lesson().views.chances for example in examples], axis=0)
    best = int(chances.argmax())
    alike = chances[best] > ALIKE and frequencies()[best] > RARE
    return labels()[best] if alike and labels()[best] != examples[0].label else None


def _example(label: str, file: Path) -> LessonEntry:
    ink = open_ink(file)
    for warning in ink.warnings:
        print(f"inkd: {warning}", file=sys.stderr)
    pages = [page for page in ink.pages if page.strokes]
    if not pages:
        raise InkdError(f"{file}: it holds no ink")
    if len(pages) > 1 or len(pages[0].strokes) > MOST_STROKES:
        count = sum(len(page.strokes) for page in pages)
        raise InkdError(f"{file}: its {count} strokes are more than one symbol")
    # Named by its ink, so that teaching a file again, also under another label, replaces it.
    source = "teach:" + "-".join(stroke.shape_digest for stroke in pages[0].strokes)
    return LessonEntry.of(source, "symbol", label, [stroke.points for stroke in pages[0].strokes])
