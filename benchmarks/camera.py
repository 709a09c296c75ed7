"""Formulas read from rendered films, beside the same formulas read from their direct ink.

Run as `python -m benchmarks.camera --data FOLDER`. Times are CPU times on one thread.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from benchmarks.filming import RATE, Scene, film, save
from benchmarks.filming_flat import FlatScene, flat_film
from benchmarks.scoring import exact_rate
from inkd.devices.camera.frames import film_frames
from inkd.errors import InkdError
from inkd.ink import Points
from inkd.math import MathReader, to_latex
from inkd.service.conversion import Converter
from inkd.service.settings import Settings
from training.corpora import records

STILL_SECONDS = 30
RENDERERS = ("shaded", "flat")


class Result(NamedTuple):
    truth: str
    direct: str
    filmed: str
    seconds: float
    cost: float


def rendered(strokes: list[Points], seed: int, band: bool, folder: Path, name: str) -> Path:
    """The renderers take turns, and one film in five is Motion JPEG."""
    path = folder / f"{name}-{seed}{'' if band else '-bare'}.{'avi' if seed % 5 == 4 else 'mp4'}"
    if path.exists():
        return path
    if RENDERERS[seed % 2] == "flat":
        flat = FlatScene.random(seed)
        return save(flat_film(strokes, flat if band else replace(flat, band=None)), path)
    scene = Scene.random(seed)
    return save(film(strokes, scene if band else replace(scene, band=None)), path)


def converted(converter: Converter, path: Path) -> tuple[str, float]:
    """What `inkd convert --as math` prints, and what it cost."""
    began = time.process_time()
    try:
        latex = "".join(converter.render(converter.read(path, "math"), "tex").values()).strip()
    except InkdError:
        latex = ""
    return latex, time.process_time() - began


def report(name: str, results: list[Result]) -> None:
    truths, direct, filmed, seconds, costs = zip(*results, strict=True)
    print(f"{name}: {len(results)} films, {sum(seconds):.0f} s")
    for source, answers in (("direct ink", direct), ("film", filmed)):
        pairs = list(zip(truths, answers, strict=True))
        print(f"  {source}: {exact_rate(pairs):.1f}% exact, {exact_rate(pairs, 1):.1f}% within one")
    print(f"  read alike: {exact_rate(zip(direct, filmed, strict=True)):.1f}%")
    slowest = min(np.divide(seconds, costs))
    print(f"  times real time: {sum(seconds) / sum(costs):.1f}, slowest film {slowest:.1f}")


def accuracy(options: argparse.Namespace, folder: Path, converter: Converter) -> None:
    reader, results = MathReader(), dict[int, Result]()
    formulas = enumerate(records(options.data, "math-dev", options.every))
    for seed, record in islice(formulas, options.first, options.stop):
        path = rendered(record["strokes"], seed, not options.no_band, folder, record["id"])
        direct = to_latex(reader.read(record["strokes"]))
        filmed, cost = converted(converter, path)
        results[seed] = Result(record["latex"], direct, filmed, _seconds(path), cost)
        if direct != filmed:
            print(f"{seed}: {record['latex']} | {direct} | {filmed}", flush=True)
    for turn, name in enumerate(RENDERERS):
        if own := [result for seed, result in results.items() if seed % 2 == turn]:
            report(name, own)
    if results:
        report("both", list(results.values()))
        print(f"peer, decoding the last film: {_seconds(path) / _decoding_cost(path):.0f} times")


def idling(folder: Path, converter: Converter) -> None:
    path = folder / "still.avi"
    if not path.exists():
        noisy = list(islice(film([np.zeros((1, 2))], Scene(skin=None)), 15))
        save(noisy * (STILL_SECONDS * RATE // len(noisy)), path)
    share, decoding = converted(converter, path)[1], _decoding_cost(path)
    print(
        f"still scene: {share / STILL_SECONDS:.1%} of a core; "
        f"peer, decoding every frame: {decoding / STILL_SECONDS:.1%}"
    )


def _seconds(path: Path) -> float:
    return cv2.VideoCapture(str(path)).get(cv2.CAP_PROP_FRAME_COUNT) / RATE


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
        converter = Converter(Settings(state=Path(temporary)))
        accuracy(options, folder, converter)
        idling(folder, converter)


if __name__ == "__main__":
    main()
