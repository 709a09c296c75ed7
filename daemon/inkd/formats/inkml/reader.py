"""Walks an InkML document, and makes a stroke of each trace that put ink on the page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import FormatError, check_version
from inkd.formats.common.numbers import Values, in_millimetres, positive
from inkd.formats.common.times import parse_time, zoned
from inkd.formats.inkml.context import Context, Definitions, seconds
from inkd.formats.inkml.trace import decode
from inkd.formats.inkml.views import Span, Views
from inkd.formats.inkml.writer import ANNOTATION_PREFIX, VERSION


@dataclass
class _Trace:
    element: Element
    context: Context
    brush: Element | None
    texts: list[str]
    """Its own points, and those of the traces that continue it."""


def recognises(root: Element) -> bool:
    return next(root.iter("ink"), None) is not None


def read(root: Element, ink: Collector) -> None:
    texts = [trace.text or "" for trace in root.iter("trace")]
    ink.expect(len(texts), sum(text.count(",") + 1 for text in texts))
    for document in _documents(root):
        _Reader(document, ink).read()


def _documents(element: Element) -> Iterator[Element]:
    if element.tag == "ink":
        yield element
    else:
        for child in element:
            yield from _documents(child)


class _Reader:
    def __init__(self, root: Element, ink: Collector) -> None:
        self._root = root
        self._ink = ink
        self._definitions = Definitions(root, ink)
        self._views = Views(self._definitions)
        self._is_highlighter = cache(self._definitions.is_highlighter)
        self._traces: dict[Element, _Trace] = {}
        self._continuations: set[Element] = set()
        self._shown: list[Element] = []
        self._dated: set[datetime] = set()
        self._ours = False

    def read(self) -> None:
        self._open_page()
        self._walk(self._root, Context(), None, shown=True)
        for number, span in enumerate(self._spans(), 1):
            trace = self._traces[span.trace]
            if trace.element.get("type") == "penUp" or self._is_highlighter(trace.brush):
                continue
            try:
                self._read_trace(trace, span.points)
            except FormatError as fault:
                raise FormatError(f"trace {number}: {fault}") from None
        # Office groups traces by word, and only their offsets tell the order of writing.
        if not self._ours and any("timeOffset" in trace.attrib for trace in self._traces):
            self._ink.sort_by_time()

    def _open_page(self) -> None:
        facts = {
            kind.removeprefix(ANNOTATION_PREFIX): note.text or ""
            for note in self._root.findall("annotation")
            if (kind := note.get("type", "")).startswith(ANNOTATION_PREFIX)
        }
        if "version" in facts:
            check_version(facts["version"].strip(), VERSION)
            self._ours = self._ink.may_be_blank = True
        size = positive(facts.get("width")), positive(facts.get("height"))
        self._ink.new_page(size, facts.get("page"), facts.get("address"))

    def _walk(self, parent: Element, context: Context, brush: Element | None, shown: bool) -> None:
        for element in parent:
            if element.tag == "definitions":
                self._walk(element, Context(), None, shown=False)
            elif element.tag == "context" and shown:
                context = self._definitions.resolve(element, context)
            elif element.tag in ("traceFormat", "inkSource", "timestamp") and shown:
                context = context.with_part(element)
            elif element.tag == "traceView" and shown:
                self._shown.append(element)
            elif element.tag in ("trace", "traceGroup"):
                own_context = self._definitions.context_of(element, context)
                own_brush = self._definitions.find(element.get("brushRef"), "brush")
                own_brush = brush if own_brush is None else own_brush
                if element.tag == "traceGroup":
                    self._walk(element, own_context, own_brush, shown)
                else:
                    self._note_trace(element, own_context, own_brush, shown)

    def _note_trace(
        self, element: Element, context: Context, brush: Element | None, shown: bool
    ) -> None:
        prior = self._definitions.find(element.get("priorRef"), "trace")
        if element.get("continuation") in ("middle", "end") and prior in self._traces:
            self._traces[element] = self._traces[prior]
            self._traces[element].texts.append(element.text or "")
            self._continuations.add(element)
            return
        brush = context.parts.get("brush") if brush is None else brush
        self._traces[element] = _Trace(element, context, brush, [element.text or ""])
        if shown:
            self._shown.append(element)

    def _spans(self) -> list[Span]:
        """Views mostly label ink that is on the page anyway. Only what they add to it counts."""
        on_page = {element for element in self._shown if element.tag == "trace"}
        hidden = self._traces.keys() - on_page - self._continuations
        spans: list[Span] = []
        for element in self._shown:
            if element.tag == "trace":
                spans.append(Span(element))
            elif hidden:
                spans += (span for span in self._views.spans(element) if span.trace in hidden)
        spans = list(dict.fromkeys(spans))
        # Each span decodes its whole trace.
        commas = {trace: (trace.text or "").count(",") for trace in self._traces}
        limits.POINTS.check(sum(commas[span.trace] for span in spans))
        return spans

    def _read_trace(self, trace: _Trace, wanted: range) -> None:
        context = trace.context
        rows = decode(",".join(trace.texts), len(context.regular), len(context.intermittent))
        rows = rows[wanted.start : wanted.stop]
        columns = {
            name: rows[:, at] for name, (at, _) in context.channels.items() if at < rows.shape[1]
        }
        if "X" not in columns or "Y" not in columns:
            raise FormatError("its points lack X or Y")
        points = np.column_stack([columns["X"], columns["Y"]])
        if context.affine is not None:
            points = points @ context.affine[:, :2].T + context.affine[:, 2]
        points = in_millimetres(points, context.scale)
        clock = columns["T"] * context.tick if "T" in columns else None
        pressure = _pressure(columns["F"], context.channels["F"][1]) if "F" in columns else None
        for run in _contacts(trace.element, columns):
            self._add(
                trace,
                points[run],
                None if clock is None else clock[run],
                None if pressure is None else pressure[run],
            )

    def _add(
        self, trace: _Trace, points: Values, clock: Values | None, pressure: Values | None
    ) -> None:
        element = trace.element
        if self._ours and "start" in element.attrib:
            self._ink.add(
                points,
                start=zoned(parse_time(element.attrib["start"])),
                offsets=clock,
                pressure=pressure,
                made_up=element.get("madeUp") == "true",
                stroke_id=element.get("stroke", ""),
            )
            return
        origin = self._definitions.moment(trace.context.parts.get("timestamp"))
        offset = seconds(element, "timeOffset")
        if clock is not None:
            reference = trace.context.channels["T"][1].get("respectTo")
            if (stamp := self._definitions.find(reference, "timestamp")) is not None:
                origin, offset = self._definitions.moment(stamp), 0.0
            self._ink.add_clocked(points, clock + offset, pressure, origin)
        elif "timeOffset" in element.attrib or (origin and origin not in self._dated):
            self._ink.add_begun(points, offset, pressure, origin)
        else:
            self._ink.add(points, pressure=pressure)
        # A context's timestamp is the time of its first trace without an offset, not of them all.
        if origin and "timeOffset" not in element.attrib:
            self._dated.add(origin)


def _pressure(force: Values, channel: Element) -> Values | None:
    known = np.isfinite(force)
    if not known.any():
        return None
    if not known.all():
        force = np.interp(np.arange(len(force)), np.flatnonzero(known), force[known])
    full = positive(channel.get("max")) or 1.0
    return force if full == 1 else np.round(force / full, 6)


def _contacts(trace: Element, columns: dict[str, Values]) -> list[slice]:
    """The runs of points during which the tip touched. Only an indeterminate trace has several."""
    tip = columns.get("S", columns.get("F"))
    if trace.get("type") != "indeterminate" or tip is None:
        return [slice(None)]
    edges = np.flatnonzero(np.diff(tip > 0, prepend=False, append=False))
    limits.STROKES.check(len(edges) // 2)
    return [slice(down, up) for down, up in edges.reshape(-1, 2).tolist()]
