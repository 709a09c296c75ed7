"""Lengths, transforms and viewports."""

import re
from typing import TypeAlias
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common.faults import FormatError, quoted
from inkd.formats.common.numbers import MILLIMETRES, NUMBER, Values

Matrix: TypeAlias = Values
"""Three by three, for points as columns."""
Size: TypeAlias = tuple[float, float]

_PIXELS = {unit: size / MILLIMETRES["px"] for unit, size in MILLIMETRES.items()} | {"em": 16.0}
_LENGTH = re.compile(rf"\s*((?>{NUMBER}))\s*([a-z%]*)")
_FUNCTION = re.compile(r"\b([a-zA-Z]++)\s*\(([^()]*)\)")
_NUMBER = re.compile(NUMBER)


def length(text: str | None, whole: float = 0.0, default: float = 0.0) -> float:
    """In user units. A percentage is of `whole`."""
    if not (match := _LENGTH.match((text or "").replace(",", "."))):
        return default
    return float(match[1]) * (whole / 100 if match[2] == "%" else _PIXELS.get(match[2], 1.0))


def affine(a: float, b: float, c: float, d: float, e: float, f: float) -> Matrix:
    return np.array([[a, c, e], [b, d, f], [0.0, 0.0, 1.0]])


def shift(x: float, y: float) -> Matrix:
    return affine(1, 0, 0, 1, x, y)


def transform(text: str) -> Matrix:
    matrix = np.eye(3)
    for function in _FUNCTION.finditer(text):
        match function[1], _numbers(function[2]):
            case "matrix", [a, b, c, d, e, f]:
                step = affine(a, b, c, d, e, f)
            case "translate", [x, *rest] if len(rest) < 2:
                step = shift(x, rest[0] if rest else 0)
            case "scale", [x, *rest] if len(rest) < 2:
                step = affine(x, 0, 0, rest[0] if rest else x, 0, 0)
            case "rotate", [degrees, *rest] if len(rest) in (0, 2):
                x, y = rest or (0, 0)
                cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
                step = affine(cos, sin, -sin, cos, x, y) @ shift(-x, -y)
            case "skewX", [degrees]:
                step = affine(1, 0, np.tan(np.radians(degrees)), 1, 0, 0)
            case "skewY", [degrees]:
                step = affine(1, np.tan(np.radians(degrees)), 0, 1, 0, 0)
            case _:
                raise FormatError(f"the transform {quoted(function[0])} is not one of SVG's")
        matrix = matrix @ step
    return matrix


def view_box(element: Element) -> list[float] | None:
    box = _numbers(element.get("viewBox", ""))
    return box if len(box) == 4 and box[2] > 0 and box[3] > 0 else None


def viewport(element: Element, size: Size) -> tuple[Matrix, Size]:
    """How an element's viewBox is fitted into `size`, and the size that its content sees."""
    if not (box := view_box(element)):
        return np.eye(3), size
    left, top, width, height = box
    across, down = size[0] / width, size[1] / height
    fit = element.get("preserveAspectRatio", "")
    if "none" not in fit:
        across = down = max(across, down) if "slice" in fit else min(across, down)
    x = (size[0] - width * across) * (0 if "xMin" in fit else 1 if "xMax" in fit else 0.5)
    y = (size[1] - height * down) * (0 if "YMin" in fit else 1 if "YMax" in fit else 0.5)
    return affine(across, 0, 0, down, x, y) @ shift(-left, -top), (width, height)


def _numbers(text: str) -> list[float]:
    return [float(word) for word in _NUMBER.findall(text, 0, 1000)]
