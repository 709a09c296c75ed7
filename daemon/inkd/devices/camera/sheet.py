"""Undo perspective: from pixels to millimetres on the sheet."""

import cv2
import numpy as np

from inkd.devices.camera.calibration import A4_MM, Pair
from inkd.devices.camera.pictures import Floats, Picture, grown, values_at
from inkd.devices.camera.view import View

EDGE_CONTRAST = 22
"""In Sobel units: a step of about 8 grey levels."""
SHORTEST_SIDE = 0.2
"""As a share of the picture's shorter side."""
LEAST_SUPPORT = 0.55
"""The share of a side along which the paper must really end. A hand hides the rest."""
FOCAL_LENGTH = 1.1
"""In longer sides of the picture: an ordinary webcam's."""
UNIT_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)
OUTWARD = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)], float)
"""The normals of the top, right, bottom and left sides."""


def transformed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(cv2.perspectiveTransform(points[None], matrix)[0], float)


def to_millimetres(corners: Floats, shape: tuple[int, ...], size: Pair | None = None) -> Floats:
    """The homography of a sheet. With no size given, its longer side is taken for A4's."""
    from_square = cv2.getPerspectiveTransform(UNIT_SQUARE, corners.astype(np.float32))
    if size is None:
        # Seen from the lens, the first two columns are the sheet's sides (Zhang and He 2007).
        focal = FOCAL_LENGTH * max(shape)
        lens = np.array([[focal, 0, shape[1] / 2], [0, focal, shape[0] / 2], [0, 0, 1]])
        sides = np.linalg.norm(np.linalg.solve(lens, from_square)[:, :2], axis=0)
        size = tuple(sides / sides.max() * A4_MM[1])
    return np.asarray(np.diag([*size, 1.0]) @ np.linalg.inv(from_square), float)


def find_corners(view: View, inside: Floats) -> tuple[Floats, int]:
    """The corners of the sheet around some points, and how many of its sides are in view.

    A side out of view is taken to be parallel to its opposite, or else square to the others.
    """
    height, width = view.darkness.shape
    frame = UNIT_SQUARE.astype(float) * (width, height)
    sides = _visible_sides(view, inside)
    if (1 in sides) != (3 in sides):
        # One upright side leans whenever the camera does, so it says little about the lines.
        sides = {index: line for index, line in sides.items() if index % 2 == 0}
    lines: list[Floats] = []
    for index in range(4):
        guides = [(index + 2) % 4] if (index + 2) % 4 in sides else list(sides)
        turned = sum(complex(*sides[other][:2]) * 1j ** (index - other) for other in guides)
        normal = np.array([turned.real, turned.imag]) / abs(turned) if guides else OUTWARD[index]
        rim: Floats = np.r_[normal, -(frame @ normal).max()]
        lines.append(sides.get(index, rim))
    meetings = np.array([np.cross(lines[index - 1], lines[index]) for index in range(4)])
    if (np.abs(meetings[:, 2]) > 0.3).all():
        corners = meetings[:, :2] / meetings[:, 2:]
        if is_sheet_shaped(corners):
            return corners, len(sides)
    return frame, 0


def is_sheet_shaped(corners: Floats) -> bool:
    """Whether the corners go clockwise round a convex shape that is not a sliver."""
    sides = (np.roll(corners, -1, axis=0) - corners) @ (1, 1j)
    turns = np.angle(sides * np.roll(sides, 1).conj())
    return bool(((turns > 0.3) & (turns < np.pi - 0.3) & (np.abs(sides) > 20)).all())


def _visible_sides(view: View, inside: Floats) -> dict[int, Floats]:
    """Lines (a, b, c) of ax + by + c = 0 with outward unit normals, keyed like OUTWARD."""
    sheet = _paper_around(view, inside / 2)
    outlines, _ = cv2.findContours(sheet, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    if not outlines:
        return {}
    outline = np.concatenate(outlines)
    hull = cv2.approxPolyDP(cv2.convexHull(outline), 2.5, True)[:, 0].astype(float)
    rim = outline[:, 0].astype(float)
    rim = rim[((rim > 2) & (rim < np.array(sheet.shape[::-1]) - 3)).all(axis=1)]
    sides: dict[int, Floats] = {}
    chords = np.roll(hull, -1, axis=0) - hull
    for index in np.argsort(np.hypot(*chords.T)):
        length = np.hypot(*chords[index])
        if length < SHORTEST_SIDE * min(sheet.shape):
            continue
        normal = np.array([chords[index, 1], -chords[index, 0]]) / length
        normal *= np.sign(normal @ (hull[index] - hull.mean(axis=0)))
        support = rim[np.abs((rim - hull[index]) @ normal) < 2]
        if len(support) >= LEAST_SUPPORT * np.abs(chords[index]).max():
            dx, dy, x, y = cv2.fitLine(support.astype(np.float32), cv2.DIST_HUBER, 0, 0.01, 0.01)[
                :, 0
            ]
            normal = np.array([dy, -dx], float) * np.sign(normal @ (dy, -dx))
            # The region stops short of the edge by the edge's own blur.
            line = np.r_[normal, -normal @ (2 * x + 0.5, 2 * y + 0.5) - 5]
            sides[int((OUTWARD @ normal).argmax())] = line
    return sides


def _paper_around(view: View, inside: Floats) -> Picture:
    light = cv2.GaussianBlur(view.light, (3, 3), 0)
    slopes = (cv2.Sobel(light, cv2.CV_32F, *order) for order in ((1, 0), (0, 1)))
    flat = (cv2.magnitude(*slopes) < EDGE_CONTRAST) & (grown(view.covered, 1) == 0)
    _, regions = cv2.connectedComponents(flat.astype(np.uint8), connectivity=4)
    votes = np.bincount(values_at(regions, inside), minlength=2)[1:]
    paper: Picture = (regions == votes.argmax() + 1) & votes.any()
    return paper.astype(np.uint8)
