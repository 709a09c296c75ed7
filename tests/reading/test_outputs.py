import pytest

from inkd.errors import InkdError
from inkd.reading import ReadingSettings
from inkd.reading.outputs import FORMATS, render, render_file
from support.notes import line, lines, page_of


@pytest.mark.parametrize(
    ("kind", "texts", "tex", "md"),
    [
        ("math", ["$x^2$"], "x^2\n", "$$x^2$$\n"),
        ("symbol", ["$3$"], "3\n", "$$3$$\n"),
        ("text", ["we went down", "to the river"], *["we went down\nto the river\n"] * 2),
    ],
)
def test_bare_forms(reader, kind, texts, tex, md):
    reading = reader.read(page_of(lines(*texts)), kind=kind)
    assert render(reading, "tex") == {".tex": tex}
    assert render(reading, "txt") == {".txt": tex}
    assert render(reading, "md") == {".md": md}


def test_the_files_of_two_pages(reader):
    readings = [reader.read(page_of(line(text))) for text in ("hello", "$y=3x$")]
    files = {
        suffix: text for name in FORMATS for suffix, text in render_file(readings, name).items()
    }
    paged = ["json", "svg", "inkml", "mathml", "original.xml", "corrected.xml"]
    assert set(files) == {".tex", ".md", ".txt", *(f"{p}.{s}" for p in ("", ".p2") for s in paged)}
    assert files[".tex"].count(r"\begin{document}") == files[".tex"].count(r"\clearpage") == 1


def test_an_unknown_engine_is_refused_with_the_known_ones():
    assert ReadingSettings(engine="markov:dtw").symbol_engine == "dtw"
    with pytest.raises(ValueError, match="dtw"):
        ReadingSettings(engine="markov:dwt")


def test_a_preamble_is_cut_at_the_document_and_needs_a_class(tmp_path):
    file = tmp_path / "mine.tex"
    settings = ReadingSettings(preamble=str(file))
    with pytest.raises(InkdError, match=r"mine\.tex: cannot read"):
        settings.own_preamble()
    file.write_text(r"\usepackage{tikz}")
    with pytest.raises(InkdError, match="documentclass"):
        settings.own_preamble()
    file.write_text("\\documentclass{book}\n\\begin{document}x\\end{document}")
    assert settings.own_preamble() == "\\documentclass{book}\n"
