"""The page that the demo writes."""

from collections.abc import Iterator

import numpy as np

from inkd.demo.alphabet import write, write_formula
from inkd.ink import Box, Points
from inkd.ink.geometry import resample


def sample_page() -> Iterator[tuple[str, list[Points]]]:
    """Each thing that the pen does, with its strokes in millimetres."""
    heading = write("Right triangles", (20, 30), 5)
    box = Box.around(heading)
    yield "an underlined heading", [*heading, _line((box.left, 36.5), (box.right, 36))]

    words = "The longest side is not easy to find"
    sentence = write(words, (20, 54))
    yield "a sentence", sentence

    yield "a formula", write_formula(r"c=\sqrt{a^2+b^2}", (50, 78))

    first, stop = (len(write(words[: words.index(word)])) for word in ("not", "easy"))
    box = Box.around(sentence[first:stop])
    yield 'a stroke through "not"', [_line((box.left - 1, 52.2), (box.right + 1, 51.8))]


def _line(start: tuple[float, float], end: tuple[float, float]) -> Points:
    return resample(np.array([start, end]), 40)
