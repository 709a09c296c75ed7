"""A second renderer that shares no habit with `filming`, to keep the tracker from learning either.

Its pen is a blunt stick that hides its own tip, moves a fixed way each frame, and may give no sign
of being lifted. The whole scene is drawn flat and then tilted, and may end with the last stroke.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self, TypeVar

import cv2
import numpy as np

from benchmarks.filming import CENTRE, HEIGHT, SHIFT, WIDTH, Colour, fixed
from inkd.devices.camera.pictures import Floats, Picture
from inkd.ink import Box, Points
from inkd.ink.geometry import distances_along

Choice = TypeVar("Choice")
INKS = ((0, 0, 0), (30, 30, 30), (60, 40, 35), (110, 40, 20), (85, 85, 85), (30, 30, 150))
BANDS = ((255, 0, 0), (220, 90, 20), (200, 60, 30), (255, 140, 30), (160, 60, 20), (210, 130, 70))
STICKS = ((20, 20, 20), (55, 55, 55), (110, 110, 110), (200, 200, 200), (245, 245, 245))
SKINS = ((150, 180, 225), (120, 150, 200), (175, 195, 230), (80, 110, 160), (50, 70, 110))
DESKS = ((50, 80, 120), (70, 70, 70), (120, 125, 130), (0, 0, 0))


@dataclass(frozen=True)
class FlatScene:
    """Lengths are in pixels, colours blue-green-red. The defaults are mild."""

    seed: int = 0
    ink: Colour = INKS[1]
    ink_width: int = 3
    room: tuple[float, float] = (480, 240)
    """The writing is as large as fits in this, up to `largest_symbol`."""
    largest_symbol: float = 60
    step: float = 8
    """How far the pen writes in a frame."""
    flight_frames: int = 4
    """0 flies at one and a half times the writing speed."""
    dwell_frames: int = 0
    lift: float = 0
    heading: float = -55
    """Degrees from the tip along the pen, clockwise from the right."""
    stick: Colour = STICKS[1]
    stick_width: int = 8
    nib: float = 0
    """The length of a thin point before the stick."""
    band: Colour | None = BANDS[1]
    band_from_tip: float = 20
    band_radius: float = 7
    tremor: float = 0
    skin: Colour = SKINS[0]
    hand_radius: float = 55
    hand_turn: float = 20
    shadow: float = 0.15
    paper: float = 235
    desk: Colour | None = None
    ruled: bool = False
    skew: float = 15
    """How far each corner of the picture may move."""
    noise: float = 3
    blur: float = 0.7
    flicker: float = 0.02
    lost_share: float = 0
    opening: Literal["writing", "enters"] = "enters"
    ending: Literal["cut", "rests", "vanishes", "leaves"] = "leaves"

    @classmethod
    def random(cls, seed: int) -> Self:
        rng = np.random.default_rng([seed, 2])
        between = rng.uniform

        def pick(*choices: Choice) -> Choice:
            return choices[rng.integers(len(choices))]

        desk = pick(None, pick(*DESKS))
        radius = between(4, 10)
        return cls(
            seed=seed,
            ink=pick(*INKS),
            ink_width=pick(1, 2, 2, 3, 3, 4),
            room=(between(420, 490) if desk else between(450, 560), between(160, 300)),
            largest_symbol=between(35, 100),
            step=between(4, 14),
            flight_frames=pick(0, 0, 2, 3, 5, 8),
            dwell_frames=pick(0, 0, 1, 2),
            lift=pick(0, 0, between(2, 12)),
            heading=pick(between(-80, -30), between(-80, -30), between(25, 70), between(110, 240)),
            stick=pick(*STICKS),
            stick_width=int(between(5, 13)),
            nib=pick(0, between(4, 12)),
            band=pick(*BANDS),
            band_from_tip=radius + between(4, 30),
            band_radius=radius,
            tremor=pick(0, 0, between(0.2, 0.8)),
            skin=pick(*SKINS),
            hand_radius=between(35, 75),
            hand_turn=between(0, 50),
            shadow=pick(0, between(0.1, 0.35)),
            paper=between(200, 255),
            desk=desk,
            ruled=pick(False, False, True),
            skew=between(5, 35),
            noise=between(1.5, 8),
            blur=between(0.5, 1.2),
            flicker=between(0, 0.04),
            lost_share=pick(0, between(0, 0.08)),
            opening=pick("writing", "enters", "enters"),
            ending=pick("cut", "rests", "vanishes", "leaves", "leaves"),
        )

    @property
    def camera(self) -> Floats:
        """The homography from the desk to the picture."""
        corners = np.array([(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)], np.float32)
        moves = np.random.default_rng(self.seed).uniform(-self.skew, self.skew, (4, 2))
        return np.asarray(
            cv2.getPerspectiveTransform(corners, corners + moves.astype(np.float32)), float
        )


def laid_flat(strokes: Sequence[Points], scene: FlatScene) -> list[Points]:
    box = Box.around(strokes)
    usual = float(np.median([np.ptp(stroke, axis=0).max() for stroke in strokes]))
    sizes = np.array([box.width, box.height, usual]) + 1e-9
    scale = (np.array([*scene.room, scene.largest_symbol]) / sizes).min()
    return [(stroke - box.centre) * scale + CENTRE for stroke in strokes]


def flat_film(strokes: Sequence[Points], scene: FlatScene) -> Iterator[Picture]:
    rng = np.random.default_rng(scene.seed)
    paper, camera = _blank(scene), scene.camera
    grain = rng.normal(0, scene.noise, (HEIGHT + 64, WIDTH + 64, 3)).round().astype(np.int8)
    for tip, written in _moves(laid_flat(strokes, scene), scene):
        if written is not None:
            cv2.polylines(
                paper, [fixed(written)], False, scene.ink, scene.ink_width, cv2.LINE_AA, SHIFT
            )
        if rng.random() < scene.lost_share:
            continue
        frame = _with_hand(paper, tip + rng.normal(0, scene.tremor, 2), scene)
        frame = cv2.warpPerspective(frame, camera, (WIDTH, HEIGHT), borderMode=cv2.BORDER_REPLICATE)
        frame = cv2.GaussianBlur(frame, (5, 5), scene.blur)
        frame = cv2.convertScaleAbs(frame, alpha=1 + rng.uniform(-scene.flicker, scene.flicker))
        x, y = rng.integers(64, size=2)
        yield cv2.add(frame, grain[y : y + HEIGHT, x : x + WIDTH], dtype=cv2.CV_8U)


def _moves(strokes: list[Points], scene: FlatScene) -> Iterator[tuple[Floats, Floats | None]]:
    """For each frame, where the tip appears and what it has just written."""

    def fly(start: Floats, goal: Floats, frames: int) -> Iterator[tuple[Floats, None]]:
        frames = frames or int(np.hypot(*(goal - start)) / (1.5 * scene.step)) + 1
        for share in np.arange(1, frames + 1) / (frames + 1):
            yield start + share * (goal - start) - (0, scene.lift), None

    away = 800 * _towards(scene.heading)
    if scene.opening == "enters":
        yield from fly(strokes[0][0] + away, strokes[0][0], 15)
    for number, stroke in enumerate(strokes):
        if number:
            yield from fly(strokes[number - 1][-1], stroke[0], scene.flight_frames)
        along = distances_along(stroke)
        stops = np.linspace(0, along[-1], int(np.ceil(along[-1] / scene.step)) + 1)
        stops = np.r_[0, np.pad(stops, scene.dwell_frames, "edge")]
        for first, last in pairwise(stops):
            places = np.r_[first, along[(along > first) & (along < last)], last]
            written = np.stack([np.interp(places, along, axis) for axis in stroke.T], axis=1)
            yield written[-1], written
    end = strokes[-1][-1]
    if scene.ending == "leaves":
        yield from fly(end, end + away, 15)
    elif scene.ending == "vanishes":
        yield from fly(end + away, end + away, 4)
    else:
        yield from fly(end, end, 2 if scene.ending == "cut" else 15)


def _blank(scene: FlatScene) -> Picture:
    picture = np.full((HEIGHT, WIDTH, 3), scene.paper, np.uint8)
    if scene.ruled:
        picture[20 :: 24 + scene.seed % 12] = scene.paper * np.array([0.93, 0.82, 0.74])
    if scene.desk:
        cv2.rectangle(picture, (0, 0), (WIDTH, HEIGHT), scene.desk, 80)
    lamp = np.linspace(1, 1 - scene.seed % 4 * 0.07, WIDTH)
    lit: Picture = (picture * lamp[:, None]).astype(np.uint8)
    return lit


def _with_hand(paper: Picture, tip: Floats, scene: FlatScene) -> Picture:
    def stick(on: Picture, start: Floats, stop: Floats, colour: Colour, width: float) -> None:
        ends = fixed(np.array([start, stop]))
        cv2.polylines(on, [ends], False, colour, round(width), cv2.LINE_AA, SHIFT)

    pen = _towards(scene.heading)
    grip = tip + pen * (scene.band_from_tip + scene.band_radius + 8)
    arm = _towards(scene.heading + scene.hand_turn)
    palm = grip + arm * scene.hand_radius
    picture = paper.copy()
    if scene.shadow:
        shade = np.zeros_like(paper)
        stick(shade, palm + 18, palm + 18 + 40 * arm, (255, 255, 255), 2 * scene.hand_radius)
        stick(shade, tip + 3, tip + 120 * pen + 18, (255, 255, 255), scene.stick_width)
        picture = cv2.subtract(paper, cv2.multiply(paper, shade, scale=scene.shadow / 255))
    stick(picture, palm, palm + 40 * arm, scene.skin, 2 * scene.hand_radius)
    stick(picture, palm, palm + 700 * arm, scene.skin, 1.2 * scene.hand_radius)
    stick(picture, tip, tip + scene.nib * pen, scene.ink, 2)
    stick(picture, tip + scene.nib * pen, tip + 130 * pen, scene.stick, scene.stick_width)
    if scene.band:
        middle = tip + scene.band_from_tip * pen
        stick(picture, middle, middle, scene.band, 2 * scene.band_radius)
    return picture


def _towards(degrees: float) -> Floats:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
