"""The C core as numpy objects. Every size is checked here, because the C code trusts them."""

from functools import cache
from itertools import count, takewhile
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inkd.symbols._core import ffi, lib

Floats: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.int32]
Ranked: TypeAlias = tuple[Indices, NDArray[np.float64]]

LANES: int = lib.LANES
CACHE_LINE = 64


@cache
def paths() -> dict[str, Any]:
    """The builds of the loops that this processor can run, by name, fastest first."""
    found = takewhile(bool, map(lib.supported_path, count()))
    return {ffi.string(path.name).decode(): path for path in found}


def _path(name: str | None) -> Any:
    return paths()[name or next(iter(paths()))]


def _floats(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = np.ascontiguousarray(values, dtype=np.float32)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError(f"expected finite numbers of shape {shape}, got shape {array.shape}")
    return array


def _pointer(array: NDArray[Any]) -> Any:
    return ffi.from_buffer({"f": "float[]", "d": "double[]", "i": "int[]"}[array.dtype.char], array)


def _interleaved(rows: Floats, room: int) -> Floats:
    """Rows as [block][value][lane], with room for so many. No vector straddles cache lines."""
    shape = (-(-room // LANES), rows.shape[1], LANES)
    size = 4 * int(np.prod(shape))
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    blocks = memory[start : start + size].view(np.float32).reshape(shape)
    for lane in range(LANES):
        blocks[: len(rows[lane::LANES]), :, lane] = rows[lane::LANES]
    return blocks


class Templates:
    """Series of shape (points, channels), to be compared by dynamic time warping.

    A distance is the least sum of squared differences over the paths that stay within `band`
    points of the diagonal. Searching is fastest where neighbouring templates are alike.
    """

    def __init__(self, series: ArrayLike, band: int | None = None, path: str | None = None):
        self._count, points, channels = shape = np.shape(series)
        if not (0 < points <= lib.MOST_POINTS and 0 < channels <= lib.MOST_CHANNELS):
            raise ValueError(f"cannot warp series of {points} points and {channels} channels")
        band = points if band is None else min(max(band, 0), points)
        rows = _floats(series, shape).reshape(self._count, points * channels)
        self._shape, self._path = (points, channels), _path(path)
        self._blocks = _interleaved(rows, self._count)
        self._set = ffi.new("templates *", [_pointer(self._blocks), *shape, band])

    def __len__(self) -> int:
        return int(self._count)

    def distances(self, query: ArrayLike, first: int = 0) -> Floats:
        """The distance to every template from index `first` on, with no pruning."""
        found = np.empty(len(self._blocks) * LANES, np.float32)
        first = max(first, 0)
        series = _pointer(_floats(query, self._shape))
        self._path.dtw_distances(self._set, series, first // LANES, _pointer(found))
        return found[first : self._count]

    def nearest(self, query: ArrayLike, wanted: int = 1) -> Ranked:
        """Indices and distances of the nearest templates, as sorting `distances` would give."""
        wanted = min(wanted, self._count)
        indices, found = np.empty(wanted, np.int32), np.empty(wanted)
        series = _pointer(_floats(query, self._shape))
        if wanted:
            self._path.dtw_nearest(self._set, series, wanted, _pointer(indices), _pointer(found))
        return indices, found


class FuzzyArtmap:
    """Fuzzy ARTMAP on rows of features from 0 to 1, which it complement-codes itself."""

    def __init__(
        self,
        features: int,
        vigilance: float = 0.0,
        choice: float = 1e-3,
        rate: float = 1.0,
        tracking: float = 1e-10,
        path: str | None = None,
    ):
        if features < 1 or not choice > 0:
            raise ValueError("ARTMAP needs at least one feature, and a choice parameter above 0")
        self._features, self._path = features, _path(path)
        self._net = ffi.new("artmap *", {"inputs": 2 * features, "vigilance": vigilance})
        self._net.choice, self._net.rate, self._net.tracking = choice, rate, tracking
        self.restore(np.empty((0, 2 * features)), [])

    def __len__(self) -> int:
        return int(self._net.count)

    @property
    def labels(self) -> Indices:
        """The label of each category."""
        return self._labels[: len(self)]

    @property
    def sizes(self) -> Floats:
        """The sum of each category's weights, which falls as its box grows."""
        sizes: Floats = self._sizes[: len(self)]
        return sizes

    @property
    def weights(self) -> Floats:
        """For each category, the low corner of its box, then one minus the high corner."""
        return self._weights.transpose(0, 2, 1).reshape(-1, 2 * self._features)[: len(self)]

    def restore(self, weights: ArrayLike, labels: ArrayLike, spare: int = 0) -> None:
        """Take over categories that were learnt before, leaving room for `spare` more."""
        used = np.size(labels)
        rows = _floats(weights, (used, 2 * self._features))
        if (rows < 0).any() or (rows > 1).any():
            raise ValueError("ARTMAP's weights lie between 0 and 1")
        blocks = _interleaved(rows, used + spare)
        room = len(blocks) * LANES
        self._weights, self._labels = blocks, np.pad(np.asarray(labels, np.int32), (0, room - used))
        self._sizes, self._overlaps = blocks.sum(axis=1).ravel(), np.empty(room, np.float32)
        for name in ("weights", "labels", "sizes", "overlaps"):
            setattr(self._net, name, _pointer(getattr(self, f"_{name}")))
        self._net.count, self._net.capacity = used, room

    def learn(self, rows: ArrayLike, labels: ArrayLike) -> Indices:
        """Learn labelled rows in order, and give the category that each went into."""
        inputs, targets = self._coded(rows), np.ascontiguousarray(labels, np.int32)
        if targets.shape != (len(inputs),):
            raise ValueError("each row needs one label")
        categories, done = np.empty(len(inputs), np.int32), 0
        while done < len(inputs):
            if len(self) == self._net.capacity:
                self.restore(self.weights, self.labels, spare=len(self) + LANES)
            done += self._path.artmap_learn(
                self._net,
                _pointer(inputs[done:]),
                _pointer(targets[done:]),
                len(inputs) - done,
                _pointer(categories[done:]),
            )
        return categories

    def choose(self, rows: ArrayLike, wanted: int = 1) -> Ranked:
        """For each row, the categories of highest choice value, and those values."""
        inputs, wanted = self._coded(rows), min(wanted, len(self))
        indices, values = np.empty((len(inputs), wanted), np.int32), np.empty((len(inputs), wanted))
        if wanted:
            results = _pointer(indices), _pointer(values)
            self._path.artmap_choose(self._net, _pointer(inputs), len(inputs), wanted, *results)
        return indices, values

    def predict(self, rows: ArrayLike) -> Indices:
        if not len(self):
            raise ValueError("ARTMAP has learnt nothing yet")
        return self.labels[self.choose(rows)[0][:, 0]]

    def _coded(self, rows: ArrayLike) -> Floats:
        values = _floats(rows, (np.shape(rows)[0], self._features)).clip(0, 1)
        return np.concatenate([values, 1 - values], axis=1)
