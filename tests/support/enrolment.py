"""The calibration sheet, written in the project's own alphabet."""

from inkd.demo.alphabet import write
from inkd.ink import Box
from inkd.symbols.enrolment import TEXT_LINES


def spaced(text, y=20, blank=8):
    ink = []
    for word in text.split():
        ink += write(word, (Box.around(ink).right + blank if ink else 20, y))
    return ink


def text_lines(top=20, blank=5, pitch=14):
    return [spaced(text, top + pitch * number, blank) for number, text in enumerate(TEXT_LINES)]
