"""Render a film of a hand writing given strokes. Each seed draws another desk, pen and writer."""

import colorsys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import cv2
import numpy as np

from inkd.devices.camera.pictures import Floats, Picture
from inkd.devices.camera.sheet import transformed
from inkd.ink import Box, Points
from inkd.ink.geometry import distances_along

WIDTH, HEIGHT, RATE = 640, 480, 30
CENTRE = np.array([WIDTH, HEIGHT]) / 2
FINE = 3
"""Ink is drawn at this many times the film's resolution."""
SHIFT = 4
"""OpenCV takes coordinates with this many binary places."""
SKINS = ((190, 208, 240), (140, 172, 224), (105, 140, 198), (66, 98, 150), (40, 58, 92))
INKS = ((25, 25, 25), (45, 40, 40), (70, 65, 65), (140, 55, 25), (45, 40, 185), (60, 115, 25))
BARRELS = ((35, 35, 35), (70, 70, 75), (140, 140, 140), (232, 232, 232), (50, 50, 170))
DESKS = ((60, 90, 130), (45, 45, 50), (130, 130, 130), (150, 175, 195), (90, 70, 50))

Colour = tuple[float, float, float]


@dataclass(frozen=True)
class Scene:
    """Lengths are in pixels, angles in degrees, colours blue-green-red. The defaults are mild."""

    seed: int = 0
    ink_width: float = 2.6
    ink: Colour = INKS[0]
    symbol_height: float = 40
    """Of the median stroke, unless the writing would then be wider than `span`."""
    span: float = 460
    speed: float = 5.0
    """Symbol heights a second."""
    flight_speed: float = 1.6
    """As a multiple of `speed`."""
    easing: float = 0.7
    """How much the pen slows at the ends of a move, from 0 to 1."""
    lift: float = 3.0
    band: Colour | None = (200, 80, 20)
    band_from_tip: float = 24
    band_length: float = 14
    barrel: Colour = BARRELS[0]
    barrel_width: float = 14
    pen_angle: float = 45
    """From the tip towards the hand, clockwise from the right."""
    sway: float = 3.0
    skin: Colour | None = SKINS[1]
    """None films the ink appearing by itself."""
    shadow: float = 0.25
    desk: Colour | None = DESKS[0]
    """None fills the picture with paper."""
    paper: Colour = (228, 232, 234)
    ruled: bool = False
    slant: tuple[float, float] = (12, 4)
    roll: float = 2
    light_drift: float = 0.08
    noise: float = 3
    blur: float = 0.8
    exposure: float = 0.0
    """The share of a frame's time over which the moving hand is smeared."""
    shake: float = 0.0
    lost_share: float = 0.0
    starts_in_view: bool = False
    ends_in_view: bool = False

    @classmethod
    def random(cls, seed: int) -> Self:
        rng = np.random.default_rng(seed)
        between = rng.uniform

        def pick(colours: Sequence[Colour]) -> Colour:
            return colours[int(rng.integers(len(colours)))]

        def chance(share: float) -> bool:
            return bool(rng.random() < share)

        band = colorsys.hsv_to_rgb(between(198, 245) / 360, between(0.6, 1), between(130, 250))
        angle = between(-65, 70)
        desk = pick(DESKS) if chance(0.6) else None
        steepest = 28 if desk else 14
        return cls(
            seed=seed,
            ink_width=between(1.6, 4.0),
            ink=pick(INKS),
            symbol_height=between(24, 60),
            span=between(420, 490) if desk else between(460, 570),
            speed=between(2.5, 7),
            flight_speed=between(0.9, 2.8),
            easing=between(0, 1),
            lift=between(0, 9) * chance(0.7),
            band=band[::-1],
            band_from_tip=between(13, 55),
            band_length=between(8, 22),
            barrel=pick(BARRELS),
            barrel_width=between(9, 22),
            pen_angle=180 - angle if chance(0.25) else angle,
            sway=between(0, 7),
            skin=pick(SKINS),
            shadow=between(0, 0.45),
            desk=desk,
            paper=tuple(between(175, 245) * between(0.93, 1.03, 3)),
            ruled=chance(0.35),
            slant=(between(-8, steepest), between(-0.4, 0.4) * steepest),
            roll=between(-5, 5),
            light_drift=between(0, 0.2),
            noise=between(1, 7),
            blur=between(0.4, 1.3),
            exposure=between(0.2, 0.7) * chance(0.5),
            shake=between(0.1, 0.5) * chance(0.2),
            lost_share=between(0, 0.12) * chance(0.6),
            starts_in_view=chance(0.25),
            ends_in_view=chance(0.2),
        )

    @property
    def sheet(self) -> Floats:
        """The sheet's corners before the camera tilts."""
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (272.0, 192.0)
        return np.asarray(corners + CENTRE, float)

    @property
    def camera(self) -> Floats:
        """The homography from the desk to the picture."""
        turn = cv2.Rodrigues(np.radians([-self.slant[0], self.slant[1], self.roll]))[0]
        focal = WIDTH * (0.85 + self.seed % 7 / 10)
        pose = np.c_[turn[:, :2], (0, 0, focal)] @ [
            [1, 0, -CENTRE[0]],
            [0, 1, -CENTRE[1]],
            [0, 0, 1],
        ]
        lens = np.array([[focal, 0, CENTRE[0]], [0, focal, CENTRE[1]], [0, 0, 1]])
        return np.asarray(lens @ pose, float)


