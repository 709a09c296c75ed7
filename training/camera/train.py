"""Train camera.onnx: `python -m training.camera.train --data FOLDER`."""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from inkd import models
from inkd.devices.camera.pen_state import CLOSE_BY
from training.camera.examples import Example, example
from training.camera.network import PenNetwork
from training.corpora import records
from training.math.optimiser import Optimiser, has_fast_bf16

STEPS_IN_BATCH = 2048
"""Always as many, since the matrix library prepares itself anew for each shape."""
RATE, WARM_UP = 3.5e-3, 100
SHIFT_WEIGHT = 0.25
PROSE_SHARE = 0.12


def make_examples(data: Path, count: int) -> list[Example]:
    rng = np.random.default_rng(0)
    formulas, prose = (
        [record["strokes"] for record in records(data, name, every) if record["strokes"]]
        for name, every in (("math-train", 1), ("text-train", 30))
    )
    sources = (prose if rng.random() < PROSE_SHARE else formulas for _ in range(count))
    made = (example(rng, source[rng.integers(len(source))]) for source in sources)
    return [one for one in made if one]


def batch(examples: list[Example], rng: np.random.Generator) -> list[Tensor]:
    """Examples laid end to end, as one long track."""
    chosen: list[Example] = []
    while sum(len(one.down) for one in chosen) < STEPS_IN_BATCH:
        chosen.append(examples[rng.integers(len(examples))])
    own, rivals, relations, down, shifts = (
        torch.from_numpy(np.concatenate(part)[:STEPS_IN_BATCH])
        for part in zip(*chosen, strict=True)
    )
    rivals = (rivals + torch.arange(STEPS_IN_BATCH)[:, None]).clamp(max=STEPS_IN_BATCH - 1)
    lengths = torch.tensor([len(one.down) for one in chosen])
    tracks = torch.eye(len(chosen)).repeat_interleave(lengths, dim=1)[:, :STEPS_IN_BATCH]
    return [own.float(), rivals, relations.float(), tracks, down.float(), shifts.float()]


def losses(answers: Tensor, down: Tensor, shifts: Tensor) -> Tensor:
    close_by = functional.max_pool1d(torch.stack([1 - down, down]), 2 * CLOSE_BY + 1, 1, CLOSE_BY)
    truth = torch.cat([down[None], close_by]).T
    states = functional.binary_cross_entropy_with_logits(answers[:, :3], truth)
    misses = (((answers[:, 3:] - shifts) ** 2).sum(dim=1) + 0.1).sqrt()
    return torch.stack([states, (misses * down).sum() / down.sum()])


def fit(examples: list[Example], updates: int) -> PenNetwork:
    torch.manual_seed(0)
    rng = np.random.default_rng(1)
    network = PenNetwork(examples[0].own.shape[1], *examples[0].relations.shape[1:])
    optimiser, recent = Optimiser(network), torch.zeros(2)
    for update in range(1, updates + 1):
        *clues, down, shifts = batch(examples, rng)
        fast = has_fast_bf16()
        with torch.autocast("cpu", torch.bfloat16, enabled=fast):
            answers = network(
                *(c.bfloat16() if fast and c.is_floating_point() else c for c in clues)
            )
        both = losses(answers.float(), down, shifts)
        network.zero_grad()
        (both[0] + SHIFT_WEIGHT * both[1]).backward()
        optimiser.step(RATE * min(update / WARM_UP, 1 - update / updates))
        recent += both.detach()
        if update % 200 == 0:
            state, miss = recent / 200
            seconds = time.process_time()
            print(f"{update}: state {state:.4f}, miss {miss:.3f} px, {seconds:.0f} s", flush=True)
            recent.zero_()
    return network


def export(network: PenNetwork, examples: list[Example], path: Path) -> None:
    names = ["own", "rivals", "relations", "tracks"]
    torch.onnx.export(
        network.eval(),
        tuple(batch(examples, np.random.default_rng(0))[:4]),
        path,
        input_names=names,
        output_names=["answers"],
        dynamic_axes={name: {0: "steps"} for name in [*names, "answers"]}
        | {"tracks": {0: "tracks", 1: "steps"}},
        dynamo=False,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--out", type=Path, default=Path(models.__file__).with_name("camera.onnx"))
    parser.add_argument("--examples", type=int, default=14000)
    parser.add_argument("--updates", type=int, default=16000)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    examples = make_examples(options.data, options.examples)
    export(fit(examples, options.updates), examples, options.out)


if __name__ == "__main__":
    main()
