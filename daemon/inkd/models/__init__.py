"""The shipped weights, and the one place that opens them."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from inkd.errors import InkdError

if TYPE_CHECKING:
    from onnxruntime import InferenceSession


def path(name: str) -> Path:
    """Where the shipped file `name` lies."""
    found = Path(__file__).parent / name
    if not found.is_file():
        raise InkdError(f"{found}: this model is missing; install inkd again")
    return found


@cache
def session(name: str) -> "InferenceSession":
    """The ONNX network `name`, loaded on first use. Any thread may run it."""
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    # An arena would keep for good the memory that the largest input ever took.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    return onnxruntime.InferenceSession(str(path(name)), options, ["CPUExecutionProvider"])
