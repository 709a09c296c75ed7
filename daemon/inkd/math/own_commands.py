"""Labels that a writer may teach beyond inkd's own LaTeX, and what makes them compile."""

import re
from functools import cache
from pathlib import Path

from inkd.math.text_symbols import TEXT_SYMBOLS
from inkd.math.typed import is_safe_latex

RESERVED = Path(__file__).with_name("reserved_commands.txt")
"""What LaTeX and the default preamble define, symbols aside. Made by training.symbols.reserved."""
NEAREST_FONTS = {r"\mathscr": r"\mathcal", r"\mathds": r"\mathbf", r"\mathbbm": r"\mathbf"}
NEAREST_FONTS |= {r"\bm": r"\boldsymbol"}
"""Alphabets of packages that may not be installed, and what stands in for each."""

# LaTeX lets no new command begin with "end".
_LABEL = re.compile(r"(\\(?!end)[A-Za-z]{1,40})(\{[A-Za-z0-9]{1,40}\})?")


@cache
def _reserved() -> frozenset[str]:
    return frozenset(RESERVED.read_text("ascii").split())


def own_command(label: str) -> str | None:
    r"""The command in a label such as `\likes` or `\mathscr{L}`, if LaTeX has no use for it."""
    if not (found := _LABEL.fullmatch(label)):
        return None
    command, argument = found.groups()
    if is_safe_latex(command) or command[1:] in _reserved():
        return None
    return command if argument or command not in NEAREST_FONTS else None


def is_teachable(label: str) -> bool:
    return is_safe_latex(label) or label in TEXT_SYMBOLS or bool(own_command(label))


def stand_ins(latex: str) -> str:
    """A definition of each own command, which holds unless the preamble has one."""
    commands = {own_command(found[0]) for found in _LABEL.finditer(latex.replace("\\\\", " "))}
    lines = []
    for command in sorted(filter(None, commands)):
        body = NEAREST_FONTS.get(command, rf"\operatorname{{{command[1:]}}}")
        lines.append(f"\\providecommand{{{command}}}{{{body}}}\n")
    return "".join(lines)
