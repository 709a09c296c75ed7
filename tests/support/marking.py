"""Write lines in the stroke alphabet, mark them up, and read off what became of the letters."""

from itertools import pairwise

import numpy as np

from benchmarks.marks_draft import X_HEIGHT
from inkd.demo.alphabet import write
from inkd.ink import Box


def spelled(draft, corrected):
    """The corrected page as text, judged only by where each letter's strokes now lie."""
    letters = dict(zip((stroke.id for stroke in draft.page().strokes), draft.owners, strict=True))
    ink = {}
    for stroke in corrected.strokes:
        ink.setdefault(letters[stroke.id.partition(":")[0]], []).append(stroke.points)
    lines = {}
    for letter, strokes in ink.items():
        if letter is not None:
            box = Box.around(strokes)
            lines.setdefault(round((box.centre[1] - draft.top) / draft.pitch + 0.1), []).append(
                (box, letter.text)
            )
    text = []
    for _, line in sorted(lines.items()):
        line.sort()
        gaps = [" " * (b.left - a.right > 0.7 * X_HEIGHT) for (a, _), (b, _) in pairwise(line)]
        text.append(
            "".join(letter + gap for (_, letter), gap in zip(line, [*gaps, ""], strict=True))
        )
    return "\n".join(text) + " +marks" * (None in ink)


def joined_up(word, origin=(0, 0)):
    """One stroke through the letters, with the index at which each letter starts."""
    parts, x = [], origin[0]
    for letter in word:
        (points,) = write(letter, (x, origin[1]), X_HEIGHT)
        if parts:
            parts[-1] = np.vstack([parts[-1], np.linspace(parts[-1][-1], points[0], 8)[1:-1]])
        parts.append(points)
        x = points[:, 0].max() + 0.4 * X_HEIGHT
    return np.vstack(parts), np.cumsum([0, *map(len, parts)]).tolist()
