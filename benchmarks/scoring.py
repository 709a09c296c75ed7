"""Compare readings with the truth. Spellings of a formula that typeset alike count as equal."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence

_SPELLINGS = {
    "<": r"\lt",
    ">": r"\gt",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "|": r"\vert \mid \lvert \rvert",
    ".": r"\cdot",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\leq": r"\le",
    r"\geq": r"\ge",
    r"\neq": r"\ne",
    r"\rightarrow": r"\to",
    r"\ldots": r"\cdots \dots",
    r"\prime": "'",
    r"\frac": r"\dfrac \tfrac",
    r"\phi": r"\varphi",
}
_USUAL = {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}
_UNSEEN = re.compile(
    r"[$~]|\\[][(),;!: ]|\\(quad|left|right|limits|displaystyle|mathrm|mbox|big|Big|Bigg)"
)
_PRIME = r"\prime"


def formula_tokens(latex: str) -> list[str]:
    """The formula with every argument in braces, primes first, then subscript, then exponent."""
    words = re.findall(r"\\[A-Za-z]+|\\.|\S", latex)
    return _row((_USUAL.get(word, word) for word in words if not _UNSEEN.fullmatch(word)), None)


def _row(words: Iterator[str], closing: str | None) -> list[str]:
    row: list[str] = []
    below: list[str] = []
    above: list[str] = []
    for word in words:
        if word == closing:
            break
        if word == _PRIME:
            above.append(word)
        elif word in ("_", "^"):
            (below if word == "_" else above).extend(_unit(next(words, ""), words))
        else:
            row += _scripts(below, above) + _unit(word, words)
            below, above = [], []
    return row + _scripts(below, above)


def _scripts(below: list[str], above: list[str]) -> list[str]:
    primes = next((n for n, word in enumerate(above) if word != _PRIME), len(above))
    written = above[:primes]
    for sign, script in (("_", below), ("^", above[primes:])):
        if script:
            written += [sign, "{", *script, "}"]
    return written


def _unit(word: str, words: Iterator[str]) -> list[str]:
    if word == "{":
        return _row(words, "}")
    unit = [word] if word else []
    for _ in range({r"\frac": 2, r"\sqrt": 1}.get(word, 0)):
        first = next(words, "")
        if word == r"\sqrt" and first == "[":
            unit += ["[", *_row(words, "]"), "]"]
            first = next(words, "")
        unit += ["{", *_unit(first, words), "}"]
    return unit


def edit_distance(truth: Sequence[Hashable], answer: Sequence[Hashable]) -> int:
    costs = list(range(len(answer) + 1))
    for wanted in truth:
        diagonal, costs[0] = costs[0], costs[0] + 1
        for n, given in enumerate(answer, 1):
            best = min(diagonal + (wanted != given), costs[n] + 1, costs[n - 1] + 1)
            diagonal, costs[n] = costs[n], best
    return costs[-1]


def formula_errors(truth: str, answer: str) -> int:
    """How many tokens are wrong; 0 is an exact reading."""
    return edit_distance(formula_tokens(truth), formula_tokens(answer))


def exact_rate(pairs: Iterable[tuple[str, str]], within: int = 0) -> float:
    """Percent of (truth, answer) formulas with at most `within` wrong tokens."""
    right = [formula_errors(truth, answer) <= within for truth, answer in pairs]
    return 100 * sum(right) / len(right)


def text_error_rate(pairs: Iterable[tuple[str, str]], *, words: bool = False) -> float:
    """Percent of wrong characters, or words. Space before punctuation does not count."""
    wrong = total = 0
    for pair in pairs:
        plain = [re.sub(r" ([.,;:!?])", r"\1", " ".join(text.split())) for text in pair]
        truth, answer = (text.split() if words else list(text) for text in plain)
        wrong += edit_distance(truth, answer)
        total += len(truth)
    return 100 * wrong / total
