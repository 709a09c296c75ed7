"""Trace views, which select parts of other traces and groups."""

from typing import NamedTuple, TypeAlias
from xml.etree.ElementTree import Element

from inkd.formats.common import limits
from inkd.formats.common.faults import FormatError, quoted
from inkd.formats.inkml.context import Definitions

_TRACE_DATA = ("trace", "traceGroup", "traceView")


class Span(NamedTuple):
    """Some of a trace's points."""

    trace: Element
    points: range = range(limits.STROKE_POINTS.most + 1)


_Tree: TypeAlias = "Span | list[_Tree]"


class Views:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._visited = 0

    def spans(self, view: Element) -> list[Span]:
        return _leaves(self._tree(view, 0))

    def _tree(self, element: Element, depth: int) -> _Tree:
        self._visited += 1  # Views of views can multiply without end.
        limits.STROKES.check(self._visited)
        limits.NESTING.check(depth)
        if element.tag == "trace":
            return Span(element)
        target = self._definitions.find(element.get("traceDataRef"), *_TRACE_DATA)
        if target is None:
            return [self._tree(child, depth + 1) for child in element if child.tag in _TRACE_DATA]
        whole = self._tree(target, depth + 1)
        return _selected(whole, _indices(element.get("from")), _indices(element.get("to")))


def _indices(text: str | None) -> list[int]:
    """`2:5` is the fifth point or child of the second child."""
    parts = text.strip().split(":") if text else []
    if not all(part.isdecimal() and len(part) < 10 and int(part) for part in parts):
        raise FormatError(f"a traceView's range {quoted(text or '')} is not numbers from 1")
    return [int(part) for part in parts]


def _selected(tree: _Tree, first: list[int], last: list[int]) -> _Tree:
    part = slice(first[0] - 1 if first else 0, last[0] if last else None)
    if isinstance(tree, Span):
        return Span(tree.trace, tree.points[part])
    children = tree[part]
    if children and last[1:]:
        children[-1] = _selected(children[-1], [], last[1:])
    if children and first[1:]:
        children[0] = _selected(children[0], first[1:], [])
    return children


def _leaves(tree: _Tree) -> list[Span]:
    return [tree] if isinstance(tree, Span) else [leaf for part in tree for leaf in _leaves(part)]