def laid_out(strokes: Sequence[Points], scene: Scene) -> tuple[list[Points], float]:
    """The strokes as they lie on the desk, and the height of a symbol there."""
    box = Box.around(strokes)
    usual = max(float(np.median([np.ptp(stroke, axis=0).max() for stroke in strokes])), 1e-9)
    scale = min(
        scene.symbol_height / usual, scene.span / (box.width + 1e-9), 290 / (box.height + 1e-9)
    )
    return [(stroke - box.centre) * scale + CENTRE for stroke in strokes], usual * scale


def film(strokes: Sequence[Points], scene: Scene, rest_after: int = 0) -> Iterator[Picture]:
    """After `rest_after` strokes, the hand leaves the picture for a while."""
    rng = np.random.default_rng(scene.seed)
    on_desk, height = laid_out(strokes, scene)
    seen = [transformed(stroke, scene.camera) for stroke in on_desk]
    path = _pen_path(seen[rest_after:], height, scene, rng)
    if rest_after:
        opening = _pen_path(seen[:rest_after], height, scene, rng)
        path = np.r_[opening, path + np.array([opening[-1, 0] + 1.5, 0, 0, 0])]
    blank = _blank_sheet(scene, rng)
    paper, coverage = blank.copy(), np.zeros((HEIGHT * FINE, WIDTH * FINE), np.uint8)
    grain = rng.normal(0, scene.noise, (HEIGHT + 64, WIDTH + 64, 3)).round().astype(np.int8)
    frame, drawn = None, 0
    for now in np.arange(0, path[-1, 0], 1 / RATE):
        reached = int(np.searchsorted(path[:, 0], now))
        _add_ink(paper, blank, coverage, path[max(drawn - 1, 0) : reached], scene)
        drawn = reached
        if frame is None or rng.random() >= scene.lost_share:
            frame = _with_hand(paper, path, now, scene)
            if scene.exposure:
                earlier = _with_hand(paper, path, now - scene.exposure / RATE, scene)
                frame = cv2.addWeighted(frame, 0.5, earlier, 0.5, 0)
            if scene.shake:
                nudge = np.c_[np.eye(2), rng.normal(0, scene.shake, 2)]
                frame = cv2.warpAffine(
                    frame, nudge, (WIDTH, HEIGHT), borderMode=cv2.BORDER_REPLICATE
                )
            gain = 1 + scene.light_drift * (
                np.sin(0.7 * now + scene.seed) - 0.5 + rng.normal(0, 0.05)
            )
            frame = cv2.convertScaleAbs(cv2.GaussianBlur(frame, (5, 5), scene.blur), alpha=gain)
            x, y = rng.integers(64, size=2)
            frame = cv2.add(frame, grain[y : y + HEIGHT, x : x + WIDTH], dtype=cv2.CV_8U)
        yield frame


