"""The order in which a person reads a page."""

from collections.abc import Sequence

from inkd.ink import Box

SAME_ROW = 0.5
"""Things stand side by side when they share this much of the lesser one's height."""


def side_by_side(one: Box, other: Box) -> bool:
    shared = min(one.bottom, other.bottom) - max(one.top, other.top)
    apart = min(one.right, other.right) - max(one.left, other.left)
    return shared >= SAME_ROW * min(one.height, other.height) and (
        apart <= 0.25 * min(one.width, other.width)
    )


def reading_order(boxes: Sequence[Box]) -> list[int]:
    """From top to bottom, and from left to right among things that stand side by side."""
    order: list[int] = []
    for index in sorted(range(len(boxes)), key=lambda at: boxes[at].top + 0.25 * boxes[at].height):
        box, place = boxes[index], len(order)
        while place and side_by_side(box, other := boxes[order[place - 1]]):
            if other.centre[0] <= box.centre[0]:
                break
            place -= 1
        order.insert(place, index)
    return order
