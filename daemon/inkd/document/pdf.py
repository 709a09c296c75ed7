"""Typeset LaTeX with the machine's own pdflatex."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from inkd.errors import InkdError

TIME_LIMIT_SECONDS = 60.0
TEX_SETTINGS = {
    # TeX may open no absolute path, no dot file and nothing above its folder.
    "openin_any": "p",
    "openout_any": "p",
    # With a fixed date the same source gives the same bytes, and a synced folder stays quiet.
    "SOURCE_DATE_EPOCH": "0",
    "max_print_line": "1000",  # or the log breaks a complaint in two
}


def build_pdf(source: str, time_limit: float = TIME_LIMIT_SECONDS) -> bytes:
    """The PDF of a whole LaTeX document. Raises InkdError with TeX's complaint."""
    program = shutil.which("pdflatex")
    if program is None:
        raise InkdError("a PDF needs pdflatex: install texlive-latex-base and texlive-pictures")
    with tempfile.TemporaryDirectory(prefix="inkd-") as name:
        folder = Path(name)
        (folder / "page.tex").write_text(source, encoding="utf-8")
        try:
            done = subprocess.run(
                [program, "-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "page"],
                cwd=folder,
                env=os.environ | TEX_SETTINGS,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=time_limit,
            )
        except subprocess.TimeoutExpired:
            raise InkdError(f"pdflatex was stopped after {time_limit:g} s") from None
        if done.returncode or not (folder / "page.pdf").exists():
            raise InkdError(f"pdflatex failed: {_complaint(folder / 'page.log')}")
        return (folder / "page.pdf").read_bytes()


def _complaint(log: Path) -> str:
    lines = log.read_text(errors="replace").splitlines() if log.exists() else []
    return next((line[2:] for line in lines if line.startswith("! ")), "it wrote no page")
