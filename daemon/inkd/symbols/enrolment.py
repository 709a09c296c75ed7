"""The enrolment of Dimitriadis and López Coronado (1995): sample symbols, then a set text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inkd.errors import InkdError
from inkd.ink import Points
from inkd.symbols.engines import load_engine
from inkd.symbols.gaps import Gaps

SYMBOL_ROWS = (
    "0 1 2 3 4 5 6 7 8 9",
    "a b c d e f g h i j k l m",
    "n o p q r s t u v w x y z",
    "A B C D E F G H I J K L M",
    "N O P Q R S T U V W X Y Z",
    "+ - = ( ) [ ] < > / ,",
)
TEXT_LINES = (
    "five bold zebras jump",
    "over the quiet wax and",
    "my dog looks back twice",
)

CLEAR_MARGIN = 1.3
"""A blank between symbols must be this many times any blank inside one."""
PLAUSIBLE_RANK = 5
LEAST_PLAUSIBLE = 0.5
"""With fewer of a row's labels among the best guesses, the row is another, or has slipped."""


def _blanks(strokes: Sequence[Points]) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The strokes from left to right, and the clear width before each but the first."""
    left, right = np.array([(stroke[:, 0].min(), stroke[:, 0].max()) for stroke in strokes]).T
    order = np.argsort(left, kind="stable")
    return order, left[order][1:] - np.maximum.accumulate(right[order])[:-1]


def cut_row(strokes: Sequence[Points], labels: Sequence[str]) -> list[list[Points]]:
    """The ink of each symbol of a row. A wrong lesson does harm, so doubt is an error."""
    cuts = len(labels) - 1
    order, blanks = _blanks(strokes)
    widest = np.argsort(-blanks)
    widths = np.append(blanks[widest].clip(min=0), np.zeros(cuts + 1))
    if widths[cuts - 1] <= CLEAR_MARGIN * widths[cuts]:
        raise InkdError(f"this is not {len(labels)} symbols with clear blanks between them")
    groups = np.split(order, np.sort(widest[:cuts]) + 1)
    symbols = [[strokes[index] for index in sorted(group)] for group in groups]
    guesses = (load_engine().classify(ink)[:PLAUSIBLE_RANK] for ink in symbols)
    plausible = [
        any(guess.text == label for guess in best)
        for label, best in zip(labels, guesses, strict=True)
    ]
    if np.mean(plausible) < LEAST_PLAUSIBLE:
        raise InkdError(f"this does not look like {' '.join(labels)}")
    return symbols


def blanks_of_line(
    strokes: Sequence[Points], text: str
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The blanks inside words, and those between them, which are taken to be the widest."""
    blanks, spaces = np.sort(_blanks(strokes)[1]), text.count(" ")
    blanks = blanks[blanks > 0]
    if len(blanks) < spaces or not Gaps.unit(strokes):
        raise InkdError(f"this is not {spaces + 1} words with blanks between them")
    return blanks[: len(blanks) - spaces], blanks[len(blanks) - spaces :]


def estimate_gaps(lines: Sequence[Sequence[Points]], texts: Sequence[str]) -> Gaps:
    """From two or more lines of known text, each written beneath the one before."""
    blanks = [blanks_of_line(line, text) for line, text in zip(lines, texts, strict=True)]
    inside, between = (np.concatenate(kind) for kind in zip(*blanks, strict=True))
    if not len(inside):  # every word is joined up
        inside = np.zeros(1)
    pitch = np.diff([np.median(np.concatenate(line)[:, 1]) for line in lines])
    unit = Gaps.unit([stroke for line in lines for stroke in line])
    if pitch.min() < unit / 2:
        raise InkdError("the lines of the text must stand one beneath the other")
    return Gaps(
        symbol=float(np.median(inside) / unit),
        word=float((np.quantile(inside, 0.9) + np.quantile(between, 0.1)) / 2 / unit),
        line=float(np.median(pitch) / unit),
    )
