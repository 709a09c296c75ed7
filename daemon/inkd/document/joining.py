"""How spans and lines run together, which is the same in every format."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from inkd.document.model import Line, Math, Prose, Span

CLOSING = tuple(".,;:!?)]")
OPENING = tuple("([¿¡")


def join_spans(spans: Iterable[Span], write: Callable[[Span], str], wide: str = " ") -> str:
    """Spans with a space between them, except inside brackets and before punctuation.

    `wide` parts two formulas.
    """
    joined, attached, after_formula = "", True, False
    for span in spans:
        words = span.text if isinstance(span, Prose) else ""
        if written := write(span):
            space = wide if after_formula and isinstance(span, Math) else " "
            joined += written if attached or words.startswith(CLOSING) else space + written
            attached, after_formula = words.endswith(OPENING), isinstance(span, Math)
    return joined


def items(lines: Sequence[Line]) -> Iterator[Sequence[Line]]:
    """The lines of a list, item by item."""
    starts = [at for at, line in enumerate(lines) if line.marker is not None or at == 0]
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        yield lines[start:stop]
