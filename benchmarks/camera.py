"""Formulas read from rendered films, beside the same formulas read from their direct ink.

Run as `python -m benchmarks.camera --data FOLDER`. Times are CPU times on one thread.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from itertools import islice
from pathlib import Path

import cv2
import numpy as np

from benchmarks.filming import RATE, Scene, film, save
from benchmarks.scoring import exact_rate
from inkd.devices.camera.film import read_film
from inkd.devices.camera.frames import film_frames
from inkd.math import MathReader, to_latex
from training.corpora import records

STILL_SECONDS = 30


def accuracy(
    data: Path, folder: Path, every: int, first: int, stop: int | None, band: bool
) -> None:
    reader = MathReader()
    truths, direct, filmed, counts = [], [], [], []
    lengths, costs, decoding = [], [], []
    for seed, record in islice(enumerate(records(data, "math-dev", every)), first, stop):
        path = (
            folder / f"{record['id']}{'' if band else '-bare'}.{'avi' if seed % 4 == 3 else 'mp4'}"
        )
        if not path.exists():
            scene = Scene.random(seed)
            save(film(record["strokes"], scene if band else replace(scene, band=None)), path)
        began = time.process_time()
        strokes = [stroke.points for page in read_film(path) for stroke in page.strokes]
        costs.append(time.process_time() - began)
        lengths.append(cv2.VideoCapture(str(path)).get(cv2.CAP_PROP_FRAME_COUNT) / RATE)
        if len(decoding) < 4:
            decoding.append(_decoding_cost(path))
        truths.append(record["latex"])
        direct.append(to_latex(reader.read(record["strokes"])))
        filmed.append(to_latex(reader.read(strokes)) if strokes else "")
        counts.append(len(strokes) - len(record["strokes"]))
        if direct[-1] != filmed[-1]:
            print(f"{seed}: {truths[-1]} | {direct[-1]} | {filmed[-1]}", flush=True)
    print(f"{len(truths)} films, {sum(lengths):.0f} s")
    for name, answers in (("direct ink", direct), ("film", filmed)):
        pairs = list(zip(truths, answers, strict=True))
        print(f"{name}: {exact_rate(pairs):.1f}% exact, {exact_rate(pairs, 1):.1f}% within one")
    print(f"read alike: {exact_rate(zip(direct, filmed, strict=True)):.1f}%")
    print(f"as many strokes, give or take one: {100 * np.mean(np.abs(counts) <= 1):.1f}%")
    print(
        f"times real time: {sum(lengths) / sum(costs):.1f}, "
        f"slowest film {min(np.divide(lengths, costs)):.1f}, "
        f"decoding alone {sum(lengths[: len(decoding)]) / sum(decoding):.0f}"
    )


def idling(folder: Path) -> None:
    path = folder / "still.mp4"
    if not path.exists():
        noisy = list(islice(film([np.zeros((1, 2))], Scene(skin=None)), 15))
        save(noisy * (STILL_SECONDS * RATE // len(noisy)), path)
    began = time.process_time()
    read_film(path)
    share = (time.process_time() - began) / STILL_SECONDS
    decoding = _decoding_cost(path) / STILL_SECONDS
    print(f"still scene: {share:.1%} of a core; decoding every frame {decoding:.1%}")


def _decoding_cost(path: Path) -> float:
    began = time.process_time()
    for _ in film_frames(path):
        pass
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--films", type=Path, help="keep the films here, and use them again")
    parser.add_argument("--every", type=int, default=8, help="film every so-manyth formula")
    parser.add_argument("--first", type=int, default=0, help="skip this many films")
    parser.add_argument("--stop", type=int, help="stop before this film")
    parser.add_argument("--no-band", action="store_true", help="film a pen without a band")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.films or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        accuracy(
            options.data, folder, options.every, options.first, options.stop, not options.no_band
        )
        idling(folder)


if __name__ == "__main__":
    main()
