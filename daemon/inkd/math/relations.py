"""The ways in which one symbol can hang on another."""

from enum import IntEnum


class Relation(IntEnum):
    """Where a child stands from its parent. The values index the network's outputs."""

    RIGHT = 0
    SUP = 1
    SUB = 2
    ABOVE = 3  # a numerator, an upper limit, a root's index or an accent
    BELOW = 4
    INSIDE = 5  # under a root, or the first entry of a matrix from its opening bracket
    CELL = 6  # from the last symbol of a matrix entry to the first of the next
    ROW = 7  # from the first symbol of a row or line to the first of the next
