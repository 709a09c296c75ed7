"""Walks an SVG document as a renderer would, and gathers the lines that it draws."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import check_version
from inkd.formats.common.numbers import MILLIMETRES, count_words, positive
from inkd.formats.svg import coordinates
from inkd.formats.svg.coordinates import Matrix, Size, length
from inkd.formats.svg.handwriting import WHITE, Line, handwriting
from inkd.formats.svg.path import polylines
from inkd.formats.svg.style import Style, Stylesheet, paint
from inkd.formats.svg.writer import VERSION

# Anything else, such as defs, clipPath, mask, marker and pattern, draws nothing by itself.
_GROUPS = ("svg", "g", "a", "switch")
_SHAPES = ("path", "polyline", "polygon", "line", "rect", "circle", "ellipse")
_NOT_INK = {"text": "typed text", "image": "a picture"}
_BETWEEN_NUMBERS = b",-MLHVCSQTAZmlhvcsqtaz"
_PIXEL = MILLIMETRES["px"]


class _Place(NamedTuple):
    """What an element inherits."""

    matrix: Matrix
    viewport: Size
    style: Style
    opacity: float = 1.0


class _Weight(NamedTuple):
    """What an element amounts to once each `use` is expanded, which can multiply it."""

    elements: int
    points: int
    characters: int
    levels: int


def recognises(root: Element) -> bool:
    return root.tag == "svg"


def read(root: Element, ink: Collector) -> None:
    drawing = _Drawing(root, ink)
    if "data-inkd-version" in root.attrib:
        check_version(root.attrib["data-inkd-version"], VERSION)
        ink.may_be_blank = True
        size = positive(root.get("data-width")), positive(root.get("data-height"))
        ink.new_page(size, root.get("data-page"), root.get("data-address"))
        # Our user units are the page's own millimetres, wherever the view was put.
        drawing.draw(np.eye(3), (0.0, 0.0))
        for line in drawing.stroked:
            ink.add(line.points, stroke_id=line.stroke_id)
        return
    natural = (coordinates.view_box(root) or [0.0] * 4)[2:]
    width = length(root.get("width"), natural[0])
    height = length(root.get("height"), natural[1])
    aspect = natural[0] / natural[1] if natural[1] else 0.0
    width = width or height * aspect or natural[0]
    height = height or (width / aspect if aspect else natural[1])
    fit, viewport = coordinates.viewport(root, (width, height))
    drawing.draw(coordinates.affine(_PIXEL, 0, 0, _PIXEL, 0, 0) @ fit, viewport)
    sheet = (round(width * _PIXEL, 6), round(height * _PIXEL, 6))
    known = sheet if sheet[0] > 0 and sheet[1] > 0 else None
    ink.new_page(known or (None, None))
    strokes = handwriting(drawing.stroked, known, ink)
    if drawing.filled and strokes:
        ink.warn("left out filled shapes, which have no centre line")
    elif drawing.filled:
        ink.warn("it has only filled shapes, so their outlines were taken as strokes")
        strokes = [line.points for line in drawing.filled]
    for points in strokes:
        ink.add(points)


class _Drawing:
    def __init__(self, root: Element, ink: Collector) -> None:
        self.stroked: list[Line] = []
        self.filled: list[Line] = []
        self._root = root
        self._ink = ink
        self._stylesheet = Stylesheet(root)
        self._named = {f"#{name}": e for e in root.iter() if (name := e.get("id"))}
        self._weights: dict[Element, _Weight] = {}
        self._points = 0

    def draw(self, matrix: Matrix, viewport: Size) -> None:
        shapes = [element for element in self._root.iter() if element.tag in _SHAPES]
        self._ink.expect(len(shapes), _count_points(shapes))
        if next(self._root.iter("use"), None) is not None:
            self._weigh(self._root, 0)
        self._visit(self._root, _Place(matrix, viewport, {}))

    def _children(self, element: Element) -> list[Element]:
        if element.tag == "use":
            target = self._named.get(element.get("href", "").strip())
            return [] if target is None else [target]
        if element.tag not in (*_GROUPS, "symbol"):
            return []
        children = [child for child in element if child.tag != "symbol"]
        if element.tag == "switch":
            drawn = (*_GROUPS, *_SHAPES, "use")
            return [child for child in children if child.tag in drawn][:1]
        return children

    def _weigh(self, element: Element, depth: int) -> _Weight:
        limits.NESTING.check(depth)
        if element not in self._weights:
            below = [self._weigh(child, depth + 1) for child in self._children(element)]
            characters = sum(map(len, element.attrib.values()))
            own = _Weight(1, _count_points([element]) if _data(element) else 0, characters, 0)
            elements, points, sizes, levels = zip(own, *below, strict=True)
            weight = _Weight(sum(elements), sum(points), sum(sizes), 1 + max(levels))
            self._ink.expect(weight.elements, weight.points)
            limits.UNPACKED_BYTES.check(weight.characters)
            limits.NESTING.check(weight.levels)
            self._weights[element] = weight
        return self._weights[element]

    def _visit(self, element: Element, place: _Place, user: Element | None = None) -> None:
        style = self._stylesheet.style(element, place.style)
        if style.get("display") == "none":
            return
        matrix, viewport = place.matrix, place.viewport
        if "transform" in style:
            matrix = matrix @ coordinates.transform(style["transform"])
        if element.tag in ("use", "svg", "symbol") and element is not self._root:
            x, y = length(element.get("x"), viewport[0]), length(element.get("y"), viewport[1])
            matrix = matrix @ coordinates.shift(x, y)
            if element.tag != "use":
                stated = element.attrib | (user.attrib if user is not None else {})
                width = length(stated.get("width"), viewport[0], viewport[0])
                height = length(stated.get("height"), viewport[1], viewport[1])
                fit, viewport = coordinates.viewport(element, (width, height))
                matrix = matrix @ fit
        place = _Place(matrix, viewport, style, place.opacity * length(style.get("opacity"), 1, 1))
        if element.tag in _NOT_INK:
            self._ink.warn(f"left out {_NOT_INK[element.tag]}")
        elif element.tag in _SHAPES and style.get("visibility") not in ("hidden", "collapse"):
            self._draw_shape(element, place)
        for child in self._children(element):
            self._visit(child, place, element if element.tag == "use" else None)

    def _draw_shape(self, element: Element, place: _Place) -> None:
        matrix, style = place.matrix, place.style
        scale = abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) ** 0.5
        width = length(style.get("stroke-width"), place.viewport[0], 1.0) * scale
        opacity = place.opacity * length(style.get("stroke-opacity"), 1, 1)
        lines, colour = self.stroked, paint(style, "stroke", "none")
        if not (colour and opacity > 0):
            lines, colour = self.filled, paint(style, "fill", "black")
            if not colour or colour in WHITE or element.tag == "rect" or not place.opacity > 0:
                return
        for points in polylines(_outline(element, place.viewport)):
            self._points += len(points)
            self._ink.expect(len(lines) + 1, self._points)
            placed = np.round(points @ matrix[:2, :2].T + matrix[:2, 2], 6)
            lines.append(Line(placed, colour, width, opacity, element.get("data-stroke", "")))


def _data(element: Element) -> str:
    return element.get("d") or element.get("points") or ""


def _count_points(shapes: list[Element]) -> int:
    return count_words(map(_data, shapes), _BETWEEN_NUMBERS) // 2


def _outline(element: Element, viewport: Size) -> str:
    """Any shape as path data."""

    def lengths(*names: str) -> list[float]:
        """The names alternate between horizontal and vertical."""
        return [length(element.get(name), viewport[at % 2]) for at, name in enumerate(names)]

    match element.tag:
        case "path":
            return "" if _data(element).strip() == "none" else _data(element)
        case "polyline" | "polygon":
            lone = _count_points([element]) == 1
            return f"M{_data(element)}" + "z" * (element.tag == "polygon" or lone)
        case "line":
            return "M{} {} {} {}".format(*lengths("x1", "y1", "x2", "y2"))
        case "rect":
            x, y, width, height = lengths("x", "y", "width", "height")
            return f"M{x} {y}h{width}v{height}h{-width}z" if width > 0 and height > 0 else ""
    radii = ("r", "r") if element.tag == "circle" else ("rx", "ry")
    x, y, rx, ry = lengths("cx", "cy", *radii)
    arc = f"A{rx} {ry} 0 0 1"
    return f"M{x + rx} {y}{arc} {x - rx} {y}{arc} {x + rx} {y}" if rx > 0 and ry > 0 else ""
