"""What a stroke can be taken for."""

from enum import IntEnum


class Shape(IntEnum):
    """The network's classes."""

    WRITING = 0
    STRIKE = 1
    SCRIBBLE = 2
    CROSS = 3
    CARET = 4
    VEE = 5
    STEP = 6
    UPRIGHT = 7
    CUP = 8
    WAVE = 9
    LOOP = 10
    LASSO = 11
    """A loop that runs on into its line."""


DELETING = (Shape.STRIKE, Shape.SCRIBBLE, Shape.CROSS)
