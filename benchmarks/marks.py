"""Do marks have the right effect, and is unmarked ink left alone?

python -m benchmarks.marks --data DIR [plain] [own] [unmarked] [speed]
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from typing import TypeAlias

import numpy as np

from benchmarks.marks_judge import Outcome
from benchmarks.marks_plain import Trial, Writers
from inkd.ink import Page, Points, Stroke
from inkd.layout.lines import find_lines
from inkd.marks import Proofread, Proofreader
from inkd.math import MathReader
from inkd.text import TextReader
from training.corpora import records
from training.marks.marking import KINDS
from training.marks.material import Material, distortion

Correct: TypeAlias = Callable[[Page], Proofread]
Verdict: TypeAlias = tuple[str, str | None]
"""The style of the writing, and what went wrong."""

UNMARKED_SETS = ("text-dev", "sentences-dev", "math-dev")
MILLIMETRES = 3.0
"""The x-height of generated pages."""


def page_of(strokes: list[Points]) -> Page:
    """With made-up times, so that only the order tells anything."""
    return Page([Stroke(points) for points in strokes])


def own_trial(material: Material, correct: Correct, kind: str, random: Random) -> Verdict:
    marking, _ = material.marked(kind, random)
    turn = MILLIMETRES * distortion(random, 0.05)
    page = page_of([ink.points @ turn for ink in marking.sheet.ink])
    outcome = Outcome(marking, page, correct(page).corrected, np.linalg.inv(turn).astype(float))
    return marking.sheet.style, outcome.fault()


def plain_trial(writers: Writers, correct: Correct, kind: str, random: Random) -> Verdict:
    trial = Trial(writers, kind, random)
    return trial.style, trial.fault(correct(trial.page).corrected)


def effects(trial: Callable[[str, Random], Verdict], count: int) -> None:
    tried, right, faults = Counter[str](), Counter[str](), Counter[str]()
    for kind in KINDS:
        for number in range(count):
            style, fault = trial(kind, Random(f"{kind} {number}"))
            groups = kind, f"on {style}", "all"
            tried.update(groups)
            if fault:
                faults[fault] += 1
            else:
                right.update(groups)
    for group in (*KINDS, *sorted(tried.keys() - set(KINDS), reverse=True)):
        print(f"{group:14} {right[group] / tried[group]:6.1%} of {tried[group]}")
    print("faults:", dict(faults.most_common()))


def unmarked(folder: Path, correct: Correct) -> None:
    for name in UNMARKED_SETS:
        count, changed, flagged = 0, [], 0
        for record in records(folder, name):
            page = page_of(record["strokes"])
            result = correct(page)
            count += 1
            flagged += result.corrected is page and bool(result.marks)
            changed += [record["id"]] * (result.corrected is not page)
        print(f"{name:14} {len(changed)} of {count} changed, {flagged} flagged", *changed)


def speed(material: Material, fresh: Callable[[], Proofreader]) -> None:
    """CPU time on pages with a mark in about every second line, beside the finding of lines."""
    random, strokes, top = Random(0), list[Points](), 0.0
    for size in (1000, 4000):
        while len(strokes) < size + 20:
            ink = [ink.points for ink in material.marked(random.choice(KINDS), random)[0].sheet.ink]
            heights = np.concatenate(ink)[:, 1]
            strokes += [MILLIMETRES * np.add(points, (0, top - heights.min())) for points in ink]
            top += np.ptp(heights) + 2
        page, reader, times = page_of(strokes), fresh(), []
        for count in range(size, size + 20):
            part = replace(page, strokes=page.strokes[:count])
            start = time.process_time()
            marks = reader.proofread(part).marks
            times.append(time.process_time() - start)
        start = time.process_time()
        find_lines(strokes[:size])
        print(
            f"{size} strokes, {len(marks)} marks: fresh {1e3 * times[0]:.0f} ms, "
            f"a further stroke {1e3 * median(times[1:]):.0f} ms "
            f"(at most {1e3 * max(times[1:]):.0f}); "
            f"find_lines {1e3 * (time.process_time() - start):.0f} ms"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["plain", "own", "unmarked", "speed"])
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--count", type=int, default=100, help="marks of each kind")
    options = parser.parse_args()
    fresh = partial(Proofreader, TextReader().read, MathReader().read)

    def correct(page: Page) -> Proofread:
        return fresh().proofread(page)

    if "plain" in options.parts:
        effects(partial(plain_trial, Writers(options.data), correct), options.count)
    if "own" in options.parts:
        effects(partial(own_trial, Material.load(options.data, "dev"), correct), options.count)
    if "unmarked" in options.parts:
        unmarked(options.data, correct)
    if "speed" in options.parts:
        speed(Material.load(options.data, "dev"), fresh)


if __name__ == "__main__":
    main()
