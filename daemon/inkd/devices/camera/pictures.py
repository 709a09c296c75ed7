"""The few picture operations that several stages share."""

from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

Picture: TypeAlias = Any
"""An array of rows by columns, grey or BGR. A mask holds 0 and 255.

Not an NDArray, since numpy's types take `a & b` for booleans, which OpenCV's then refuse.
"""
Floats: TypeAlias = NDArray[np.float64]


def square(side: int) -> Picture:
    return np.ones((side, side), np.uint8)


def grown(picture: Picture, radius: int) -> Picture:
    return cv2.dilate(picture, square(2 * radius + 1))


def without_lines(picture: Picture, width: int) -> Picture:
    """The picture with everything dark and thinner than `width` painted over."""
    return cv2.morphologyEx(picture, cv2.MORPH_CLOSE, square(width | 1))


def halved(picture: Picture) -> Picture:
    return cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def doubled(mask: Picture) -> Picture:
    """Several times quicker than OpenCV's resizing to the nearest pixel."""
    return (mask.astype(np.uint16) * 0x0101).view(np.uint8).repeat(2, axis=0)


def above(picture: Picture, limit: float) -> Picture:
    return cv2.threshold(picture, limit, 255, cv2.THRESH_BINARY)[1]


def values_at(picture: Picture, points: Floats) -> Picture:
    """The pixels nearest to points of x and y."""
    x, y = np.clip(np.rint(points), 0, np.array(picture.shape[1::-1]) - 1).astype(int).T
    values: Picture = picture[y, x]
    return values


def smoothed(rows: Floats, sigma: float) -> Floats:
    kernel = cv2.getGaussianKernel(2 * int(3 * min(sigma, 100)) + 1, sigma)
    return np.asarray(cv2.filter2D(rows, -1, kernel, borderType=cv2.BORDER_REPLICATE), float)


def drawn(lines: list[Floats], shape: tuple[int, ...], thickness: int) -> Picture:
    """The mask of some polylines, of which any may be a single point."""
    whole = [np.rint(np.r_[points, points[-1:]]).astype(np.int32) for points in lines]
    return cv2.polylines(np.zeros(shape, np.uint8), whole, False, (255,), thickness)
