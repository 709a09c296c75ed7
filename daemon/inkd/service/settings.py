"""The settings: one TOML file, which flags override."""

import difflib
import os
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_type_hints

import msgspec
import platformdirs

from inkd.devices import DeviceSettings
from inkd.errors import InkdError
from inkd.reading.settings import ReadingSettings
from inkd.service.web_settings import WebSettings
from inkd.typed_files import read_typed

VERSION = 1


def default_config() -> Path:
    folder = os.environ.get("CONFIGURATION_DIRECTORY", "").partition(":")[0]
    return Path(folder or platformdirs.user_config_dir("inkd")) / "inkd.toml"


def default_state() -> Path:
    folder = os.environ.get("STATE_DIRECTORY", "").partition(":")[0]
    return Path(folder or platformdirs.user_state_dir("inkd"))


def default_sync() -> Path:
    return Path(platformdirs.user_documents_dir()) / "inkd"


class Settings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    version: int = VERSION
    sync: Path = msgspec.field(default_factory=default_sync)
    state: Path = msgspec.field(default_factory=default_state)
    writer: str = "default"
    page_idle_seconds: Annotated[float, msgspec.Meta(ge=0)] = 1800.0
    """After so long without ink, the next stroke begins a new page. 0 means never."""
    pdf: bool = False
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    device: tuple[DeviceSettings, ...] = ()
    reading: ReadingSettings = ReadingSettings()
    web: WebSettings = WebSettings()


_TABLES: dict[str, type[msgspec.Struct]] = {
    "": Settings,
    "device": DeviceSettings,
    "reading": ReadingSettings,
    "web": WebSettings,
}
_PATHS = {
    "": ("sync", "state"),
    "reading": ("words", "preamble", "statistics", "grammar"),
    "web": ("certificate", "key"),
}
"""Keys that name files. They are relative to the settings file, not to the working directory."""


def load_settings(path: Path | None = None) -> Settings:
    """Read the file, or with no `path` the default one if it exists."""
    if path is None:
        path = default_config()
        if not path.exists():
            return Settings()
    table = _parse(path)
    version = table.get("version", VERSION)
    if isinstance(version, int) and version > VERSION:
        raise InkdError(f"{path} has version {version}, and this inkd knows only {VERSION}")
    for name, keys in _PATHS.items():
        part = table.get(name) if name else table
        for key in keys:
            if isinstance(part, dict) and isinstance(part.get(key), str):
                part[key] = str(path.absolute().parent / os.path.expanduser(part[key]))  # noqa: PTH111
    try:
        return msgspec.convert(table, Settings, dec_hook=_to_path)
    except msgspec.ValidationError as error:
        raise InkdError(f"{path}: {_explained(str(error))}") from error


def _parse(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_typed(path, "settings"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InkdError(f"{path}: not valid TOML: {error}") from error


def _to_path(wanted: type, value: object) -> Path:
    if wanted is not Path or not isinstance(value, str):
        raise TypeError("Expected a path in quotes")
    return Path(value)


def _explained(complaint: str) -> str:
    """Turn msgspec's complaint into the terms of the file, with the key that was likely meant."""
    if wrong := re.match(r"Invalid enum value (.*) - at `\$\.(?:(\w+)\S*\.)?(\w+)`$", complaint):
        choices = get_args(get_type_hints(_TABLES[wrong[2] or ""])[wrong[3]])
        return f"`{wrong[3]}` is one of {', '.join(map(repr, choices))}, not {wrong[1]}"
    unknown = re.match(r"Object contains unknown field `(.*?)`(?: - at `\$\.(\w+))?", complaint)
    if not unknown:
        return complaint.replace("`$.", "`").replace("`object`", "a table")
    key, table = unknown[1], unknown[2] or ""
    text = f"unknown setting {key!r}" + (f" in [{table}]" if table else "")
    for name in sorted(_TABLES, key=lambda other: other != table):
        if close := difflib.get_close_matches(key, _TABLES[name].__struct_fields__, 1):
            where = "" if name == table else f" in [{name}]" if name else " at the top of the file"
            return f"{text}; did you mean {close[0]!r}{where}?"
    return f"{text}; the known ones are {', '.join(_TABLES[table].__struct_fields__)}"
