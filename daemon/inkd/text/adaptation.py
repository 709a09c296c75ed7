"""The line network's scores, bent towards the words that a writer has corrected.

Each corrected word is aligned with its ink, which tells for every frame what the network should
have said. A new frame borrows those corrections from the frames that it resembles in the
network's last hidden layer. Unlike ink is left alone, and a lesson can be dropped at any time.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from inkd.symbols.lessons import Lesson
from inkd.symbols.native import Floats
from inkd.text.alphabet import BLANK, CLASS_OF, writable
from inkd.text.network import Frames, run_network
from inkd.text.trace import Values

MOST_WORDS = 200
"""The latest. They are read once at each start, and compared with every frame."""
REACH = 0.055
"""A frame's say falls by e for each so much of cosine."""
STRENGTH = 7.0
"""The most nats by which a letter's score moves."""
INERTIA = 0.005
"""The say of leaving a frame as it is."""
WORST_SURPRISE = 6.0
"""Nats a letter. A fix that the ink fits worse is a change of mind, not a misreading."""


class _Correction(NamedTuple):
    keys: Floats
    changes: Floats


_corrections: WeakKeyDictionary[Lesson, _Correction | None] = WeakKeyDictionary()


def aligned(probabilities: Values, text: str) -> tuple[Values, float]:
    """Each frame's class probabilities given that the frames spell `text`, by CTC's forward and
    backward passes (Graves and others, 2006), and the log probability that they do.
    """
    classes = np.full(2 * len(text) + 1, BLANK)
    classes[1::2] = [CLASS_OF[letter] for letter in text]
    emitted = np.log(probabilities[:, classes] + 1e-30)

    def forward(scores: Values, order: Sequence[int]) -> Values:
        leaps = np.where(np.not_equal(order, np.roll(order, 2)), 0, -np.inf)
        table = np.full((len(scores), len(order) + 2), -np.inf)
        table[0, 2:4] = scores[0, :2]
        for before, row, own in zip(table, table[1:], scores[1:], strict=False):
            row[2:] = own + np.logaddexp(
                np.logaddexp(before[2:], before[1:-1]), before[:-2] + leaps
            )
        return table[:, 2:]

    ahead = forward(emitted, classes.tolist())
    behind = forward(emitted[::-1, ::-1], classes[::-1].tolist())[::-1, ::-1]
    total = float(np.logaddexp.reduce(ahead[-1, -2:]))
    if total == -np.inf:  # more letters than frames
        return probabilities, total
    return np.exp(ahead + behind - emitted - total) @ np.eye(probabilities.shape[1])[classes], total


def _keys(frames: Frames) -> Floats:
    keys: Floats = frames.hidden / np.linalg.norm(frames.hidden, axis=1, keepdims=True)
    return keys


def _correction(lesson: Lesson) -> _Correction | None:
    if not (text := writable(" ".join(lesson.label.split()))):
        return None
    frames = run_network(lesson.strokes)
    wanted, fit = aligned(frames.probabilities, text)
    if fit < -WORST_SURPRISE * (len(text) + 1):
        return None
    return _Correction(_keys(frames), (wanted - frames.probabilities).astype(np.float32))


def adapted(frames: Frames, words: Sequence[Lesson]) -> Frames:
    for lesson in words[-MOST_WORDS:]:
        if lesson not in _corrections:
            _corrections[lesson] = _correction(lesson)
    if not (known := [one for word in words[-MOST_WORDS:] if (one := _corrections[word])]):
        return frames
    keys, changes = (np.concatenate(parts) for parts in zip(*known, strict=True))
    say = np.exp((_keys(frames) @ keys.T - 1) / REACH)
    change = say @ changes / (INERTIA + say.sum(axis=1, keepdims=True))
    bent = frames.probabilities * np.exp(STRENGTH * change)
    return replace(frames, probabilities=bent / bent.sum(axis=1, keepdims=True))