def save(frames: Iterable[Picture], path: Path) -> Path:
    """Compress as MPEG-4, or for an .avi as the Motion JPEG that webcams send."""
    codec = cv2.VideoWriter.fourcc(*("MJPG" if path.suffix == ".avi" else "mp4v"))
    writer = cv2.VideoWriter(str(path), codec, RATE, (WIDTH, HEIGHT))
    for frame in frames:
        writer.write(frame)
    writer.release()
    return path


def _pen_path(
    strokes: list[Points], height: float, scene: Scene, rng: np.random.Generator
) -> Floats:
    """Rows of time, x, y and height above the paper."""
    rows: list[Floats] = []
    speed = scene.speed * height
    away = (
        np.array([np.cos(np.radians(scene.pen_angle)), np.sin(np.radians(scene.pen_angle))]) * 700
    )

    def move(points: Points, seconds: float, heights: Sequence[float]) -> None:
        share = np.linspace(0, 1, int(seconds * RATE * 8) + 3)
        eased = share - scene.easing * np.sin(2 * np.pi * share) / (2 * np.pi)
        along = distances_along(points)
        place = [np.interp(eased * along[-1], along, axis) for axis in points.T]
        up = np.interp(share, np.linspace(0, 1, len(heights)), heights)
        rows.append(np.c_[(rows[-1][-1, 0] if rows else 0) + share * seconds, *place, up])

    first, last = strokes[0][0], strokes[-1][-1]
    if scene.starts_in_view:
        move(first[None], 0.1, (1, 1e-3))
    else:
        move(np.array([first + away, first + away, first]), 0.7, (1, 1, 1, 1e-3))
    for stroke, following in zip(strokes, [*strokes[1:], None], strict=True):
        length = distances_along(stroke)[-1]
        move(stroke, max(length / speed * rng.uniform(0.8, 1.25), 0.07), (0, 0))
        if following is not None:
            ends = np.array([stroke[-1], following[0]])
            gap = distances_along(ends)[-1]
            share = np.linspace(0, 1, 9)[:, None]
            bow = 4 * share * (1 - share) * rng.normal(0, 0.08 * gap, 2)
            seconds = max(gap / speed / scene.flight_speed, 0.07) + rng.exponential(0.03)
            move(ends[0] + share * (ends[1] - ends[0]) + bow, seconds, (1e-3, 0.8, 1, 0.8, 1e-3))
    if scene.ends_in_view:
        move(np.array([last, last + rng.uniform(-12, 12, 2)]), 0.4, (1e-3, 1, 1))
    else:
        move(np.array([last, last + away]), 0.7, (1e-3, 1, 1, 1))
    return np.concatenate(rows)


def _blank_sheet(scene: Scene, rng: np.random.Generator) -> Picture:
    picture = np.full((HEIGHT, WIDTH, 3), scene.desk or scene.paper, np.uint8)
    cv2.fillConvexPoly(
        picture, fixed(transformed(scene.sheet, scene.camera)), scene.paper, cv2.LINE_AA, SHIFT
    )
    if scene.ruled:
        (left, top), (right, bottom) = (
            scene.sheet[[0, 2]] if scene.desk else CENTRE + np.c_[[-450, 450]]
        )
        rules = [[(left, y), (right, y)] for y in np.arange(top + 30, bottom, rng.uniform(20, 40))]
        tint = tuple(
            np.array(scene.paper) * (1 - rng.uniform(0.5, 1.3) * np.array([0.1, 0.24, 0.34]))
        )
        lines = [fixed(transformed(np.array(rule), scene.camera)) for rule in rules]
        cv2.polylines(picture, lines, False, tint, 1, cv2.LINE_AA, SHIFT)
    y, x = np.indices((HEIGHT, WIDTH)) / WIDTH - rng.uniform(0.1, 0.8, (2, 1, 1))
    lamp = 1 - rng.uniform(0, 0.35) * (x**2 + y**2)
    lit: Picture = (picture * lamp[..., None]).astype(np.uint8)
    return lit


