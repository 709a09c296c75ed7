"""What a stroke can be part of. The values are the columns of the classifier's output."""

from enum import IntEnum

RULED_OUT = -1000.0
"""The log probability of the other roles, once the user has declared one."""


class Role(IntEnum):
    TEXT = 0
    MATH = 1
    DRAWING = 2
    UNDERLINE = 3
    MARKER = 4
    """A bullet, or the number of an item in a list."""
