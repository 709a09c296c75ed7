"""What a trace's numbers mean: channels, units, brush and time, inherited through references."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common import limits
from inkd.formats.common.collector import Collector
from inkd.formats.common.faults import FormatError, quoted
from inkd.formats.common.numbers import MILLIMETRES, Values, parse_number, parse_numbers, positive
from inkd.formats.common.times import EPOCH, after, parse_time, zoned

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_PLAIN_CHANNELS = [Element("channel", name="X"), Element("channel", name="Y")]
_PARTS = ("inkSource", "traceFormat", "brush", "timestamp", "canvasTransform")


@dataclass(frozen=True)
class Context:
    parts: dict[str, Element] = field(default_factory=dict)
    """The elements in force, by tag."""

    def with_part(self, part: Element) -> "Context":
        parts = {**self.parts, part.tag: part}
        if part.tag == "inkSource" and (own := part.find("traceFormat")) is not None:
            parts["traceFormat"] = own
        return replace(self, parts=parts)

    @cached_property
    def regular(self) -> list[Element]:
        return self._find_all("traceFormat", "channel") or _PLAIN_CHANNELS

    @cached_property
    def intermittent(self) -> list[Element]:
        return self._find_all("traceFormat", "intermittentChannels/channel")

    @cached_property
    def channels(self) -> dict[str, tuple[int, Element]]:
        """Each channel's column and declaration, by name."""
        every = enumerate(self.regular + self.intermittent)
        return {channel.get("name", "").upper(): (at, channel) for at, channel in every}

    @cached_property
    def scale(self) -> tuple[float, float]:
        """Millimetres for each step of X and Y. Numbers without a unit are left as they are."""
        across, down = (self._step(name, MILLIMETRES) for name in "XY")
        return (
            (across or down or 1.0) * self._direction("X"),
            (down or across or 1.0) * self._direction("Y"),
        )

    @cached_property
    def tick(self) -> float:
        """Seconds for each step of T."""
        return self._step("T", _SECONDS) or _SECONDS["ms"]

    @cached_property
    def affine(self) -> Values | None:
        """The rows for X and Y of an affine mapping onto the canvas: two factors and a shift."""
        for mapping in self._find_all("canvasTransform", "mapping")[:1]:
            text = mapping.findtext("affine") or mapping.findtext("matrix") or ""
            rows = [parse_numbers(row) for row in text.split(",", 2)[:2]]
            if len(rows) == 2 and len(rows[0]) == len(rows[1]) >= 3:
                return np.array(rows)[:, [0, 1, -1]]
        return None

    def _find_all(self, part: str, path: str) -> list[Element]:
        return self.parts[part].findall(path) if part in self.parts else []

    def _direction(self, name: str) -> int:
        return -1 if self.channels[name][1].get("orientation") == "-ve" else 1

    def _step(self, name: str, units: dict[str, float]) -> float | None:
        unit = self.channels[name][1].get("units", "")
        for stated in self._find_all("inkSource", ".//channelProperty"):
            if (stated.get("channel"), stated.get("name")) == (name, "resolution"):
                per = stated.get("units", unit).rpartition("/")[2]
                if per in units and (steps := positive(stated.get("value"))):
                    return units[per] / steps
        return units.get(unit)


class Definitions:
    """Resolves references, which may point forward as well as back."""

    def __init__(self, root: Element, ink: Collector) -> None:
        self._ink = ink
        self._named: dict[tuple[bool, str], Element] = {}
        for element in root.iter():
            if name := element.get("id"):
                # CROHME numbers traces with `id` and groups with `xml:id`, and the two collide.
                self._named.setdefault((element.tag == "trace", name), element)
        self._contexts: dict[Element, Context] = {}

    def find(self, reference: str | None, *tags: str) -> Element | None:
        if not reference:
            return None
        name = reference.strip().removeprefix("#")
        for is_trace in (True, False):
            found = self._named.get((is_trace, name))
            if found is not None and found.tag in tags:
                return found
        if not name.startswith("Default"):
            self._ink.warn(f"the {tags[0]} {quoted(reference)} is not defined in this file")
        return None

    def context_of(self, user: Element, inherited: Context, depth: int = 0) -> Context:
        """The context that an element's contextRef names, else the inherited one."""
        reference = user.get("contextRef")
        if (context := self.find(reference, "context")) is None:
            return Context() if reference and "DefaultContext" in reference else inherited
        return self._contexts.get(context) or self.resolve(context, Context(), depth + 1)

    def resolve(self, context: Element, inherited: Context, depth: int = 0) -> Context:
        limits.NESTING.check(depth)
        resolved = self.context_of(context, inherited, depth)
        for tag in _PARTS:
            reference = context.get(f"{tag}Ref", "")
            if (part := context.find(tag)) is None:
                part = self.find(reference, tag)
            if part is None and reference.startswith("#Default"):
                part = Element(tag)
            if part is not None:
                resolved = resolved.with_part(part)
        self._contexts[context] = resolved
        return resolved

    def moment(self, stamp: Element | None, depth: int = 0) -> datetime | None:
        if stamp is None:
            return None
        limits.NESTING.check(depth)
        if stamp.get("time"):
            base = after(EPOCH, seconds(stamp, "time"))
        elif stamp.get("timeString"):
            base = zoned(parse_time(stamp.attrib["timeString"]))
        else:
            base = self.moment(self.find(stamp.get("timestampRef"), "timestamp"), depth + 1)
        return base and after(base, seconds(stamp, "timeOffset"))

    def is_highlighter(self, brush: Element | None) -> bool:
        properties: dict[str | None, str] = {}
        depth = 0
        while brush is not None:
            limits.NESTING.check(depth := depth + 1)
            for stated in brush.iter("brushProperty"):
                properties.setdefault(stated.get("name"), stated.get("value", "").lower())
            brush = self.find(brush.get("brushRef"), "brush")
        translucent = positive(properties.get("transparency")) is not None
        chisel = properties.get("tip") == "rectangle"
        return properties.get("rasterOp") == "maskpen" or (translucent and chisel)


def seconds(element: Element, attribute: str) -> float:
    """An attribute that holds milliseconds."""
    try:
        return parse_number(element.get(attribute) or "0") / 1000
    except FormatError as fault:
        raise FormatError(f"{attribute}: {fault}") from None
