"""The spotter's first network: a perceptron over the features, which is run in numpy."""

from itertools import pairwise
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from inkd.marks.shape import Shape
from training.marks.schedule import OneCycle

WIDTHS = (384, 160)
BATCH = 256
WRITING_WEIGHT = 3.0
"""A wrong correction is worse than a missed one, and marks are rarer on paper than here."""


def fit(inputs: NDArray[np.float32], labels: NDArray[np.int64], epochs: int) -> dict[str, Any]:
    """The arrays that the spotter loads, with the inputs' scaling folded into the first layer."""
    torch.manual_seed(0)
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0) + 0.05
    x, y = torch.from_numpy((inputs - mean) / spread), torch.from_numpy(labels)
    sizes = (x.shape[1], *WIDTHS, len(Shape))
    layers = [nn.Linear(a, b) for a, b in pairwise(sizes)]
    network = nn.Sequential(layers[0], *(m for layer in layers[1:] for m in (nn.ReLU(), layer)))
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1, fused=True)
    schedule = OneCycle(optimiser, peak=4e-3, rising=0.3)
    weight = torch.tensor([WRITING_WEIGHT] + [1.0] * (len(Shape) - 1))
    noise = torch.randn(40 * BATCH, x.shape[1])
    kept = (torch.rand(40 * BATCH, x.shape[1]) > 0.08) / 0.92
    for epoch in range(epochs):
        if epoch % 4 == 0:
            # Most writing is soon told apart with ease. Spend the time on the rest.
            with torch.no_grad():
                hard = (y != Shape.WRITING) | (network(x).softmax(1)[:, 0] < 0.9995)
        chosen = torch.nonzero(hard | (torch.rand(len(y)) < 0.15))[:, 0]
        batches = chosen[torch.randperm(len(chosen))].split(BATCH)
        for step, batch in enumerate(batches):
            schedule.advance_to((epoch + step / len(batches)) / epochs)
            a, b = torch.randint(len(noise) - BATCH, (2,)).tolist()
            blurred = (x[batch] + 0.2 * noise[a : a + len(batch)]) * kept[b : b + len(batch)]
            loss = nn.functional.cross_entropy(network(blurred), y[batch], weight)
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            optimiser.step()

    arrays: dict[str, Any] = {"layers": len(layers)}
    for number, layer in enumerate(layers):
        matrix, bias = layer.weight.detach().numpy().T, layer.bias.detach().numpy()
        if not number:
            matrix = matrix / spread[:, None]
            bias = bias - mean @ matrix
        arrays |= {f"weight{number}": matrix.astype(np.float16), f"bias{number}": bias}
    return arrays
