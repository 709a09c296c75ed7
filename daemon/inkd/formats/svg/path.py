"""Path data as polylines. Points are complex numbers here, x + iy."""

import cmath
import itertools
import math
import re
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.faults import FormatError, quoted
from inkd.formats.common.numbers import NUMBER, Values

_Cubic: TypeAlias = tuple[complex, complex, complex, complex]

_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}
_COMMAND = re.compile(r"([MLHVCSQTAZmlhvcsqtaz])([^MLHVCSQTAZmlhvcsqtaz]*)")
_NUMBER = re.compile(NUMBER)
_STRAY = re.compile(r"[^-+0-9.eE,\sMLHVCSQTAZmlhvcsqtaz]")
# An arc's two flags are single digits, and need nothing between them.
_ARC = re.compile(
    r"[\s,]*+".join(["", *[f"((?>{NUMBER}))"] * 3, *["([01])"] * 2, *[f"((?>{NUMBER}))"] * 2])
)
_TOLERANCE = 1 / 400
"""How far a polyline may stray from its curve, as a share of the stroke's size."""
_MOST_STEPS = 24


def polylines(data: str) -> Iterator[Values]:
    """One for each subpath that draws something."""
    if stray := _STRAY.search(data):
        raise FormatError(f"path data is broken at {quoted(data[stray.start() :])}")
    here = start = 0j
    cubics: list[_Cubic] = []
    handle, handle_of = 0j, ""
    for letter, values in _commands(data):
        kind = letter.upper()
        base = 0j if letter == kind else here
        given = [base + complex(x, y) for x, y in zip(values[::2], values[1::2], strict=False)]
        if kind in "ST":  # The first handle mirrors the last one of a curve of the same degree.
            mirrors = handle_of in (("C", "S") if kind == "S" else ("Q", "T"))
            given.insert(0, 2 * here - handle if mirrors else here)
        if kind == "M":
            end = start = given[0]
        elif kind in "CS":
            first, handle, end = given
            cubics.append((here, first, handle, end))
        elif kind in "QT":
            handle, end = given
            cubics.append((here, (here + 2 * handle) / 3, (end + 2 * handle) / 3, end))
        elif kind == "A":
            end = base + complex(*values[5:])
            cubics += _arc(here, end, *values[:5])
        else:
            if kind == "H":
                end = complex(base.real + values[0], here.imag)
            elif kind == "V":
                end = complex(here.real, base.imag + values[0])
            else:
                end = start if kind == "Z" else given[0]
            if kind != "Z" or end != here or not cubics:
                cubics.append(_line(here, end))
        here, handle_of = end, kind
        if kind in "MZ" and cubics:
            yield _flattened(cubics)
            cubics = []
    if cubics:
        yield _flattened(cubics)


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """Each command with one set of arguments, implicit repeats spelled out."""
    for command in _COMMAND.finditer(data):
        letter, text = command.groups()
        count = _ARGUMENTS[letter.upper()]
        values = _arc_values(text) if letter in "Aa" else [float(v) for v in _NUMBER.findall(text)]
        if not count:
            yield letter, []
            continue
        limits.STROKE_POINTS.check(len(values) // count)
        if len(values) % count:
            raise FormatError(
                f"the path command {quoted(command[0])} needs {count} numbers at a time"
            )
        for at in range(0, len(values), count):
            yield letter, values[at : at + count]
            letter = {"M": "L", "m": "l"}.get(letter, letter)


def _arc_values(text: str) -> list[float]:
    values: list[float] = []
    at = 0
    while arc := _ARC.match(text, at):
        values += map(float, arc.groups())
        at = arc.end()
    if _NUMBER.search(text, at):
        raise FormatError(f"the arc {quoted(text[at:].strip())} needs 7 numbers, two of them flags")
    return values


def _line(start: complex, end: complex) -> _Cubic:
    return start, (2 * start + end) / 3, (start + 2 * end) / 3, end


def _arc(
    start: complex, end: complex, rx: float, ry: float, degrees: float, large: float, sweep: float
) -> list[_Cubic]:
    """An elliptical arc, worked out on the unit circle that the ellipse is an image of."""
    rx, ry = abs(rx), abs(ry)
    if start == end:
        return []
    try:
        turn = cmath.rect(1, math.radians(degrees))
        chord = (end - start) / turn
        half = complex(chord.real / rx, chord.imag / ry) / 2
        if (reach := abs(half)) > 1:  # Radii that are too small grow until they fit.
            rx, ry, half, reach = rx * reach, ry * reach, half / reach, 1.0
        centre = 1j * half / reach * math.sqrt(1 - reach**2) * (1 if large != sweep else -1)
        angle = 2 * math.asin(reach)
        angle = (math.tau - angle if large else angle) * (1 if sweep else -1)
        count = max(1, math.ceil(abs(angle) / (math.pi / 2)))
    except (ArithmeticError, ValueError):  # A radius of zero makes it a straight line.
        return [_line(start, end)]

    def placed(spoke: complex) -> complex:
        point = centre + spoke
        return (start + end) / 2 + turn * complex(point.real * rx, point.imag * ry)

    spokes = [(-half - centre) * cmath.rect(1, angle * at / count) for at in range(count + 1)]
    lead = 4j / 3 * math.tan(angle / count / 4)
    return [
        (placed(first), placed(first * (1 + lead)), placed(last * (1 - lead)), placed(last))
        for first, last in itertools.pairwise(spokes)
    ]


def _flattened(cubics: list[_Cubic]) -> Values:
    limits.STROKE_POINTS.check(len(cubics))
    controls = np.array(cubics)
    size = max(np.ptp(controls.real), np.ptp(controls.imag))
    if size == 0:
        return np.array([[cubics[0][0].real, cubics[0][0].imag]])
    # Wang's bound on the steps that keep a cubic within a tolerance.
    bend = np.abs(np.diff(controls, 2)).max(axis=1)
    needed = np.ceil(np.sqrt(0.75 * bend / (size * _TOLERANCE)))
    steps = np.where(needed > 1, np.minimum(needed, _MOST_STEPS), 1).astype(int)
    limits.STROKE_POINTS.check(int(steps.sum()))
    segment = np.repeat(np.arange(len(steps)), steps)
    t = (np.arange(len(segment)) + 1 - (np.cumsum(steps) - steps)[segment]) / steps[segment]
    a, b, c, d = controls[segment].T
    curve = (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d
    points = np.concatenate([controls[0, :1], np.where(t == 1, d, curve)])
    return np.column_stack([points.real, points.imag])
