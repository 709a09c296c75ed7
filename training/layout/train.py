"""Train the stroke classifier and export it: python -m training.layout.train --data FOLDER."""

import argparse
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from random import Random
from typing import Any, TypeAlias

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from inkd import models
from inkd.layout.classifier import WEIGHTS
from inkd.layout.features import describe
from training.layout.export import export, restore
from training.layout.material import SYMBOLS, Material, load_material
from training.layout.network import WIDTH, StrokeClassifier
from training.layout.pages import Composer
from training.layout.pieces import NO_SYMBOL
from training.math.optimiser import Optimiser, has_fast_bf16

Example: TypeAlias = tuple[NDArray[Any], ...]
"""A page's stroke features, pair features, neighbours and labels."""

BATCH_STROKES = 1280
ROLE_WEIGHTS = (1.0, 1.0, 1.5, 2.0, 1.0)
LINK_WEIGHT, SYMBOL_WEIGHT = 4.0, 0.15


def examples(material: Material, strokes: int, random: Random) -> Iterator[Example]:
    while strokes > 0:
        page = Composer(material, random).page()
        if len(page.paths) <= BATCH_STROKES // 2:
            graph = describe(page.paths)
            strokes -= len(page.paths)
            features = graph.strokes.astype(np.float16), graph.pairs.astype(np.float16)
            yield *features, graph.neighbours.astype(np.int16), page.labels.astype(np.int16)


def batches(pages: Sequence[Example], random: Random) -> Iterator[list[Tensor]]:
    """Pages laid end to end. Batches of one size let the matrix kernels be built once."""
    chosen: list[Example] = []
    size = 0
    for page in random.sample(pages, len(pages)):
        chosen.append((page[0], page[1], page[2] + size, page[3]))
        size += len(page[0])
        if size >= BATCH_STROKES:
            strokes, pairs, neighbours, labels = (
                torch.from_numpy(np.concatenate(parts)[:BATCH_STROKES])
                for parts in zip(*chosen, strict=True)
            )
            labels, neighbours = labels.long(), neighbours.long()
            # The last page is cut short. Its strokes that lost a neighbour teach nothing.
            lost = neighbours >= BATCH_STROKES
            labels[lost.any(dim=1), :2] = NO_SYMBOL
            neighbours = torch.where(lost, torch.arange(BATCH_STROKES)[:, None], neighbours)
            yield [strokes.float(), pairs.float(), neighbours, labels]
            chosen, size = [], 0


def fit(network: nn.ModuleDict, pages: Sequence[Example], rates: Iterable[float]) -> None:
    optimiser, random = Optimiser(network), Random(len(pages))
    own, recent = torch.arange(BATCH_STROKES)[:, None], []
    epochs = chain.from_iterable(batches(pages, random) for _ in count())
    for rate, (strokes, pairs, neighbours, labels) in zip(rates, epochs, strict=False):
        with torch.autocast("cpu", torch.bfloat16, enabled=has_fast_bf16()):
            roles, links, early = network["classifier"](strokes, pairs, neighbours)
            symbols = network["symbols"](early)
        role, symbol, line = labels.T
        counts = ((neighbours != own) & (role != NO_SYMBOL)[:, None]).float()
        same_line = (line[neighbours] == line[:, None]).float()
        losses = [
            functional.cross_entropy(roles.float(), role, torch.tensor(ROLE_WEIGHTS)),
            functional.binary_cross_entropy_with_logits(links.float(), same_line, counts),
            functional.cross_entropy(symbols.float(), symbol),
        ]
        network.zero_grad()
        torch.autograd.backward(losses[0] + LINK_WEIGHT * losses[1] + SYMBOL_WEIGHT * losses[2])
        nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
        optimiser.step(rate)
        recent.append([loss.item() for loss in losses])
        if len(recent) % 250 == 0:
            means = np.mean(recent[-250:], axis=0).round(4)
            print(f"{len(recent)} steps, {time.process_time():.0f} s: role, link, symbol {means}")


def schedule(steps: int, rate: float) -> Iterator[float]:
    """A short warm-up, a plateau, and a long fall."""
    return (rate * min(step / 30, 1.0, 1.4 * (1.01 - step / steps)) for step in range(1, steps + 1))


def new_network() -> nn.ModuleDict:
    """Naming symbols is a side lesson, which teaches `=`, digits and brackets quickly."""
    symbols = nn.Sequential(nn.LayerNorm(WIDTH), nn.Linear(WIDTH, len(SYMBOLS)))
    return nn.ModuleDict({"classifier": StrokeClassifier(), "symbols": symbols})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--strokes", type=int, default=2_400_000, help="how much ink to compose")
    parser.add_argument("--steps", type=int, default=6000)
    parser.add_argument("--rate", type=float, default=0.005)
    parser.add_argument("--checkpoint", type=Path, help="continued if it exists, and written")
    parser.add_argument("--from-shipped", action="store_true", help="refine the shipped weights")
    parser.add_argument("--out", type=Path, default=Path(models.__file__).parent / WEIGHTS)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    network = new_network()
    if arguments.checkpoint and arguments.checkpoint.exists():
        network.load_state_dict(torch.load(arguments.checkpoint))
    elif arguments.from_shipped:
        restore(network["classifier"], models.path(WEIGHTS))
    pages = list(examples(load_material(arguments.data), arguments.strokes, Random(0)))
    fit(network, pages, schedule(arguments.steps, arguments.rate))
    if arguments.checkpoint:
        torch.save(network.state_dict(), arguments.checkpoint)
    export(network["classifier"], arguments.out)


if __name__ == "__main__":
    main()
