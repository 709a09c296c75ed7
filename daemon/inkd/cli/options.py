"""The flags that several commands share, and the settings that they lead to."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, TypeAlias

import msgspec
from cyclopts import Parameter
from msgspec.structs import replace

from inkd.service.settings import Settings, load_settings
from inkd.store.files import replace_file

Config: TypeAlias = Annotated[Path | None, Parameter(help="The settings file.")]
State: TypeAlias = Annotated[Path | None, Parameter(help="The folder of the journal and profiles.")]
Sync: TypeAlias = Annotated[Path | None, Parameter(help="The folder that gets the LaTeX.")]
Writer: TypeAlias = Annotated[str | None, Parameter(help="Whose hand this is.")]
Json: TypeAlias = Annotated[bool, Parameter(help="Print JSON.", negative=())]

LAST_RUN = "last-run.json"


class _LastRun(msgspec.Struct):
    version: int
    config: str | None
    sync: str | None


def settings_from(
    config: Path | None = None,
    *,
    state: Path | None = None,
    sync: Path | None = None,
    writer: str | None = None,
) -> Settings:
    """The settings file, overridden by the flags that were given."""
    settings = load_settings(config)
    return replace(
        settings,
        state=(state or settings.state).absolute(),
        sync=(sync or settings.sync).absolute(),
        writer=writer or settings.writer,
    )


def settings_as_last_run(config: Path | None, state: Path | None, sync: Path | None) -> Settings:
    """The same, where flags that are left out are those of the last `inkd run` on this state.

    So a fix that is made while the daemon is down reaches the folder that the daemon writes to.
    """
    settings = settings_from(config, state=state, sync=sync)
    try:
        last = msgspec.json.decode((settings.state / LAST_RUN).read_bytes(), type=_LastRun)
    except (OSError, msgspec.DecodeError):
        return settings
    if config is None and last.config and Path(last.config).exists():
        config = Path(last.config)
    sync = sync or (Path(last.sync) if last.sync else None)
    return settings_from(config, state=settings.state, sync=sync)


def remember_run(state: Path, config: Path | None, sync: Path | None) -> None:
    flags = (str(path.absolute()) if path else None for path in (config, sync))
    with suppress(OSError, UnicodeError):  # A full disk must not keep the daemon from starting.
        replace_file(state / LAST_RUN, msgspec.json.encode(_LastRun(1, *flags)))
