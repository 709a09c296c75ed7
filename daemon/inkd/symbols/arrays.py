"""The file in which an engine's trained numbers ship: named arrays, with a version."""

from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd import models
from inkd.errors import InkdError

Arrays: TypeAlias = dict[str, NDArray[Any]]

VERSION = 1


def shipped(engine: str) -> Path:
    """Where the engine's model lies, or is to lie once it is trained."""
    return Path(models.__file__).with_name(f"symbols-{engine}.npz")


def save_arrays(path: Path, arrays: Arrays) -> None:
    np.savez_compressed(path, allow_pickle=False, version=VERSION, **arrays)


def load_arrays(path: Path) -> Arrays:
    try:
        with np.load(path) as file:
            arrays = dict(file)
    except (OSError, ValueError) as error:
        raise InkdError(f"{path}: cannot load this engine's model: {error}") from error
    if arrays.pop("version", None) != VERSION:
        raise InkdError(f"{path}: this model was made for another version of inkd")
    return arrays
