"""Write the stroke classifier as ONNX, with its weights in half precision, and read it back."""

import io
from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from torch import nn

from inkd.layout.features import PAIR_FEATURES, STROKE_FEATURES, Graph
from inkd.layout.neighbours import SLOTS
from training.half_precision import SUFFIX, halve


def export(classifier: nn.Module, path: Path) -> None:
    example = (
        torch.zeros(3, STROKE_FEATURES),
        torch.zeros(3, SLOTS, PAIR_FEATURES),
        torch.zeros(3, SLOTS, dtype=torch.long),
    )
    outputs, buffer = ["roles", "links", "early"], io.BytesIO()
    torch.onnx.export(
        classifier,
        example,
        buffer,
        input_names=list(Graph._fields),
        output_names=outputs,
        dynamic_axes={name: {0: "count"} for name in (*Graph._fields, *outputs)},
        dynamo=False,
    )
    model = onnx.load_from_string(buffer.getvalue())
    del model.graph.output[2]
    halve(model.graph)
    for node in model.graph.node:
        node.doc_string = ""
    path.write_bytes(model.SerializeToString())


def restore(classifier: nn.Module, path: Path) -> None:
    graph = onnx.load(path).graph
    weights = {
        weight.name.removesuffix(SUFFIX): torch.tensor(numpy_helper.to_array(weight))
        for weight in graph.initializer
    }
    # Layers that act on pairs were exported nameless and transposed. Their nodes still name them.
    for node in graph.node:
        if node.op_type == "MatMul":
            outer, inner = node.name.split("/")[1:3]
            layer = inner if inner.startswith(outer) else f"{outer}.{inner}"
            weights[f"{layer}.weight"] = weights.pop(node.input[1]).T
    classifier.load_state_dict(weights)
