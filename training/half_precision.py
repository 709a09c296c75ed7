"""Halve an ONNX file. onnxruntime widens the weights again, once, when it loads them."""

import numpy as np
import onnx
from onnx import helper, numpy_helper

SUFFIX = ".half"


def halve(graph: onnx.GraphProto, smallest: int = 0) -> None:
    """Tensors of fewer than `smallest` numbers keep their precision."""
    for tensor in graph.initializer:
        name, values = tensor.name, numpy_helper.to_array(tensor)
        if values.dtype == np.float32 and values.size >= smallest:
            tensor.CopyFrom(numpy_helper.from_array(values.astype(np.float16), name + SUFFIX))
            widen = helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT)
            graph.node.insert(0, widen)
