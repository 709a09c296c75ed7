"""The training loop. It follows the clock, and resumes from its checkpoint."""

import copy
import time
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from training.math.batches import IGNORED, Batch
from training.math.course import Course
from training.math.network import Network
from training.math.optimiser import Optimiser, has_fast_bf16

PEAK_RATE, WARM_UP, COOL_DOWN = 2.5e-3, 0.01, 0.7
BATCHES_A_STEP = 4
AVERAGING = 0.02  # the weight of the newest network in the running average, every few steps
SAVE_SECONDS = 60


def _summed(scores: Tensor, targets: Tensor, smoothing: float = 0.0) -> Tensor:
    flat = scores.float().flatten(0, -2)
    return functional.cross_entropy(
        flat, targets.flatten(), ignore_index=IGNORED, reduction="sum", label_smoothing=smoothing
    )


def formula_losses(network: Network, batch: Batch) -> Tensor:
    """Of grouping, stroke labels, symbol labels, parents and children; each for one symbol."""
    present = (batch.owner >= 0).float()
    paths = network.trajectory(batch.ink)
    context, together = network.grouper(batch.ink, paths, present)
    looks = network.looker(batch.ink, paths, batch.member)
    labels, parents, children = network.parser(batch.ink, context, looks, batch.member)
    same = (batch.owner[:, None] == batch.owner[:, :, None]).float()
    pairs = present[:, None] * present[:, :, None]
    losses = [
        0.7 * functional.binary_cross_entropy_with_logits(together, same, pairs, reduction="sum"),
        0.2 * _summed(network.grouper.label(context), batch.stroke_labels),
        _summed(labels, batch.labels, 0.02),
        _summed(parents, batch.parents),
        0.5 * _summed(children, batch.children),
    ]
    return torch.stack(losses) / (0.7 * present.sum())


def symbol_loss(network: Network, ink: Tensor, member: Tensor, labels: Tensor) -> Tensor:
    looks = network.looker(ink, network.trajectory(ink), member)
    return _summed(network.looker.label(looks), labels, 0.02) / labels.numel()


def fit(course: Course, checkpoint: Path, minutes: float) -> None:
    """Train for `minutes` more, over which the rest of the schedule is spread."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    network, begun, steps = Network(), 0.0, 0
    average = copy.deepcopy(network)
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        average.load_state_dict(saved["average"])
        begun, steps = saved["done"], saved["steps"]
    optimiser, first = Optimiser(network), steps
    start = saved_at = time.monotonic()
    done, recent = begun, []
    while done < 1:
        done = min(begun + (1 - begun) * (time.monotonic() - start) / (60 * minutes), 1)
        network.zero_grad()
        for _ in range(BATCHES_A_STEP):
            batch = course.formulas(done)
            with torch.autocast("cpu", torch.bfloat16, enabled=has_fast_bf16()):
                losses = formula_losses(network, batch)
            torch.autograd.backward(losses.sum())
        lone = course.symbols()
        with torch.autocast("cpu", torch.bfloat16, enabled=has_fast_bf16()):
            loss = symbol_loss(network, *lone)
        torch.autograd.backward(0.6 * loss)
        recent.append(torch.cat([losses, loss[None]]).detach())
        if nn.utils.clip_grad_norm_(network.parameters(), 5, foreach=True).isfinite():
            ramp = min(done / WARM_UP + 0.02, (steps - first + 1) / 15, (1 - done) / COOL_DOWN, 1)
            optimiser.step(PEAK_RATE * ramp)
        steps += 1
        if steps % 4 == 0:
            for mean, weight in zip(average.parameters(), network.parameters(), strict=True):
                mean.data.lerp_(weight.data, max(AVERAGING, 20 / (steps + 20)))
        if done >= 1 or time.monotonic() - saved_at > SAVE_SECONDS:
            state = {"network": network.state_dict(), "average": average.state_dict()}
            torch.save(state | {"done": done, "steps": steps}, checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)
            means = " ".join(f"{mean:.3f}" for mean in torch.stack(recent).mean(0))
            print(f"{time.strftime('%X')} {done:.1%} step {steps} losses {means}", flush=True)
            saved_at, recent = time.monotonic(), []
