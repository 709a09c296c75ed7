"""The line reader's error rates and speed, on real ink and on ink made harder."""

import argparse
import random
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.scoring import text_error_rate
from inkd.ink import Points
from inkd.layout.lines import find_lines
from inkd.text import TextReader
from inkd.text.trace import Trace, survey
from training.corpora import Record, records
from training.text.distort import coarsely_sampled, with_late_marks

Ink = Sequence[Points]
Sample = tuple[str, list[Ink]]
"""A record's text, and its lines."""


def _linear(xx: float, xy: float, yx: float, yy: float) -> Callable[[Trace], Trace]:
    return lambda trace: Trace(trace.points @ np.array([[xx, xy], [yx, yy]]), trace.sizes)


def _wavy(trace: Trace) -> Trace:
    wave = np.sin(trace.points[:, :1] * 2 * np.pi / 30)
    return Trace(trace.points + wave * [0, 0.8], trace.sizes)


def _jittery(trace: Trace) -> Trace:
    noise = np.random.default_rng(0).normal(0, 0.03, trace.points.shape)
    return Trace(trace.points + noise, trace.sizes)


HARDSHIPS: dict[str, Callable[[Trace], Trace]] = {
    "as written": lambda trace: trace,
    "slanted 25° forward": _linear(1, 0, -0.47, 1),
    "slanted 25° backward": _linear(1, 0, 0.47, 1),
    "rising 15°": _linear(0.966, -0.259, 0.259, 0.966),
    "wavy by 0.8 letter heights": _wavy,
    "2.5 points a letter height": lambda trace: coarsely_sampled(trace, 0.4),
    "jitter of 0.03 letter heights": _jittery,
    "dots and bars last": with_late_marks,
}


def in_lines(record: Record) -> Sample:
    ink = record["strokes"]
    return record["text"], [[ink[i] for i in line.indices] for line in find_lines(ink)]


def hardened(ink: Ink, hardship: Callable[[Trace], Trace]) -> Ink:
    """Hardships expect a level line in units, with its baseline at y = 0."""
    trace = Trace.of(ink)
    unit, slope, _ = survey(trace)
    points = _linear(1, -slope, slope, 1)(trace).points / unit
    return hardship(Trace(points - [0, np.median(points[:, 1]) + 0.45], trace.sizes)).strokes()


def report(title: str, reader: TextReader, samples: Sequence[Sample]) -> None:
    reader.read(samples[0][1][0])  # loads the network
    pairs, times = [], []
    for truth, lines in samples:
        texts = []
        for line in lines:
            start = time.process_time()
            texts.append(reader.read(line).text)
            times.append(1000 * (time.process_time() - start))
        pairs.append((truth, " ".join(texts)))
    print(
        f"| {title} | {text_error_rate(pairs):.2f}% | {text_error_rate(pairs, words=True):.1f}% "
        f"| {np.mean(times):.1f} | {np.percentile(times, 95):.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--every", type=int, default=1, help="take every nth record")
    parser.add_argument("--hardships", action="store_true", help="distort sentences-dev instead")
    args = parser.parse_args()
    random.seed(0)
    sentences = [in_lines(record) for record in records(args.data, "sentences-dev", args.every)]
    print("| Ink | Character errors | Word errors | CPU ms a line | 95th percentile |")
    print("|---|---|---|---|---|")
    if args.hardships:
        for title, hardship in HARDSHIPS.items():
            harder = [(text, [hardened(i, hardship) for i in lines]) for text, lines in sentences]
            report(title, TextReader(), harder)
        return
    phrases = [
        in_lines(r) for r in records(args.data, "text-dev", args.every) if r["subset"] == "8"
    ]
    for title, samples in (("sentences-dev", sentences), ("text-dev, subset 8", phrases)):
        report(title, TextReader(), samples)
        report(f"{title}, greedy", TextReader(decoder="greedy"), samples)


if __name__ == "__main__":
    main()
