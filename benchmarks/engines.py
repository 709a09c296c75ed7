"""Accuracy, time and size of every symbol engine and formula reader, as two tables and a plot."""

import argparse
import json
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from benchmarks.scoring import exact_rate, formula_tokens
from inkd import models
from inkd.ink import Points
from inkd.math import MathReader, to_latex
from inkd.math.classic.reader import USUAL_ENGINE, load_reader
from inkd.math.classic.statistics import SHIPPED
from inkd.symbols import DEFAULT_ENGINE, ENGINES, load_engine
from inkd.symbols.arrays import shipped
from training.corpora import Record, records
from training.symbols.samples import Sample, isolated_symbols

Answer = TypeVar("Answer")

READERS = (DEFAULT_ENGINE, "markov", "grammar", "markov:hmm", "grammar:primitives")
SHORTLIST = 5
TITLES = {"symbols": "Isolated symbols", "formulas": "Whole formulas"}
NEAR_MISSES = {"symbols": f"Among the first {SHORTLIST}", "formulas": "Within one token"}
FLOORS = {"dtw": 86, "artmap": 84, "art": 65, "hmm": 76, "fsm": 62, "primitives": 62}


class Row(NamedTuple):
    task: str
    name: str
    right: float
    nearly: float
    unanswered: float
    milliseconds: float
    megabytes: float


def _timed(
    read: Callable[[list[Points]], Answer], inks: Sequence[list[Points]]
) -> tuple[list[Answer], float]:
    read(inks[0])  # loads the model
    start = time.process_time()
    answers = [read(ink) for ink in inks]
    return answers, 1000 * (time.process_time() - start) / len(inks)


def _megabytes(files: Sequence[Path]) -> float:
    return sum(file.stat().st_size for file in files) / 1e6


def measure_engine(name: str, samples: Sequence[Sample]) -> Row:
    answers, cost = _timed(load_engine(name).classify, [sample.strokes for sample in samples])
    labels = {vote.text for votes in answers for vote in votes} | {one.label for one in samples}
    spelling = {label: formula_tokens(label) for label in labels}
    hits = [
        [spelling[vote.text] == spelling[sample.label] for vote in votes[:SHORTLIST]]
        for sample, votes in zip(samples, answers, strict=True)
    ]
    rates = 100 * np.mean([(any(own[:1]), any(own), not own) for own in hits], axis=0)
    right, nearly, unanswered = rates.tolist()
    file = models.path("math-symbols.onnx") if name == DEFAULT_ENGINE else shipped(name)
    return Row("symbols", name, right, nearly, unanswered, cost, _megabytes([file]))


def measure_reader(name: str, formulas: Sequence[Record]) -> Row:
    if name == DEFAULT_ENGINE:
        read = MathReader().read
        weights = (file for file in SHIPPED.parent.glob("math-*") if file.suffix != ".md")
        files = [file for file in weights if file != SHIPPED]
    else:
        read = load_reader(name).read
        files = [SHIPPED, shipped(name.partition(":")[2] or USUAL_ENGINE)]
    answers, cost = _timed(lambda ink: to_latex(read(ink)), [one["strokes"] for one in formulas])
    pairs = [(one["latex"], answer) for one, answer in zip(formulas, answers, strict=True)]
    unanswered = 100 * answers.count("") / len(answers)
    right, nearly = exact_rate(pairs), exact_rate(pairs, within=1)
    return Row("formulas", name, right, nearly, unanswered, cost, _megabytes(files))


def table(task: str, rows: Sequence[Row]) -> str:
    lines = [
        f"| {TITLES[task]} | Right | {NEAR_MISSES[task]} | No answer | ms each | MB |",
        "|---|---|---|---|---|---|",
    ]
    for row in rows:
        floor = f" (floor {FLOORS[row.name]}%)" if row.name in FLOORS else ""
        lines.append(
            f"| `{row.name}` | {row.right:.1f}%{floor} | {row.nearly:.1f}% | {row.unanswered:.1f}% "
            f"| {row.milliseconds:.2f} | {row.megabytes:.2f} |"
        )
    return "\n".join(lines)


def plot(by_task: dict[str, list[Row]], path: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "inkd", "font.size": 10}
    heights = [len(rows) for rows in by_task.values()]
    figure, grid = plt.subplots(
        len(by_task), 3, figsize=(9, 5.4), sharey="row", squeeze=False, height_ratios=heights
    )
    columns = (("right", "% right", 1), ("milliseconds", "ms each", 2), ("megabytes", "MB", 2))
    for panels, (task, rows) in zip(grid, by_task.items(), strict=True):
        colours = ["#c8553d" if row.name == DEFAULT_ENGINE else "#35618f" for row in rows]
        for panel, (field, unit, digits) in zip(panels, columns, strict=True):
            values = [getattr(row, field) for row in rows]
            bars = panel.barh([row.name for row in rows], values, color=colours)
            panel.bar_label(bars, fmt=f"%.{digits}f", padding=3)
            panel.set_title(f"{TITLES[task]}: {unit}", loc="left", fontsize=10)
            panel.set(xticks=[], xlim=(0, 1.2 * (100 if field == "right" else max(values))))
            panel.spines[["top", "right", "bottom"]].set_visible(False)
            panel.tick_params(left=False)
        panels[0].invert_yaxis()
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="engines and readers; by default all")
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--every", type=int, default=1, help="use every Nth formula only")
    parser.add_argument("--plot", type=Path, help="an .svg or .png file to draw")
    parser.add_argument("--keep", type=Path, help="a JSON file that keeps rows from run to run")
    args = parser.parse_args()
    samples = list(isolated_symbols(args.data, "math-dev", args.every))
    formulas = list(records(args.data, "math-dev", args.every))
    kept = json.loads(args.keep.read_text()) if args.keep and args.keep.exists() else []
    rows = {(task, name): Row(task, name, *figures) for task, name, *figures in kept}
    for name in args.names or dict.fromkeys([*ENGINES, *READERS]):
        if name in ENGINES:
            rows["symbols", name] = measure_engine(name, samples)
        if name not in ENGINES or name == DEFAULT_ENGINE:
            rows["formulas", name] = measure_reader(name, formulas)
        if args.keep:
            args.keep.write_text(json.dumps(list(rows.values())))
    ranked = sorted(rows.values(), key=lambda row: -row.right)
    by_task = {task: own for task in TITLES if (own := [r for r in ranked if r.task == task])}
    print(f"{len(samples)} symbols in {len(formulas)} formulas")
    for task, own in by_task.items():
        print(f"\n{table(task, own)}")
    if args.plot:
        plot(by_task, args.plot)


if __name__ == "__main__":
    main()
