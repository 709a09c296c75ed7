"""Whiteboard XML, as in the IAM on-line database (Liwicki and Bunke 2005). It states no unit."""

from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.common.collector import Collector
from inkd.formats.common.numbers import Values, parse_number


def recognises(root: Element) -> bool:
    return root.tag in ("WhiteboardCaptureSession", "StrokeSet")


def read(root: Element, ink: Collector) -> None:
    strokes = list(root.iter("Stroke"))
    ink.expect(len(strokes), sum(map(len, strokes)))
    # Coordinates grow away from the corner that holds the sensor.
    corner = "".join(sensor.get("corner", "") for sensor in root.iter("SensorLocation"))
    direction = (-1 if "right" in corner else 1, -1 if "bottom" in corner else 1)
    for stroke in strokes:
        samples = stroke.findall("Point")
        points = np.column_stack([_column(samples, "x"), _column(samples, "y")])
        ink.add_clocked(points * direction, _column(samples, "time"))


def _column(samples: list[Element], name: str) -> Values:
    return np.array([parse_number(sample.get(name) or "nan") for sample in samples])
