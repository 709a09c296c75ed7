"""The spotter's second network, which also sees a picture of the strokes that may be marks."""

import io
from pathlib import Path

import numpy as np
import onnx
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from inkd.marks.picture import COLUMNS, LAYERS, ROWS
from inkd.marks.shape import Shape
from training.half_precision import halve
from training.marks.schedule import OneCycle

BATCH = 256
WRITING_WEIGHT = 4.0
"""A wrong correction is worse than a missed one, and marks are rarer on paper than here."""
BLIND_SHARE = 0.15
"""Of the examples, whose features are withheld so that the picture has to tell."""


def _convolution(inputs: int, outputs: int, size: int, stride: int) -> list[nn.Module]:
    layer = nn.Conv2d(inputs, outputs, size, stride, padding=1, bias=False)
    return [layer, nn.BatchNorm2d(outputs), nn.ReLU()]


class CloseLook(nn.Module):
    mean: Tensor
    spread: Tensor

    def __init__(self, examples: Tensor) -> None:
        """`examples` are rows of features, from which their scale is taken."""
        super().__init__()
        self.register_buffer("mean", examples.mean(dim=0))
        self.register_buffer("spread", examples.std(dim=0) + 0.05)
        self.seeing = nn.Sequential(
            *_convolution(LAYERS, 24, 4, 2),
            *_convolution(24, 48, 3, 2),
            *_convolution(48, 48, 3, 1),
            *_convolution(48, 64, 3, 2),
            nn.Flatten(),
            nn.Linear(64 * (ROWS // 8) * (COLUMNS // 8), 192),
        )
        self.measuring = nn.Linear(examples.shape[1], 320)
        self.judging = nn.Sequential(
            nn.ReLU(), nn.Linear(512, 256), nn.ReLU(), nn.Linear(256, len(Shape))
        )

    def forward(self, features: Tensor, pictures: Tensor) -> Tensor:
        features = (features - self.mean) / self.spread
        if self.training:
            features = nn.functional.dropout(features + 0.15 * torch.randn_like(features), 0.08)
            features = features * (torch.rand(len(features), 1) > BLIND_SHARE)
        seen = self.seeing(pictures.float() / 127)
        scores: Tensor = self.judging(torch.cat([seen, self.measuring(features)], dim=1))
        return scores


def fit(
    features: NDArray[np.float32],
    pictures: NDArray[np.uint8],
    labels: NDArray[np.int64],
    epochs: int,
) -> CloseLook:
    torch.manual_seed(0)
    x, views, y = map(torch.from_numpy, (features, pictures, labels))
    network = CloseLook(x)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1, fused=True)
    schedule = OneCycle(optimiser, peak=3e-3, rising=0.1)
    weight = torch.tensor([WRITING_WEIGHT] + [1.0] * (len(Shape) - 1))
    losses = torch.ones(len(y))
    for epoch in range(epochs):
        # Most examples are soon told apart with ease. Spend the time on the rest.
        chosen = torch.nonzero(torch.rand(len(y)) < 0.3 + 100 * losses)[:, 0]
        batches = chosen[torch.randperm(len(chosen))].split(BATCH)
        for step, batch in enumerate(batches):
            view = views[batch].contiguous(memory_format=torch.channels_last)
            loss = nn.functional.cross_entropy(
                network(x[batch], view), y[batch], weight, reduction="none"
            )
            optimiser.zero_grad()
            torch.autograd.backward(loss.sum() / BATCH)
            optimiser.step()
            losses[batch] = loss.detach()
            schedule.advance_to((epoch + step / len(batches)) / epochs)
        print(f"epoch {epoch + 1} of {epochs}: loss {losses.mean():.4f}", flush=True)
    return network.eval()


def export(network: CloseLook, path: Path) -> None:
    example = network.mean[None], torch.zeros(1, LAYERS, ROWS, COLUMNS, dtype=torch.uint8)
    buffer = io.BytesIO()
    torch.onnx.export(network, example, buffer, input_names=["features", "picture"], dynamo=False)
    model = onnx.load_from_string(buffer.getvalue())
    halve(model.graph, smallest=1000)
    for node in model.graph.node:
        node.doc_string = ""
    path.write_bytes(model.SerializeToString())
