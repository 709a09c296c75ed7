import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import App, Parameter

from inkd.cli.app import UsageError
from inkd.cli.options import Config, Json, State, Writer, settings_from
from inkd.errors import InkdError
from inkd.math.own_commands import is_teachable
from inkd.store.files import replace_file
from inkd.store.profile_entries import (
    Entry,
    GapsEntry,
    LessonEntry,
    RuleEntry,
    export_entries,
    parse_export,
)
from inkd.store.profiles import Profile, Profiles

profile = App(name="profile", help="List, forget, export or import what was learnt of a writer.")


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Whose:
    writer: Writer = None
    state: State = None
    config: Config = None

    def open(self) -> Profile:
        settings = settings_from(self.config, state=self.state, writer=self.writer)
        return Profiles(settings.state).open(settings.writer)


DEFAULT_WRITER = Whose()


@profile.default
@profile.command(name="list")
def list_lessons(*, json: Json = False, whose: Whose = DEFAULT_WRITER) -> None:
    """List the lessons, oldest first, with the numbers by which they can be forgotten."""
    rows = [_row(number, entry) for number, entry in whose.open().entries.items()]
    if json:
        print(msgspec.json.encode({"version": 1, "lessons": rows}).decode())
    elif not rows:
        print("nothing has been learnt of this writer")
    else:
        for row in rows:
            print("{number:>5}  {kind:<6}  {label:<24}  {origin}".format(**row))


@profile.command
def forget(
    *numbers: int,
    label: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    everything: Annotated[bool, Parameter(name="--all", negative=())] = False,
    whose: Whose = DEFAULT_WRITER,
) -> None:
    """Forget lessons.

    Parameters
    ----------
    numbers
        As `inkd profile list` shows them.
    label
        Every lesson of this symbol, word or rule.
    everything
        The whole profile.
    """
    if not (numbers or label or everything):
        raise UsageError("name the lessons to forget: by number, with --label, or --all")
    opened = whose.open()
    if missing := set(numbers) - set(opened.entries):
        raise InkdError(f"there is no lesson {min(missing)}; see `inkd profile list`")
    labelled = [n for n, entry in opened.entries.items() if _row(n, entry)["label"] == label]
    if label and not labelled:
        raise InkdError(f"there is no lesson of {label}; see `inkd profile list`")
    doomed = set(opened.entries) if everything else {*numbers, *labelled}
    opened.forget_source(*(opened.entries[number].source for number in doomed))
    print(f"forgot {_lessons(len(doomed))}")


@profile.command
def export(file: Path | None = None, /, *, whose: Whose = DEFAULT_WRITER) -> None:
    """Write the profile as JSON, to FILE or else to standard output. It holds the lessons' ink."""
    if not (entries := whose.open().entries):
        raise InkdError("nothing has been learnt of this writer, so there is nothing to export")
    content = export_entries(entries.values())
    if file is None:
        sys.stdout.buffer.write(content)
        return
    try:
        replace_file(file, content)
    except OSError as error:
        raise InkdError(f"{file}: {error.strerror}") from error
    print(f"{file}: {_lessons(len(entries))}")


@profile.command(name="import")
def import_lessons(file: Path, /, *, whose: Whose = DEFAULT_WRITER) -> None:
    """Add an exported profile to this writer's. Lessons that are there already count once."""
    try:
        entries = parse_export(file.read_bytes(), str(file))
    except OSError as error:
        raise InkdError(f"{file}: {error.strerror}") from error
    for entry in entries:
        match entry:
            case LessonEntry(kind="symbol", label=label) if not is_teachable(label):
                raise InkdError(f"{file}: {label} is not LaTeX that inkd allows inside a formula")
    whose.open().add(entries)
    print(f"imported {_lessons(len(entries))}")


def _row(number: int, entry: Entry) -> dict[str, object]:
    match entry:
        case LessonEntry():
            kind, label = str(entry.kind), entry.label
        case RuleEntry():
            kind, label = "rule", entry.rule
        case GapsEntry():
            kind, label = "gaps", str(entry.gaps)
    origin = "declined" if kind == "rule" else entry.source.partition(":")[0]
    return {"number": number, "kind": kind, "label": label, "origin": origin}


def _lessons(count: int) -> str:
    return f"{count} lesson{'s' * (count != 1)}"
