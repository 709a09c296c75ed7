"""What the doctor says about one thing."""

from typing import Literal

import msgspec


class Finding(msgspec.Struct, frozen=True):
    verdict: Literal["ok", "note", "problem"]
    subject: str
    cause: str
    cure: str = ""
