"""The order in which a person reads a page."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Box, Points

SAME_ROW = 0.5
"""Things stand side by side when they share this much of the lesser one's height."""


def side_by_side(one: Box, other: Box) -> bool:
    return bool(_relations(np.array(one), np.array([other]))[0][0])


def reading_order(boxes: Sequence[Box]) -> list[int]:
    """From top to bottom, but each thing waits for those to its left, and they for those above."""
    ranked = sorted(range(len(boxes)), key=lambda at: boxes[at].top + 0.25 * boxes[at].height)
    sides = np.array([boxes[at] for at in ranked]).reshape(-1, 4)
    middles, places = sides[:, 0] + sides[:, 2], np.arange(len(ranked))
    unseen, order = np.ones(len(ranked), dtype=bool), []
    for first in range(len(ranked)):
        waiting = [first] if unseen[first] else []
        while waiting:
            at = waiting[-1]
            unseen[at] = False
            beside, stacked = _relations(sides[at], sides)
            earlier = unseen & ((beside & (middles < middles[at])) | (stacked & (places < at)))
            if earlier.any():
                waiting.append(int(earlier.argmax()))
            else:
                order.append(ranked[waiting.pop()])
    return order


def _relations(box: Points, others: Points) -> tuple[np.ndarray, np.ndarray]:
    """Which of the others stand beside the box, and which over or under it."""
    shared = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    lesser = np.minimum(box[2:] - box[:2], others[:, 2:] - others[:, :2])
    stacked = shared[:, 0] > 0.25 * lesser[:, 0]
    return ~stacked & (shared[:, 1] >= SAME_ROW * lesser[:, 1]), stacked
