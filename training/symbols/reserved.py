"""List the commands that cannot be a taught symbol: python -m training.symbols.reserved

pdflatex is asked about every word in the files that the default preamble is made of.
"""

import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

from inkd.document.latex import PREAMBLE
from inkd.math.own_commands import RESERVED

FORMAT_SOURCES = ("latex.ltx", "expl3-code.tex", "fontmath.ltx", "ot1enc.def", "ts1enc.def")


def _typeset(folder: Path, body: str) -> None:
    (folder / "ask.tex").write_text(f"{PREAMBLE}\\begin{{document}}{body}\\end{{document}}")
    command = ["pdflatex", "-recorder", "-interaction=batchmode", "ask.tex"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _typeset(folder, "x")
        read = re.findall(
            r"INPUT (/.*\.(?:sty|cls|clo|def|tex))\n", (folder / "ask.fls").read_text()
        )
        read += subprocess.check_output(["kpsewhich", *FORMAT_SOURCES], text=True).split()
        words = {
            w for file in set(read) for w in re.findall(rb"[A-Za-z]+", Path(file).read_bytes())
        }
        asked = "\n".join(rf"\ask{{{w.decode()}}}\ask{{the{w.decode()}}}%" for w in sorted(words))
        _typeset(
            folder,
            r"\newwrite\said\immediate\openout\said=said.txt "
            r"\def\ask#1{\ifcsname#1\endcsname"
            r"\immediate\write\said{#1 \expandafter\meaning\csname#1\endcsname}\fi}"
            rf"\begin{{tikzpicture}}{asked}" "\n" r"\end{tikzpicture}",
        )  # fmt: skip
        said = (folder / "said.txt").read_text("latin-1")
    # A character of a mathematical font is a symbol like any other.
    names = set(re.findall(r'(?m)^([A-Za-z]+) (?!\\mathchar"[0-9A-F]{3,4}$)', said))
    RESERVED.write_text(textwrap.fill(" ".join(sorted(names - {"ask", "said"})), 100) + "\n")


if __name__ == "__main__":
    main()
