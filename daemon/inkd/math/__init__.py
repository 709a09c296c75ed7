"""Read handwritten formulas, write them as LaTeX and MathML, and check their grammar."""

from inkd.math.formula import Formula
from inkd.math.grammar import check
from inkd.math.latex import PACKAGES, to_latex
from inkd.math.mathml import to_mathml
from inkd.math.reader import MathReader
from inkd.math.typed import is_safe_latex

__all__ = ["PACKAGES", "Formula", "MathReader", "check", "is_safe_latex", "to_latex", "to_mathml"]
