"""Write the trained network as three ONNX files, with weights stored in half precision."""

import io
import warnings
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from torch import Tensor, nn

from inkd import models
from inkd.symbols.network import POINTS
from training.half_precision import SUFFIX, halve
from training.math.alphabet import LABELS
from training.math.network import STROKE_WIDTH, SYMBOL_WIDTH, Network

VERSION = "1"
REFINE_FROM = 0.85  # where in the schedule the refining of shipped weights begins
SMALLEST_HALVED = 1000  # smaller tensors keep full precision


class _Strokes(Network):
    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        return self.grouper.forward(ink, self.trajectory(ink), torch.ones_like(ink[:, :, 0, 0]))


class _Symbols(Network):
    def forward(self, ink: Tensor, member: Tensor) -> tuple[Tensor, Tensor]:
        looks = self.looker(ink, self.trajectory(ink), member)
        return looks, self.looker.label(looks).log_softmax(-1)


def _write(part: nn.Module, inputs: list[str], outputs: list[str], path: Path) -> None:
    examples = {
        "ink": (torch.randn(2, 5, POINTS, 2), ["views", "strokes"]),
        "member": (torch.ones(2, 3, 5), ["views", "symbols", "strokes"]),
        "context": (torch.randn(2, 5, STROKE_WIDTH), ["views", "strokes"]),
        "looks": (torch.randn(2, 3, SYMBOL_WIDTH), ["views", "symbols"]),
    }
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            part.eval(),
            tuple(examples[name][0] for name in inputs),
            file,
            input_names=inputs,
            output_names=outputs,
            dynamic_axes={name: dict(enumerate(examples[name][1])) for name in inputs},
            opset_version=18,
            do_constant_folding=False,  # which keeps the weights' names, for resume_shipped
            dynamo=False,
        )
    model = onnx.load_from_string(file.getvalue())
    halve(model.graph, SMALLEST_HALVED)
    helper.set_model_props(model, {"version": VERSION, "labels": " ".join(LABELS)})
    path.with_suffix(".new").write_bytes(model.SerializeToString())
    path.with_suffix(".new").replace(path)


def export(checkpoint: Path, folder: Path) -> None:
    """Export the running average of the weights."""
    strokes, symbols, weights = _Strokes(), _Symbols(), torch.load(checkpoint)["average"]
    strokes.load_state_dict(weights)
    symbols.load_state_dict(weights)
    _write(strokes, ["ink"], ["context", "together"], folder / "math-strokes.onnx")
    _write(symbols, ["ink", "member"], ["looks", "labels"], folder / "math-symbols.onnx")
    inputs, outputs = ["ink", "context", "looks", "member"], ["labels", "parents", "children"]
    _write(symbols.parser, inputs, outputs, folder / "math-layout.onnx")


def resume_shipped(checkpoint: Path) -> None:
    """Make a checkpoint of the shipped weights. A head that only aids training starts afresh."""
    weights = Network().state_dict()
    for part, prefix in (("strokes", ""), ("symbols", ""), ("layout", "parser.")):
        for tensor in onnx.load(models.path(f"math-{part}.onnx")).graph.initializer:
            values = numpy_helper.to_array(tensor).astype(np.float32)
            weights[prefix + tensor.name.removesuffix(SUFFIX)].copy_(torch.from_numpy(values))
    torch.save(
        {"network": weights, "average": weights, "done": REFINE_FROM, "steps": 0}, checkpoint
    )
