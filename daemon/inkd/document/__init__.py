"""What was read on a page, and its LaTeX, Markdown, plain text, MathML, JSON and PDF."""

from inkd.document.latex import latex_body, notebook_latex, to_latex
from inkd.document.markdown import to_markdown
from inkd.document.model import Document, from_json, to_json
from inkd.document.pdf import build_pdf
from inkd.document.plain import to_mathml, to_text

__all__ = [
    "Document",
    "build_pdf",
    "from_json",
    "latex_body",
    "notebook_latex",
    "to_json",
    "to_latex",
    "to_markdown",
    "to_mathml",
    "to_text",
]
