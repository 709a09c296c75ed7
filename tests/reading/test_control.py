from pathlib import Path

import pytest

from inkd.document import latex_body
from inkd.formats import read_pages
from inkd.reading import PageReader, ReadingSettings
from support.notes import line, lines, page_of


def latex(reader, ink):
    return "".join(latex_body(reader.read(page_of(ink)).document).split())


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["<s First steps >s"], r"\section{Firststeps}"),
        (["<e $y=3x$ >e"], r"\begin{equation}y=3x\end{equation}"),
        (["<e", "$y=3x$", ">e"], r"\begin{equation}y=3x\end{equation}"),
        (["as shown in <c smith >c before"], r"asshownin\cite{smith}before"),
        (["<i bread \\ milk >i"], r"\begin{itemize}\itembread\itemmilk\end{itemize}"),
        (
            ["<i bread and", "butter \\ milk >i"],
            r"\begin{itemize}\itembreadandbutter\itemmilk\end{itemize}",
        ),
        (["<a $2,3$ \\ $4,5$ >a"], r"\[\begin{array}{cc}2&3\\4&5\end{array}\]"),
        (["we add ⌜ ab ⌟ to it"], "weadd$ab$toit"),
        (["we add ⌜⌜ ab ⌟ to it"], r"weadd\[ab\]toit"),
    ],
)
def test_tags_and_corners_decide(reader, texts, expected):
    assert latex(reader, lines(*texts)) == expected


def test_the_picture_in_the_manual_reads_as_the_manual_says(reader):
    docs = Path(__file__).parents[2] / "docs"
    document = reader.read(read_pages(docs / "images/control.svg").pages[0]).document
    assert "".join(latex_body(document).split()) in "".join((docs / "pages.md").read_text().split())


def test_their_strokes_still_belong_to_a_line(reader):
    page = page_of(lines("<s First steps >s", "we add ⌜ ab ⌟ to it", "<a $2,3$ \\ $4,5$ >a"))
    kept = [stroke for row in reader.read(page).document.lines() for stroke in row.strokes]
    assert sorted(kept) == sorted(stroke.id for stroke in page.strokes)


@pytest.mark.parametrize(
    "text",
    [
        "if $x<a$ and $y>a$ then",
        "if x < a and y > a then",
        "if x <a and y >a then",
        "<s never closed",
        "(a and then 7a or ca and )a",
    ],
)
def test_ordinary_notation_is_no_tag(reader, text):
    plain = PageReader(ReadingSettings(tags=False))
    assert latex(reader, line(text)) == latex(plain, line(text))


def test_both_can_be_switched_off():
    reader = PageReader(ReadingSettings(tags=False, gestures=False))
    written = latex(reader, lines("<s First steps >s", "we add ⌜⌜ ab ⌟ to it"))
    assert r"\section" not in written and r"\[ab\]" not in written
