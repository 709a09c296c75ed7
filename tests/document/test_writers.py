from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.document import (
    Document,
    from_json,
    latex_body,
    notebook_latex,
    to_json,
    to_latex,
    to_markdown,
    to_mathml,
    to_text,
)
from inkd.document.escaping import escape_latex
from inkd.document.latex import PREAMBLE
from inkd.document.model import Block, Citation, Ink, Line, Math, Message, Prose, Token
from inkd.errors import InkdError
from inkd.ink import Box
from inkd.math import PACKAGES

BOX = Box(0, 0, 10, 10)
AWKWARD = r"50% R&D a_b #1 $5 \input{/x} ~^ <a> [b] |c| año ¿qué? αβ 漢"


def tokens(text):
    return tuple(Token(n, word, (f"s{n}",), 0.9) for n, word in enumerate(text.split(), 1))


def prose(text, **style):
    return Prose(tokens(text), **style)


def math(latex, **style):
    mathml = f'<math xmlns="http://www.w3.org/1998/Math/MathML"><mi>{latex[0]}</mi></math>'
    return Math(tokens(latex), latex, mathml, 0.9, **style)


def row(*spans, marker=None, number=1):
    return Line(number, spans, (), BOX, marker)


def sketch(size=10.0, reason=None):
    paths = (((0, 0), (size, size)), ((size, 0),))
    return Ink(("d",), Box(0, 0, size, size), paths, reason=reason)


NOTES = Document(
    blocks=(
        Block("heading", (row(prose("Right triangles")),)),
        Block(
            "paragraph",
            (row(prose("If ("), math("a=b"), prose("), see")), row(Citation(tokens("knuth 84")))),
        ),
        Block("formula", (row(math("c^2"), number=4),)),
        Block(
            "list",
            (row(prose("one"), marker="•"), row(prose("more")), row(prose("two"), marker="•")),
        ),
        Block("list", (row(prose("first"), marker="1."), row(prose("fifth"), marker="5)")), True),
        Block("drawing", (row(sketch()),)),
    ),
    messages=(Message("short-bar", "warning", "Too short\n\\bad", ("s1",), 4),),
)


def test_latex_is_what_a_person_would_type():
    body = latex_body(NOTES)
    assert body.startswith(
        "\\section*{Right triangles}\n\nIf ($a=b$), see\n\\cite{knuth84}\n"
        "% warning, line 4: Too short \\bad\n\\[ c^2 \\]\n\n"
        "\\begin{itemize}\n  \\item one\n    more\n  \\item two\n\\end{itemize}\n\n"
        "\\begin{enumerate}\n  \\item first\n  \\item[5)] fifth\n\\end{enumerate}\n"
    )
    assert r"\draw (0.00,0.00) -- (10.00,10.00);" in body


def test_markdown_and_text():
    assert to_markdown(NOTES).startswith(
        "# Right triangles\n\nIf ($a=b$), see\n[@knuth84]\n\n$$c^2$$\n\n"
        "- one\n  more\n- two\n\n1. first\n5) fifth\n\n<svg "
    )
    assert to_text(NOTES) == (
        "Right triangles\n\nIf (a=b), see\n[knuth84]\n\nc^2\n\n"
        "- one\n  more\n- two\n\n1. first\n5) fifth\n\n[drawing]\n"
    )


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("# $5 <b>", r"\# \$5 \<b\>"),
        ("1. no list", r"1\. no list"),
        ("- no", r"\- no"),
        ("1.5 m", "1.5 m"),
    ],
)
def test_prose_stays_prose_in_markdown(text, written):
    assert (
        to_markdown(Document(blocks=(Block("paragraph", (row(prose(text)),)),))) == f"{written}\n"
    )


def test_the_formulas_of_a_page_make_one_xml_document():
    table = ElementTree.fromstring(to_mathml(NOTES))
    assert [leaf.text for leaf in table.iterfind(".//{*}mi")] == ["a", "c"]


def test_json_comes_back_the_same_and_a_later_version_is_refused():
    assert from_json(to_json(NOTES)) == NOTES
    with pytest.raises(InkdError, match="version 99"):
        from_json('{"version": 99}')


@given(st.text())
def test_escaped_text_is_ascii_without_a_bare_special_character(text):
    written = escape_latex(text)
    assert written.isascii() and "\n" not in written
    for sign in "%&#$_":
        assert written.count(sign) == written.count(f"\\{sign}")


def test_the_preamble_loads_what_formulas_need():
    assert all(package in PREAMBLE for package in PACKAGES)


def test_a_preamble_replaces_ours():
    source = to_latex(NOTES, "\\documentclass{report}\n")
    assert source.startswith("\\documentclass{report}\n\\begin{document}")


def test_a_notebook_of_every_kind_of_block_and_character_compiles(compile_latex):
    everything = "".join(map(chr, [*range(1, 0x250), *range(0x300, 0x400)]))
    styled = prose(AWKWARD, underlined=True, boxed=True), math("x", underlined=True, boxed=True)
    awkward = Document(
        blocks=(
            Block("heading", (row(prose(AWKWARD), *styled, sketch()),), numbered=True),
            Block("paragraph", (row(prose(everything), Citation(tokens(AWKWARD))),)),
            Block("heading", (row(prose("framed")),), framed=True),
            Block("list", (row(prose("[x]"), marker="•"),), framed=True),
            Block("formula", (row(math("x"), prose(AWKWARD), sketch()),), numbered=True),
            Block("unread", (row(sketch(1e9, "too much")),)),
            Block("heading", (row(Prose(())),)),
        )
    )
    bodies = [latex_body(page) for page in (NOTES, Document(), awkward)]
    assert r"\textbackslash{}input\{/x\}" in bodies[2]
    assert compile_latex(notebook_latex(AWKWARD, bodies)).exists()


def test_an_empty_page_compiles(compile_latex):
    assert compile_latex(to_latex(Document())).exists()
