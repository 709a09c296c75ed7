"""Write a document as LaTeX that needs only texlive-latex-base and texlive-pictures."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

from inkd.document.escaping import escape_latex
from inkd.document.joining import items, join_spans
from inkd.document.model import Block, Citation, Document, Ink, Line, Math, Prose, Span
from inkd.math.own_commands import stand_ins

PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=25mm]{geometry}
\usepackage{amsmath,amssymb}
\usepackage{tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6\baselineskip}
"""
LARGEST_PICTURE_MM = (120.0, 180.0)
"""Fits the text area of the standard classes, whatever the preamble."""
INLINE_PICTURE_MM = (120.0, 6.0)
POINTS_PER_SOURCE_LINE = 6
COMMENT = re.compile(r"^%.*", re.MULTILINE)


def to_latex(document: Document, preamble: str | None = None) -> str:
    """A whole document. `preamble` replaces all that comes before `\\begin{document}`."""
    return _wrapped(latex_body(document), preamble)


def notebook_latex(title: str | None, bodies: Iterable[str], preamble: str | None = None) -> str:
    """A whole document made of each page's `latex_body`."""
    heading = title and f"\\begin{{center}}\\LARGE {escape_latex(title)}\\end{{center}}\n\n"
    return _wrapped((heading or "") + "\n\\clearpage\n\n".join(bodies), preamble)


def latex_body(document: Document) -> str:
    comments: dict[int, str] = defaultdict(str)
    for message in document.messages:
        comments[message.line] += _comment(
            f"{message.severity}, line {message.line}: {message.text}"
        )
    parts = []
    for framed, blocks in groupby(document.blocks, lambda block: block.framed):
        text, before = "", None
        for block in blocks:
            # After a free line, TeX would leave the room of an empty paragraph above a display.
            attached = block.kind == "formula" and before in ("paragraph", "formula")
            text += "\n" if before and not attached else ""
            text += "".join(comments[line.number] for line in block.lines) + f"{_block(block)}\n"
            before = block.kind
        parts.append(f"\\fbox{{\\parbox{{0.95\\linewidth}}{{%\n{text}}}}}\n" if framed else text)
    return "\n".join(parts)


def _wrapped(body: str, preamble: str | None) -> str:
    # pdflatex makes no file of a document without a page.
    body = body if body.replace("\\clearpage", "").strip() else "\\null\n"
    head = f"{(preamble or PREAMBLE).rstrip()}\n{stand_ins(COMMENT.sub('', body))}"
    return f"{head}\\begin{{document}}\n\n{body}\n\\end{{document}}\n"


def _comment(text: str) -> str:
    return f"% {' '.join(text.split())}\n"


def _block(block: Block) -> str:
    match block.kind:
        case "heading":
            spans = [span for line in block.lines for span in line.spans]
            title = join_spans([span for span in spans if not isinstance(span, Ink)], _span)
            # A picture would not survive being copied to the table of contents.
            pictures = [_span(span) for span in spans if isinstance(span, Ink)]
            return "\n".join([f"\\section{'' if block.numbered else '*'}{{{title}}}", *pictures])
        case "list":
            name = "enumerate" if block.numbered else "itemize"
            entries = [
                _item(item, count if block.numbered else None)
                for count, item in enumerate(items(block.lines), 1)
            ]
            return "\n".join([f"\\begin{{{name}}}", *entries, f"\\end{{{name}}}"])
        case "formula":
            return "\n".join(_display(line, block.numbered) for line in block.lines)
        case "drawing" | "unread":
            pictures = [
                _picture(span, LARGEST_PICTURE_MM) if isinstance(span, Ink) else _span(span)
                for line in block.lines
                for span in line.spans
            ]
            return "\n".join([r"\begin{center}", *pictures, r"\end{center}"])
        case "paragraph":
            return _lines(block.lines, "\n")


def _item(lines: Sequence[Line], count: int | None) -> str:
    """A number that LaTeX would not have counted by itself is kept as it was written."""
    marker = lines[0].marker
    counted = count is None or marker in (None, f"{count}.")
    label = "" if counted else f"[{escape_latex(marker or '')}]"
    return f"  \\item{label} " + _lines(lines, "\n    ")


def _display(line: Line, numbered: bool) -> str:
    formula = r" \quad ".join(
        _formula(span) if isinstance(span, Math) else rf"\text{{{_span(span)}}}"
        for span in line.spans
    )
    if numbered:
        return f"\\begin{{equation}}\n{formula}\n\\end{{equation}}"
    return f"\\[ {formula} \\]"


def _lines(lines: Sequence[Line], separator: str) -> str:
    return separator.join(
        filter(None, (join_spans(line.spans, _span, r" \quad ") for line in lines))
    )


def _span(span: Span) -> str:
    match span:
        case Prose():
            text = escape_latex(span.text)
            if span.underlined:  # word by word, so that the line can break
                text = " ".join(
                    rf"\underline{{{escape_latex(word)}}}" for word in span.text.split()
                )
            return rf"\fbox{{{text}}}" if span.boxed and text else text
        case Math():
            return f"${_formula(span)}$" if span.latex else ""
        case Citation():
            return rf"\cite{{{citation_keys(span)}}}"
        case Ink():
            return _picture(span, INLINE_PICTURE_MM)


def _formula(math: Math) -> str:
    latex = rf"\underline{{{math.latex}}}" if math.underlined else math.latex
    return rf"\boxed{{{latex}}}" if math.boxed else latex


def citation_keys(citation: Citation) -> str:
    """A key cannot be escaped, so it keeps only the characters that are safe in one."""
    return re.sub(r"[^A-Za-z0-9:.,/+_-]", "", citation.text).strip(",") or "?"


def _picture(ink: Ink, room: tuple[float, float]) -> str:
    box, scale = ink.box, ink.scale_within(*room)
    rows = [
        r"\begin{tikzpicture}[x=1mm, y=-1mm, line width=0.7pt, line cap=round, line join=round]"
    ]
    for path in ink.paths:
        corners = [f"({(x - box.left) * scale:.2f},{(y - box.top) * scale:.2f})" for x, y in path]
        corners *= 2 if len(corners) == 1 else 1
        runs = [
            " -- ".join(corners[at : at + POINTS_PER_SOURCE_LINE])
            for at in range(0, len(corners), POINTS_PER_SOURCE_LINE)
        ]
        rows.append("\\draw " + "\n  -- ".join(runs) + ";")
    return "\n".join([*rows, r"\end{tikzpicture}"])
