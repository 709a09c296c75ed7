"""Write a document as plain text, or its formulas as MathML."""

from inkd.document.joining import join_spans
from inkd.document.model import Block, Citation, Document, Line, Span

MATHML = "http://www.w3.org/1998/Math/MathML"


def to_text(document: Document) -> str:
    """A line for each line of ink, and an empty one between blocks. Formulas are bare LaTeX."""
    return "\n".join(
        "".join(f"{_line(line, block)}\n" for line in block.lines) for block in document.blocks
    )


def to_mathml(document: Document) -> str:
    """One XML document: the page's only formula, or a table with a row for each."""
    formulas = [formula.mathml for formula in document.formulas()]
    if len(formulas) == 1:
        return f"{formulas[0]}\n"
    rows = "".join(f"<mtr><mtd>{inside_math(mathml)}</mtd></mtr>\n" for mathml in formulas)
    return f'<math xmlns="{MATHML}" display="block"><mtable>\n{rows}</mtable></math>\n'


def inside_math(mathml: str) -> str:
    """What a `<math>` element holds."""
    return mathml[mathml.index(">") + 1 :].rpartition("</")[0]


def _line(line: Line, block: Block) -> str:
    text = join_spans(line.spans, _span)
    if block.kind != "list":
        return text
    if line.marker is None:
        return f"  {text}"
    return f"{line.marker if block.numbered else '-'} {text}"


def _span(span: Span) -> str:
    return f"[{span.text}]" if isinstance(span, Citation) else span.text
