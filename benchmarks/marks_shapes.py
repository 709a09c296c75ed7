"""Three fuzzy classifiers beside the spotter: python -m benchmarks.marks_shapes --data DIR

The classifiers get the bare stroke, and know that it is a mark. The spotter gets it on a page,
and must tell it from writing too.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from inkd.ink import Box, Points, Stroke
from inkd.marks import anatomy, fuzzy
from inkd.marks.requests import APPLY
from inkd.marks.shape import Shape
from inkd.marks.spotter import Spotter
from training.corpora import records
from training.marks import shapes
from training.marks.material import Material

SHAPES = {
    Shape.STRIKE: "delete",
    Shape.SCRIBBLE: "delete",
    Shape.CROSS: "delete",
    Shape.CARET: "caret",
    Shape.VEE: "vee",
    Shape.STEP: "insert-space",
    Shape.UPRIGHT: "insert-space",
    Shape.CUP: "delete-space",
    Shape.WAVE: "transpose",
    Shape.LOOP: "move",
    Shape.LASSO: "move",
}
KINDS = {
    "delete": "pigtail",
    "insert-space": "step",
    "caret": "insert",
    "vee": "insert",
    **{f"{tip}-{end}": f"insert-{end}" for tip in ("caret", "vee") for end in ("start", "end")},
}
GESTURES = {
    "caret": ("caret", "chevron_up"),
    "vee": ("v", "chevron_down"),
    "move": ("circle", "circle_left", "circle_right"),
    "delete": ("pigtail", "x", "delete_mark", "whirl", "strike-through"),
}


class Trial(NamedTuple):
    label: str
    stroke: Points
    """As the fuzzy classifiers get it."""
    page: list[Points]
    """Up to the mark."""


def generated(material: Material, label: str, random: Random) -> Trial:
    """One of the thesis's eleven marks, in one stroke."""
    while True:
        marking, at = material.marked(KINDS.get(label, label), random)
        mark = marking.ink[0]
        if mark.shape and mark.shape != Shape.LASSO and label.startswith(SHAPES[mark.shape]):
            return Trial(label, mark.points, [ink.points for ink in marking.sheet.ink[: at + 1]])


def real(material: Material, folder: Path, every: int, random: Random) -> Iterator[Trial]:
    """Real gestures, each put in the place of a generated mark."""
    labels = {name: label for label, names in GESTURES.items() for name in names}
    for record in records(folder, "gestures", every):
        if (label := labels.get(record["text"])) and len(record["strokes"]) == 1:
            stroke, page = record["strokes"][0], generated(material, label, random).page
            box, own = Box.around(page[-1:]), Box.around([stroke])
            scale = np.array([box.width / own.width, box.height / own.height])
            if label in ("caret", "vee"):
                scale[:] = np.sqrt(scale.prod())
                tips = (anatomy.caret(s, label == "caret").tip for s in (stroke, page[-1]))
                placed = (stroke - next(tips)) * scale + next(tips)
            else:
                placed = (stroke - own.centre) * scale + box.centre
            yield Trial(label, stroke, [*page[:-1], placed])


def spot(trial: Trial) -> str:
    spotter = Spotter()
    spotter.follow([Stroke(points) for points in trial.page])
    seen = spotter.sightings.get(len(trial.page) - 1)
    if not seen or seen.odds <= APPLY:
        return "writing"
    if seen.shape not in (Shape.CARET, Shape.VEE):
        return SHAPES[seen.shape]
    longer = anatomy.caret(trial.page[-1], seen.shape == Shape.CARET).longer
    return SHAPES[seen.shape] + ("", "-start", "-end")[longer]


def report(title: str, trials: list[Trial], methods: dict[str, Callable[[Trial], str]]) -> None:
    tried = Counter(trial.label for trial in trials)
    print(f"{title}: {len(trials)}", dict(tried))
    for name, method in methods.items():
        right = Counter(trial.label for trial in trials if method(trial) == trial.label)
        each = ", ".join(f"{label} {right[label] / count:.0%}" for label, count in tried.items())
        print(f"  {name:14} {right.total() / len(trials):6.1%}  ({each})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--count", type=int, default=40, help="generated marks of each kind")
    parser.add_argument("--every", type=int, default=11, help="take every n-th gesture")
    options = parser.parse_args()
    material, random = Material.load(options.data, "dev"), Random(0)

    # As in the thesis, the network learns from ten samples of each mark.
    lessons = []
    for _ in range(10):
        lessons += [(generated(material, label, random).stroke, label) for label in fuzzy.RULES]
        lessons.append((shapes.drawn([(0, 0), (1, 0)], random), fuzzy.STRAIGHT_LINE))

    def by_shape(classify: Callable[[dict[str, float]], str]) -> Callable[[Trial], str]:
        return lambda trial: classify(fuzzy.memberships(fuzzy.features(trial.stroke)))

    methods = {
        "decision tree": by_shape(fuzzy.decision_tree),
        "min-max": by_shape(fuzzy.min_max),
        "fuzzy network": by_shape(fuzzy.FuzzyNetwork(lessons)),
        "spotter": spot,
    }
    drawn = [generated(material, x, random) for x in fuzzy.RULES for _ in range(options.count)]
    report("generated marks", drawn, methods)
    report("real gestures", list(real(material, options.data, options.every, random)), methods)


if __name__ == "__main__":
    main()
