"""Measure the formula reader: accuracy, confidence, grammar messages and CPU time."""

import argparse
import time
from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.math_sets import Case, Sets
from benchmarks.scoring import formula_errors
from inkd.ink.geometry import Points
from inkd.math import MathReader, check, to_latex
from inkd.math.confidence import evidence
from inkd.math.grouping import best_groups
from inkd.math.scores import Sighting
from inkd.symbols.network import legible, prepared
from training.corpora import records
from training.math.samples import sample_of

LEAST_SURE = 0.35
BINS = 10


def networks_alone(strokes: list[Points]) -> None:
    """The peer for speed: one pass of the networks, with no search."""
    sighting = Sighting(prepared(list(legible(strokes).values())))
    sighting.scores(best_groups(sighting.together))


def calibration_error(confidences: NDArray[np.float64], right: NDArray[np.bool_]) -> float:
    bins = np.minimum(confidences * BINS, BINS - 1).astype(int)
    return float(np.abs(np.bincount(bins, confidences - right)).sum() / len(right))


def measure(name: str, cases: list[Case], details: bool) -> None:
    reader, formulas, times = MathReader(), [], []
    reader.read(cases[0][1])
    for _, strokes in cases:
        start = time.thread_time()
        formulas.append(reader.read(strokes))
        times.append(time.thread_time() - start)
    pairs = list(zip(cases, formulas, strict=True))
    errors = np.array([formula_errors(truth, to_latex(formula)) for (truth, _), formula in pairs])
    right, sure = errors == 0, np.array([formula.confidence for formula in formulas])
    caught = (~right)[np.argsort(sure)[: round(LEAST_SURE * len(sure))]].sum() / (~right).sum()
    print(
        f"{name}: {len(cases)} formulas, {right.mean():.1%} exact, {(errors <= 1).mean():.1%} "
        f"within a token; the least sure {LEAST_SURE:.0%} hold {caught:.1%} of the wrong ones; "
        f"calibration error {calibration_error(sure, right):.1%}",
        flush=True,
    )
    if not details:
        return
    drawn = [
        {m.rule for m in check(f, ink)}
        for ((_, ink), f), ok in zip(pairs, right, strict=True)
        if ok
    ]
    counts = Counter(rule for rules in drawn for rule in rules)
    print(f"  {np.mean([*map(bool, drawn)]):.1%} of right readings draw a message: {dict(counts)}")
    peer = []
    for _, strokes in cases:
        start = time.thread_time()
        networks_alone(strokes)
        peer.append(time.thread_time() - start)
    for label, spent in (("reader", times), ("networks alone", peer)):
        median, slow = 1000 * np.percentile(spent, [50, 99])
        print(f"  {label}: median {median:.1f} ms of CPU, 99th percentile {slow:.0f} ms")


def logistic_fit(rows: list[tuple[float, float, bool]]) -> list[float]:
    table = np.array(rows, float)
    x, y, weights = np.c_[np.ones(len(table)), table[:, :2]], table[:, 2], np.zeros(3)
    for _ in range(20):
        p = 1 / (1 + np.exp(-x @ weights))
        weights += np.linalg.solve((x.T * p * (1 - p)) @ x + np.eye(3), x.T @ (y - p) - weights)
    return [round(float(weight), 2) for weight in weights]


def calibrate(folder: Path) -> None:
    """Print the constants of inkd.math.confidence, fitted on every second formula."""
    reader, symbols, formulas = MathReader(), [], []
    for sample in filter(None, map(sample_of, records(folder, "math-dev", 2))):
        ends = np.cumsum([len(glyph) for glyph in sample.glyphs])
        groups = [tuple(part.tolist()) for part in np.split(np.arange(ends[-1]), ends[:-1])]
        readings = reader.readings(list(np.concatenate(sample.glyphs).astype(float)))
        best, truth = readings[0], dict(zip(groups, sample.labels, strict=True))
        whole, each, _ = evidence(readings)
        right = [truth.get(g) == text for g, text in zip(best.groups, best.texts, strict=True)]
        symbols += [(*odds, ok) for odds, ok in zip(each, right, strict=True)]
        same_tree = best.links == list(zip(sample.parents, sample.relations, strict=True))
        formulas.append((*whole, all(right) and same_tree))
    print("TOKEN_FIT", logistic_fit(symbols), "FORMULA_FIT", logistic_fit(formulas))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--every", type=int, default=1, help="use every Nth formula")
    parser.add_argument("--calibrate", action="store_true", help=calibrate.__doc__)
    parser.add_argument("sets", nargs="*", help="all, unless some are named")
    args = parser.parse_args()
    if args.calibrate:
        calibrate(args.data)
        return
    sets = Sets(args.data, args.every)
    if unknown := set(args.sets) - set(sets.makers):
        parser.error(f"no set {', '.join(unknown)}; choose from {', '.join(sets.makers)}")
    for name in args.sets or sets.makers:
        measure(name, sets.cases(name), details=name == "dev")


if __name__ == "__main__":
    main()
