"""A time for each pixel, kept without touching every pixel at every look."""

import numpy as np

from inkd.devices.camera.pictures import Floats, Picture


class LastTime:
    """When each pixel was last in a mask. Only a pixel that leaves the mask is written."""

    def __init__(self, shape: tuple[int, ...], never: float) -> None:
        self._times = np.full(shape, never)
        self._mask, self._now = np.zeros(shape, np.uint8), never

    def note(self, now: float, mask: Picture) -> None:
        stamp(self._times, self._mask & ~mask, self._now)
        self._mask, self._now = mask, now

    @property
    def times(self) -> Floats:
        np.copyto(self._times, self._now, where=self._mask > 0)
        return self._times


def stamp(times: Floats, mask: Picture, now: float) -> None:
    """Quick for a mask that is nearly empty."""
    times.put(np.flatnonzero(mask > 0), now)
