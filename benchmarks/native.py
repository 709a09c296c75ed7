"""The C core beside dtaidistance and artlib: python -m benchmarks.native --data FOLDER

All run on one thread, on the same real symbols, and must give the same answers. Times are CPU
time, the best of several rounds, and include each side's Python wrapper.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from artlib.optimized.FuzzyARTMAPFactory import FuzzyARTMAPFactory
from dtaidistance import dtw_ndim

from inkd.symbols import artmap, dtw, shape
from inkd.symbols.arrays import load_arrays, shipped
from inkd.symbols.native import Floats, FuzzyArtmap, Indices, Templates, paths
from training.symbols.samples import isolated_symbols

Answer = TypeVar("Answer")

SYMBOLS_PAIRED = 1000
QUERIES = 300
ARTMAP_ROWS = 3000
VIGILANCE, CHOICE = 0.89, 1e-3


def timed(work: Callable[[], Answer], rounds: int = 3) -> tuple[float, Answer]:
    seconds = []
    for _ in range(rounds):
        start = time.process_time()
        answer = work()
        seconds.append(time.process_time() - start)
    return min(seconds), answer


def report(name: str, seconds: float, peer_seconds: float, same: bool) -> None:
    print(f"  {name:<22}{1e3 * seconds:9.1f} ms{peer_seconds / seconds:7.1f}x  same: {same}")


def all_pairs(series: Floats) -> None:
    def ours(path: str) -> Floats:
        templates = Templates(series, path=path)
        rows = [templates.distances(one, first) for first, one in enumerate(series, 1)]
        return np.sqrt(np.concatenate(rows))

    print(f"DTW, all pairs of {len(series)} symbols of {series.shape[1]} 2-D points, no pruning")
    doubles = series.astype(np.float64)
    peer, truth = timed(
        lambda: dtw_ndim.distance_matrix_fast(doubles, compact=True, parallel=False)
    )
    report(f"dtaidistance {version('dtaidistance')}", peer, peer, True)
    for path in paths():
        seconds, found = timed(partial(ours, path))
        report(path, seconds, peer, np.allclose(found, truth, rtol=1e-5))


def nearest(queries: Floats) -> None:
    traces = shape.trace(dtw.unpack(load_arrays(shipped("dtw"))["outlines"]))
    print(f"Nearest of {len(traces)} templates of shape {traces.shape[1:]}, ms a query")
    for path in paths():
        templates = Templates(traces, shape.BAND, path)
        full = [timed(partial(templates.distances, query), 1) for query in queries]
        print(f"  {path:<9} full search  mean {1e3 * np.mean([run[0] for run in full]):.3f}")
        truth = np.stack([np.argsort(run[1], kind="stable")[: dtw.VOTERS] for run in full])
        for wanted in (1, dtw.VOTERS):
            runs = [timed(partial(templates.nearest, query, wanted)) for query in queries]
            times = 1e3 * np.array([run[0] for run in runs])
            same = np.array_equal([run[1][0] for run in runs], truth[:, :wanted])
            figures = f"mean {times.mean():.3f}  worst {times.max():.3f}"
            print(f"  {path:<9} nearest {wanted:<4} {figures}  same: {same}")


def fuzzy_artmap(rows: Floats, labels: Indices, unseen: Floats) -> None:
    def coded(values: Floats) -> Any:
        return np.hstack([values, 1 - values]).astype(np.float64)

    def peer(backend: str) -> Any:
        network = FuzzyARTMAPFactory(
            VIGILANCE, CHOICE, 1.0, input_dim=rows.shape[1], backend=backend
        )
        network.fit(coded(rows), labels)
        return network

    def ours(path: str) -> FuzzyArtmap:
        network = FuzzyArtmap(rows.shape[1], VIGILANCE, CHOICE, path=path)
        network.learn(rows, labels)
        return network

    peers = {
        f"artlib {version('artlib')} {backend}": timed(partial(peer, backend), rounds)
        for backend, rounds in (("c++", 3), ("torch", 1))
    }
    reference = next(iter(peers.values()))[1]
    weights = np.array(reference.module_a.W)
    networks = {path: timed(partial(ours, path)) for path in paths()}
    print(f"ARTMAP learning, {len(rows)} rows of {rows.shape[1]}, into {len(weights)} categories")
    fastest = min(seconds for seconds, _ in peers.values())
    for name, (seconds, _) in peers.items():
        print(f"  {name:<22}{1e3 * seconds:9.1f} ms")
    for path, (seconds, network) in networks.items():
        report(path, seconds, fastest, np.array_equal(network.weights, weights))

    print(f"ARTMAP prediction, {len(unseen)} rows")
    truth = reference.predict(coded(unseen))
    runs = {name: timed(partial(run[1].predict, coded(unseen)), 2) for name, run in peers.items()}
    fastest = min(seconds for seconds, _ in runs.values())
    runs |= {path: timed(partial(run[1].predict, unseen)) for path, run in networks.items()}
    for name, (seconds, answers) in runs.items():
        report(name, seconds, fastest, np.array_equal(answers, truth))


def main() -> None:
    import torch  # artlib's other back end

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    args = parser.parse_args()
    torch.set_num_threads(1)
    samples = list(isolated_symbols(args.data, "math-dev"))
    picked = np.random.default_rng(0).permutation(len(samples))[: 2 * ARTMAP_ROWS]
    inks = [shape.normalised(samples[index].strokes) for index in picked]
    outlines = np.stack([shape.outline(ink) for ink in inks[:SYMBOLS_PAIRED]])
    all_pairs(np.ascontiguousarray(outlines[..., :2]))
    nearest(shape.trace(outlines[:QUERIES]))
    features = np.stack([shape.features(ink) for ink in inks])
    rows, unseen = np.split(artmap.project(features, load_arrays(shipped("artmap"))), 2)
    labels = np.unique([samples[index].label for index in picked], return_inverse=True)[1]
    fuzzy_artmap(rows, labels[: len(rows)].astype(np.int32), unseen)


if __name__ == "__main__":
    main()
