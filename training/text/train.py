"""Train the line network on one core. Run it again to resume."""

import argparse
import copy
import pickle
import random
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from inkd.text.alphabet import CLASS_OF
from inkd.text.features import STEPS_PER_FRAME, Features, features
from inkd.text.trace import reading_order, straightened
from training.corpora import records
from training.text.distort import distorted, misjudged
from training.text.glyphs import Typecase
from training.text.lines import LineMaker
from training.text.network import LineNetwork
from training.text.words import words_by_writer

FRAMES_PER_BATCH = 2400
LONGEST_LINE = 480
LINES_SORTED_TOGETHER = 1500
LEARNING_RATE = 3e-3
WEIGHT_DECAY = 0.06
WARM_UP, COOL_DOWN = 0.01, 0.75
"""Shares of the run in which the learning rate rises from, and falls to, nothing."""
STEPS_PER_CHECKPOINT = 250


class Batch(NamedTuple):
    path: Tensor
    around: Tensor
    frames: list[int]
    texts: list[str]


def line_maker(data: Path, cache: Path) -> LineMaker:
    if not cache.exists():
        words = words_by_writer(records(data, "text-train"))
        cache.write_bytes(pickle.dumps((words, Typecase(records(data, "chars-train")))))
    return LineMaker(*pickle.loads(cache.read_bytes()))


def batches(maker: LineMaker) -> Iterator[Batch]:
    """Lines of like length share a batch, so that little time goes on padding."""
    while True:
        lines = []
        for _ in range(LINES_SORTED_TOGETHER):
            line = maker.line()
            trace = straightened(distorted(line.trace))
            made = features(misjudged(trace.select(reading_order(trace))))
            if len(made.around) <= LONGEST_LINE:
                lines.append((made, line.text))
        lines.sort(key=lambda line: -len(line[0].around))
        groups = []
        while lines:
            # Few distinct shapes, since torch prepares its kernels anew for each.
            frames = -(-len(lines[0][0].around) // 8) * 8
            count = min(FRAMES_PER_BATCH // frames, 64)
            groups.append((lines[:count], frames))
            lines = lines[count:]
        random.shuffle(groups)
        yield from (_batch(*group) for group in groups)


def _batch(lines: list[tuple[Features, str]], frames: int) -> Batch:
    first = lines[0][0]
    path = np.zeros((frames * STEPS_PER_FRAME, len(lines), first.path.shape[1]), np.float32)
    around = np.zeros((frames, len(lines), first.around.shape[1]), np.float32)
    for index, (made, _) in enumerate(lines):
        path[: len(made.path), index] = made.path
        around[: len(made.around), index] = made.around
    lengths, texts = [len(made.around) for made, _ in lines], [text for _, text in lines]
    return Batch(torch.from_numpy(path), torch.from_numpy(around), lengths, texts)


class Trainer:
    """Exact weights for the optimisers, and a bf16 copy to compute with where that is fast."""

    def __init__(self) -> None:
        self.network = LineNetwork()
        self.dtype = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
        self.working = copy.deepcopy(self.network).to(self.dtype)
        named = dict(self.network.named_parameters())
        hidden = {n for n, p in named.items() if p.ndim == 2 and n.startswith(("blocks", "frames"))}
        self.optimisers = [
            torch.optim.Muon(
                [p for name, p in named.items() if name in hidden],
                weight_decay=WEIGHT_DECAY,
                ns_steps=4,
                adjust_lr_fn="match_rms_adamw",
            ),
            torch.optim.AdamW(
                [p for name, p in named.items() if name not in hidden],
                betas=(0.9, 0.98),
                weight_decay=0.01,
                fused=True,
            ),
        ]

    def step(self, batch: Batch, rate: float) -> float:
        pairs = list(zip(self.network.parameters(), self.working.parameters(), strict=True))
        for exact, working in pairs:
            working.data.copy_(exact.data)
            working.grad = None
        scores = self.working(batch.path.to(self.dtype), batch.around.to(self.dtype))
        target = torch.tensor([CLASS_OF[letter] for text in batch.texts for letter in text])
        lengths = torch.tensor(batch.frames), torch.tensor([len(text) for text in batch.texts])
        loss = nn.functional.ctc_loss(scores, target, *lengths, reduction="sum", zero_infinity=True)
        torch.autograd.backward(loss / (FRAMES_PER_BATCH / 4))
        for exact, working in pairs:
            exact.grad = None if working.grad is None else working.grad.float()
        if nn.utils.clip_grad_norm_(self.network.parameters(), 1.0).isfinite():
            for optimiser in self.optimisers:
                optimiser.param_groups[0]["lr"] = rate
                optimiser.step()
        return loss.item() / len(target)

    def save(self, checkpoint: Path, done: float) -> None:
        optimisers = [optimiser.state_dict() for optimiser in self.optimisers]
        state = {"network": self.network.state_dict(), "optimisers": optimisers, "done": done}
        torch.save(state, checkpoint.with_suffix(".part"))
        checkpoint.with_suffix(".part").replace(checkpoint)

    def resume(self, checkpoint: Path) -> float:
        state = torch.load(checkpoint)
        self.network.load_state_dict(state["network"])
        for optimiser, saved in zip(self.optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(saved)
        return float(state["done"])


def train(maker: LineMaker, checkpoint: Path, minutes: float, deadline: float) -> None:
    trainer = Trainer()
    done = trainer.resume(checkpoint) if checkpoint.exists() else 0.0
    cpu, wall, losses = time.process_time(), time.time(), []
    for step, batch in enumerate(batches(maker), 1):
        rate = LEARNING_RATE * min(done / WARM_UP + 0.02, 1, (1 - done) / COOL_DOWN)
        losses.append(trainer.step(batch, rate))
        by_cpu = (time.process_time() - cpu) / (60 * minutes)
        by_clock = (1 - done) * (time.time() - wall) / max(deadline - wall, 1e-3)
        done, cpu, wall = done + max(by_cpu, by_clock), time.process_time(), time.time()
        if step % STEPS_PER_CHECKPOINT == 0 or done >= 1:
            trainer.save(checkpoint, done)
            print(f"step {step}, {done:.1%}, {cpu:.0f} s: loss {np.mean(losses):.3f}", flush=True)
            losses = []
        if done >= 1:
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--work", type=Path, required=True, help="for the cache and checkpoint")
    parser.add_argument("--minutes", type=float, default=60, help="of processor time")
    parser.add_argument("--until", type=datetime.fromisoformat, help="finish by then regardless")
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    args.work.mkdir(parents=True, exist_ok=True)
    maker = line_maker(args.data, args.work / "words.pickle")
    deadline = args.until.timestamp() if args.until else float("inf")
    train(maker, args.work / "text.pt", args.minutes, deadline)


if __name__ == "__main__":
    main()
