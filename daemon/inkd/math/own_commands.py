"""Commands that a writer teaches, and that are theirs or a package's to define."""

import re
from functools import cache
from pathlib import Path

from inkd.math.typed import is_safe_latex

RESERVED = Path(__file__).with_name("reserved_commands.txt")
"""What LaTeX and the default preamble define, symbols aside. Made by training.symbols.reserved."""

# LaTeX lets no new command begin with "end".
_NAME = re.compile(r"\\(?!end)[A-Za-z]{1,40}")


@cache
def _reserved() -> frozenset[str]:
    return frozenset(RESERVED.read_text("ascii").split())


def is_own_command(text: str) -> bool:
    """Whether `text` is one command that inkd does not know, and LaTeX has no other use for."""
    return bool(_NAME.fullmatch(text)) and not is_safe_latex(text) and text[1:] not in _reserved()


def is_teachable(label: str) -> bool:
    return is_safe_latex(label) or is_own_command(label)


def stand_ins(latex: str) -> str:
    """Definitions that print each own command's name, unless the preamble has defined it."""
    commands = sorted(filter(is_own_command, set(re.findall(r"\\[A-Za-z]+|\\.", latex))))
    return "".join(f"\\providecommand{{{c}}}{{\\operatorname{{{c[1:]}}}}}\n" for c in commands)