def _add_ink(paper: Picture, blank: Picture, coverage: Picture, path: Floats, scene: Scene) -> None:
    down = (path[1:, 3] == 0) & (path[:-1, 3] == 0)
    if not down.any():
        return
    pieces = np.stack([path[:-1, 1:3], path[1:, 1:3]], axis=1)[down]
    lines = list(fixed((pieces + 0.5) * FINE - 0.5))
    cv2.polylines(
        coverage, lines, False, (255,), round(scene.ink_width * FINE) - 1, cv2.LINE_8, SHIFT
    )
    left, top = np.maximum(pieces.min(axis=(0, 1)).astype(int) - 8, 0)
    right, bottom = pieces.max(axis=(0, 1)).astype(int) + 8
    window = np.s_[top:bottom, left:right]
    fine = coverage[top * FINE : bottom * FINE, left * FINE : right * FINE]
    if fine.size:
        share = cv2.resize(fine, paper[window].shape[1::-1], interpolation=cv2.INTER_AREA) / 255
        paper[window] = blank[window] * (1 - share[..., None] * (1 - np.array(scene.ink) / 255))


def _with_hand(paper: Picture, path: Floats, now: float, scene: Scene) -> Picture:
    if scene.skin is None:
        return paper
    x, y, up = (np.interp(now, path[:, 0], column) for column in path[:, 1:].T)
    # The pen turns about the wrist, and with the fingers.
    lean = 0.6 * np.sin(1.9 * now + scene.seed) + 0.25 * np.sin(6.1 * now) + (x - CENTRE[0]) / 250
    heading = np.exp(1j * np.radians(scene.pen_angle + scene.sway * lean))
    side = 1 if np.cos(np.radians(scene.pen_angle)) > 0 else -1

    def placed(outline: Picture, shift: complex, scale: float = 1) -> Picture:
        at = (complex(x, y) + shift + heading * (outline.real + 1j * side * outline.imag)) * scale
        return fixed(np.c_[at.real, at.imag])

    def tube(start: float, stop: float, narrow: float, wide: float) -> Picture:
        return np.array(
            [start - narrow * 1j, stop - wide * 1j, stop + wide * 1j, start + narrow * 1j]
        )

    def oval(centre: complex, long: float, wide: float) -> Picture:
        turn = np.linspace(0, 2 * np.pi, 20)
        outline: Picture = centre + long * np.cos(turn) + 1j * wide * np.sin(turn)
        return outline

    radius, skin = scene.barrel_width / 2, scene.skin
    near, far = (scene.band_from_tip + way * scene.band_length / 2 for way in (-1, 1))
    cone, grip = min(near, 22), far + 6
    knuckles = (0.85 * skin[0], 0.85 * skin[1], 0.88 * skin[2])
    parts = [
        (tube(grip + 110, grip + 700, 42, 65) + 45j, skin),
        (oval(grip + 75 + 38j, 68, 58), skin),
        (tube(0, cone, 1.2, radius), scene.barrel),
        (tube(0, 6, 1.2, 1.2 + 6 * (radius - 1.2) / cone), scene.ink),
        (tube(cone, grip + 130, radius, radius), scene.barrel),
        (tube(near, far, radius, radius), scene.band or scene.barrel),
        (oval(grip + 38 - 15j, 38, 12), knuckles),
        (oval(grip + 35 + 16j, 36, 13), knuckles),
    ]
    light: Picture = np.full((HEIGHT // 4, WIDTH // 4), 255, np.uint8)
    fall = (8 + 8 * up) * np.exp(1j * scene.seed)
    for outline, _ in parts[:5]:
        cv2.fillConvexPoly(
            light, placed(outline, fall, 0.25), (255 * (1 - scene.shadow),), cv2.LINE_AA, SHIFT
        )
    light = cv2.resize(cv2.GaussianBlur(light, (0, 0), 0.7 + scene.seed % 3), (WIDTH, HEIGHT))
    picture = cv2.multiply(paper, cv2.cvtColor(light, cv2.COLOR_GRAY2BGR), scale=1 / 255)
    for outline, colour in parts:
        cv2.fillConvexPoly(
            picture, placed(outline, up * scene.lift * (0.3 - 0.95j)), colour, cv2.LINE_AA, SHIFT
        )
    return picture


def fixed(points: Picture) -> Picture:
    rounded: Picture = np.rint(points * (1 << SHIFT)).astype(np.int32)
    return rounded
