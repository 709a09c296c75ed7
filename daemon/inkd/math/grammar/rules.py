"""The form of a rule, and the files that hold rules."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias

import msgspec

from inkd.errors import InkdError
from inkd.typed_files import read_typed

Place: TypeAlias = Literal["above", "below", "inside", "sub", "sup", "upper", "lower"]
Attribute: TypeAlias = Literal[Place, "next", "previous", "partner", "baseline", "operator"]


class Rule(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """What must hold of each of `symbols` that has all the attributes in `when`."""

    symbols: tuple[str, ...] = ()  # LaTeX, or roles; none switches the rule off
    message: str = ""
    severity: Literal["warning", "error"] = "warning"
    when: tuple[Attribute, ...] = ()
    part: Attribute | None = None
    must_match: str = ""
    covers: tuple[Place, ...] = ()
    centred: Place | None = None
    near: Place | None = None
    slack: float = 0.5  # in the formula's usual symbol size

    def __post_init__(self) -> None:
        try:
            re.compile(self.must_match)
        except re.error as error:
            raise ValueError(f"must_match is no regular expression ({error})") from error
        if self.symbols and not (self.part or self.covers or self.centred or self.near):
            raise ValueError("a rule needs one of part, covers, centred and near")
        if self.symbols and not self.message:
            raise ValueError("a rule needs a message")


class _RuleFile(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1] = 1
    rules: dict[str, Rule] = {}


def _read(path: Path) -> dict[str, Rule]:
    try:
        return msgspec.toml.decode(read_typed(path, "grammar"), type=_RuleFile).rules
    except (msgspec.MsgspecError, RecursionError) as error:
        raise InkdError(f"{path}: {error}") from error


@cache
def _shipped() -> dict[str, Rule]:
    return _read(Path(__file__).with_name("rules.toml"))


def load_rules(own: Path | None = None) -> Mapping[str, Rule]:
    """The shipped rules by name. Those in the file `own` add to them, or take their place."""
    return _shipped() | (_read(own) if own else {})
