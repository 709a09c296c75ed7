"""Train symbol engines: python -m training.symbols --data FOLDER [ENGINE...]"""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from inkd.symbols import shape
from inkd.symbols.arrays import Arrays, save_arrays, shipped
from inkd.symbols.native import Floats
from training.symbols import art, artmap, dtw, fsm, hmm, primitives
from training.symbols.samples import Sample, isolated_symbols


def _outlined(samples: Sequence[Sample]) -> tuple[Floats, list[str]]:
    outlines = [shape.outline(shape.normalised(sample.strokes)) for sample in samples]
    return np.stack(outlines), [sample.label for sample in samples]


def _artmap(samples: Sequence[Sample]) -> Arrays:
    features = [shape.features(shape.normalised(sample.strokes)) for sample in samples]
    return artmap.train(np.stack(features), [sample.label for sample in samples])


TRAINERS: dict[str, Callable[[Sequence[Sample]], Arrays]] = {
    "dtw": lambda samples: dtw.train(*_outlined(samples)),
    "artmap": _artmap,
    "art": art.train,
    "hmm": lambda samples: hmm.train(*_outlined(samples)),
    "fsm": lambda samples: fsm.train(*_outlined(samples)),
    "primitives": primitives.train,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engines", nargs="*", help=f"of {', '.join(TRAINERS)}; by default all")
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--set", default="math-train", help="formulas with labelled symbols")
    parser.add_argument("--every", type=int, default=1, help="use every Nth formula only")
    parser.add_argument("--out", type=Path, help="a folder, instead of replacing the shipped files")
    args = parser.parse_args()
    if unknown := set(args.engines) - set(TRAINERS):
        parser.error(f"no such engine: {', '.join(sorted(unknown))}")
    samples = list(isolated_symbols(args.data, args.set, args.every))
    for engine in args.engines or TRAINERS:
        path = args.out / shipped(engine).name if args.out else shipped(engine)
        path.parent.mkdir(parents=True, exist_ok=True)
        save_arrays(path, TRAINERS[engine](samples))
        print(f"{path}: {path.stat().st_size / 1e6:.2f} MB from {len(samples)} symbols")


if __name__ == "__main__":
    main()
