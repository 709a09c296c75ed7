"""Standard InkML. What the standard has no place for goes in attributes of our own namespace."""

from datetime import timedelta

import numpy as np

from inkd.formats.common.times import EPOCH, format_time
from inkd.formats.common.writing import (
    XML_DECLARATION,
    attributes,
    escaped,
    once_a_stroke,
    page_facts,
    spelled,
)
from inkd.ink import Page, Stroke

VERSION = 1
ANNOTATION_PREFIX = "inkd:"

_CHANNELS = {
    "X": 'units="mm"',
    "Y": 'units="mm"',
    "T": 'units="s"',
    "F": 'min="0" max="1"',
}


def write(page: Page) -> str:
    facts = {"version": str(VERSION), **page_facts(page)}
    return "".join(
        [
            XML_DECLARATION,
            '<ink xmlns="http://www.w3.org/2003/InkML" xmlns:inkd="urn:inkd">\n',
            *(
                f'  <annotation type="{ANNOTATION_PREFIX}{name}">{escaped(text)}</annotation>\n'
                for name, text in facts.items()
                if text is not None
            ),
            '  <definitions>\n    <timestamp xml:id="epoch" time="0"/>\n',
            *map(_context, sorted(set(map(_channel_names, page.strokes)))),
            "  </definitions>\n",
            *map(_trace, page.strokes),
            "</ink>\n",
        ]
    )


def _channel_names(stroke: Stroke) -> str:
    return "XY" + "T" * (stroke.offsets is not None) + "F" * (stroke.pressure is not None)


def _context(names: str) -> str:
    lines = [
        f'<context xml:id="{names}" timestampRef="#epoch">',
        "  <traceFormat>",
        *(f'    <channel name="{name}" type="double" {_CHANNELS[name]}/>' for name in names),
        "  </traceFormat>",
        "</context>",
    ]
    return "".join(f"    {line}\n" for line in lines)


@once_a_stroke
def _trace(stroke: Stroke) -> str:
    assert stroke.start, "a page gives every stroke a time"
    facts = {
        "contextRef": f"#{_channel_names(stroke)}",
        "timeOffset": f"{(stroke.start - EPOCH) / timedelta(milliseconds=1):.3f}",
        "inkd:stroke": stroke.id,
        "inkd:start": format_time(stroke.start),
        "inkd:madeUp": "true" if stroke.start_made_up else None,
    }
    columns = [c for c in (stroke.points, stroke.offsets, stroke.pressure) if c is not None]
    return f"  <trace{attributes(facts)}>{spelled(np.column_stack(columns))}</trace>\n"
