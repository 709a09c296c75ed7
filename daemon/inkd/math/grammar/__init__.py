"""An attribute grammar, kept as data, that remarks on formulas without changing them."""

from inkd.math.grammar.checker import check
from inkd.math.grammar.rules import Rule, load_rules

__all__ = ["Rule", "check", "load_rules"]
