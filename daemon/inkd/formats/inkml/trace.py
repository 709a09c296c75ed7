"""The text of a trace: points between commas, whose values may be differences."""

import math
import re

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.faults import FormatError, quoted
from inkd.formats.common.numbers import NUMBER, Values, count_words

# The last group catches whatever is no value, so that nothing is skipped in silence.
_VALUE = re.compile(
    rf"""(?:([!'"])\s*)?({NUMBER}|[-+]?\#[0-9A-Fa-f]{{1,15}}|[TF*?]|[-+]?(?i:nan|inf(?:inity)?))|(\S)"""
)
_SPACED_SIGN = re.compile(r"-\s+")
_WORDS = {"T": 1.0, "F": 0.0}
_EXPLICIT, _VELOCITY, _ACCELERATION = "!", "'", '"'
_LONGEST_POINT = 2000


def decode(text: str, regular: int, intermittent: int) -> Values:
    """A row for each point, and a column for each channel that the trace really has.

    The corpora often declare more or fewer channels than they write, so that is let pass as long
    as all the points agree.
    """
    limits.STROKE_POINTS.check(text.count(","))
    if len(text) > limits.VALUES.most:
        limits.VALUES.check(count_words([text], b",-'\""))
    points = [point for point in text.split(",") if point and not point.isspace()]
    if not points:
        return np.empty((0, regular))
    if max(map(len, points)) > _LONGEST_POINT:
        raise FormatError("its points are not separated by commas")
    try:
        return np.array([point.split() for point in points], dtype=np.float64)
    except ValueError:
        return _decode_coded(points, regular, intermittent)


def _decode_coded(points: list[str], regular: int, intermittent: int) -> Values:
    rows = [_VALUE.findall(_SPACED_SIGN.sub("-", point)) for point in points]
    for point, row in zip(points, rows, strict=True):
        if any(stray for _, _, stray in row):
            raise FormatError(f"the point {quoted(point.strip())} is not made of numbers")
    fewest, most = min(map(len, rows)), max(map(len, rows))
    if fewest != most and not regular <= fewest <= most <= regular + intermittent:
        raise FormatError(
            f"its points have from {fewest} to {most} values, for {regular} channels "
            "(commas separate points in InkML, so a decimal comma is ambiguous)"
        )
    # An intermittent channel that a point leaves out is unchanged.
    unchanged = (_EXPLICIT, "*", "")
    channels = ([row[at] if at < len(row) else unchanged for row in rows] for at in range(most))
    return np.column_stack([_integrated(channel) for channel in channels])


def _integrated(channel: list[tuple[str, str, str]]) -> list[float]:
    """A prefix says whether this and later values are explicit, first or second differences."""
    order = _EXPLICIT
    value = velocity = acceleration = 0.0
    values: list[float] = []
    for prefix, word, _ in channel:
        order = prefix or order
        if word == "?":
            values.append(math.nan)
            continue
        # A star repeats the last value, velocity or acceleration, whichever is being given.
        repeated = word == "*"
        if order == _ACCELERATION:
            acceleration = acceleration if repeated else _number(word)
            velocity += acceleration
            value += velocity
        elif order == _VELOCITY:
            given = velocity if repeated else _number(word)
            acceleration, velocity = given - velocity, given
            value += velocity
        else:
            given = value if repeated else _number(word)
            velocity, value = given - value if values else 0.0, given
        values.append(value)
    return values


def _number(word: str) -> float:
    if word in _WORDS:
        return _WORDS[word]
    return float(int(word.replace("#", ""), 16)) if "#" in word else float(word)
