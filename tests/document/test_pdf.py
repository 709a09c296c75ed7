import pytest

from inkd.document import build_pdf
from inkd.errors import InkdError


def source(body):
    return f"\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"


def test_the_same_source_gives_the_same_pdf_and_the_shell_is_off(need):
    need("pdflatex")
    body = source(r"\ifnum\pdfshellescape=0 off\else\undefined\fi")
    first = build_pdf(body, time_limit=300)
    assert first.startswith(b"%PDF") and first == build_pdf(body, time_limit=300)


def test_an_endless_run_is_stopped(need):
    need("pdflatex")
    with pytest.raises(InkdError, match=r"stopped after 0\.5 s"):
        build_pdf(source(r"\def\x{\x}\x"), time_limit=0.5)


def test_a_file_outside_is_not_read_and_the_complaint_is_passed_on(need, tmp_path):
    need("pdflatex")
    (tmp_path / "other.tex").write_text("words")
    with pytest.raises(InkdError, match="not found"):
        build_pdf(source(rf"\input{{{tmp_path}/other.tex}}"), time_limit=300)


def test_without_tex_the_message_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InkdError, match="texlive-latex-base"):
        build_pdf(source("x"))
