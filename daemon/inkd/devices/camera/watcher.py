"""Frames in, strokes and page breaks out. Only the latest few pictures are ever held."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import TypeAlias

import cv2
import numpy as np

from inkd.devices.camera.band import BandTracker, Track
from inkd.devices.camera.calibration import Calibration
from inkd.devices.camera.nib import NibTracker
from inkd.devices.camera.page import WatchedPage
from inkd.devices.camera.pictures import Floats, Picture, above, drawn, grown, halved, values_at
from inkd.devices.camera.sheet import find_corners, to_millimetres, transformed
from inkd.devices.camera.surface import Surface
from inkd.devices.camera.tracing import trace
from inkd.devices.camera.view import take_apart
from inkd.ink import Stroke

LOOK_SECONDS = 0.06
"""The band is followed in every frame, the ink in about every other."""
STIR = 14
"""The change of grey, in a quarter-size picture, that counts as movement."""
NIGHT = 35
"""A frame with nearly nothing brighter shows only noise."""
DOZE_SECONDS = 2.5
DOZING_STRIDE = 5
PAUSE_SECONDS = 1.5
"""Ink is traced after a pause this long, or at the latest every BUSY_SECONDS."""
BUSY_SECONDS = 30.0
UNFINISHED_SECONDS = 1.0
PATIENCE_SECONDS = 20.0
"""How long strokes wait for a resting hand to uncover their ends."""
LEAST_INK = 6
STROKE_MARGIN = 6


@dataclass(frozen=True)
class NewPage:
    """The sheet was changed or wiped."""


Event: TypeAlias = list[Stroke] | NewPage


class Watcher:
    def __init__(self, calibration: Calibration, origin: datetime, made_up: bool = False) -> None:
        self.origin = origin
        """The date of second 0 on the frames' clock."""
        self._made_up = made_up
        self._calibration = calibration
        self._band = BandTracker(calibration.band)
        self._nib = NibTracker()
        self._offset: Floats | None = None
        self._surface: Surface | None = None
        self._page: WatchedPage | None = None
        self._page_in_doubt = False
        self._still: Picture | None = None
        self._latest: Picture | None = None
        self._now = self._stirred_at = self._looked_at = self._grew_at = self._traced_at = -np.inf
        self._upheaval_at = self._done_until = -np.inf
        self._fresh_area = 0
        self._waiting = False

    def stride(self) -> int:
        """One frame in so many is enough for now. Unpacking a frame costs more than watching it."""
        if self._now > self._stirred_at + DOZE_SECONDS:
            return DOZING_STRIDE
        return 2 if self._now - max(self._band.seen_at, self._nib.seen_at) > DOZE_SECONDS else 1

    def watch(self, frames: Iterable[tuple[float, Picture]]) -> Iterator[Event]:
        for now, frame in frames:
            yield from self.see(now, frame)
        yield from self.finish()

    def see(self, now: float, frame: Picture) -> Iterator[Event]:
        if self._surface and self._surface.level.shape != frame.shape[:2]:
            yield from self.finish()
            self._surface = self._still = self._latest = self._offset = None
            self._band, self._nib = BandTracker(self._calibration.band), NibTracker()
            yield from self._end_page()
        self._now = now
        half = halved(frame)
        grey = cv2.cvtColor(half, cv2.COLOR_BGR2GRAY)
        small = halved(grey)
        lit = cv2.countNonZero(above(small, NIGHT)) > small.size / 20
        if lit:
            self._notice_movement(small)
        if now - self._stirred_at > DOZE_SECONDS:
            if self._waiting and now - self._stirred_at > PATIENCE_SECONDS:
                yield from self.finish()
            return
        if not lit:
            return
        hsv = cv2.cvtColor(half, cv2.COLOR_BGR2HSV)
        self._band.see(now, frame, hsv)
        if self._band.seen_at < now:
            self._nib.see(now, grey, hsv)
        self._latest = frame
        if now - self._looked_at >= LOOK_SECONDS:
            yield from self._look(frame, half)

    def finish(self) -> Iterator[Event]:
        """Give up waiting: make strokes of all the ink that has been glimpsed."""
        if (frame := self._latest) is not None:
            # A view counts as clear only once it has stopped changing, as the last one has.
            for _ in range(2):
                yield from self._look(frame, halved(frame))
        yield from self._trace(everything=True)

    def _notice_movement(self, small: Picture) -> None:
        if self._still is not None:
            gain = cv2.mean(self._still)[0] / max(cv2.mean(small)[0], 1)
            change = cv2.absdiff(cv2.convertScaleAbs(small, alpha=gain), self._still)
            if cv2.countNonZero(above(change, STIR)) < 2:
                return
        self._still, self._stirred_at = small, self._now

    def _look(self, frame: Picture, half: Picture) -> Iterator[Event]:
        now = self._looked_at = self._now
        view = take_apart(frame, half, self._band.place_at(now))
        if not (self._surface and self._surface.look(now, view)):
            if now - self._upheaval_at > UNFINISHED_SECONDS:
                yield from self._trace(everything=True)
            self._surface = Surface(now, view)
            self._upheaval_at = self._grew_at = self._traced_at = now
            self._page_in_doubt, self._fresh_area = True, 0
            return
        if now - self._upheaval_at > UNFINISHED_SECONDS / 2:
            yield from self._check_page(self._surface)
        area = self._surface.fresh_area
        if area > self._fresh_area + LEAST_INK:
            if not self._waiting:
                self._traced_at = now
            self._grew_at, self._waiting = now, True
        if abs(area - self._fresh_area) > LEAST_INK:
            self._fresh_area = area
        paused = now - max(self._grew_at, self._traced_at) > PAUSE_SECONDS
        if self._waiting and (paused or now - self._traced_at > BUSY_SECONDS):
            yield from self._trace(everything=False)

    def _check_page(self, surface: Surface) -> Iterator[Event]:
        if not self._page:
            return
        there = self._page.find_again(surface) if self._page_in_doubt else True
        if there and self._page_in_doubt:
            surface.taken |= grown(self._page.lines, 3)
        self._page_in_doubt = there is None
        if there is False or (there and self._page.is_wiped(surface)):
            surface.taken[:] = 0
            yield from self._end_page()

    def _end_page(self) -> Iterator[Event]:
        if self._page:
            self._page = None
            yield NewPage()

    def _trace(self, everything: bool) -> Iterator[Event]:
        self._traced_at, self._waiting = self._now, False
        surface = self._surface
        if not surface:
            return
        shape = surface.level.shape
        if self._offset is None and self._calibration.tip_offset:
            self._offset = np.array(self._calibration.tip_offset) * shape[1]
        band = self._band.track.between(self._done_until, np.inf)
        if everything:
            self._nib.finish()
        fresh, find_nib = surface.fresh_ink(), partial(self._nib.track, self._done_until)
        strokes, width, offset, explained, _ = trace(fresh, band, self._offset, find_nib)
        count = len(strokes) if everything else self._count_finished(strokes, surface)
        done, waiting = strokes[:count], strokes[count:]
        thickness = round(width) + 4
        surface.account_for(_drawn(done, shape, thickness), _drawn(waiting, shape, thickness))
        self._waiting, self._fresh_area = bool(waiting), surface.fresh_area
        if not done:
            return
        if offset is not None:
            self._offset = offset
        if explained:
            self._done_until = min(
                [done[-1].times[-1], *(stroke.times[0] - 0.1 for stroke in waiting)]
            )
        if not self._page:
            ink = np.concatenate([stroke.points for stroke in done])
            self._page, self._page_in_doubt = self._new_page(surface, ink), False
        self._page.lines |= _drawn(done, shape, 1)
        yield [self._on_sheet(stroke, self._page) for stroke in done]

    def _count_finished(self, strokes: list[Track], surface: Surface) -> int:
        """Strokes go out in order, each once all around it has been seen since it ended."""
        around = np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]) * STROKE_MARGIN
        clear_at = surface.clear.times
        for index, (times, points) in enumerate(strokes):
            seen = values_at(clear_at, (points[:, None] + around).reshape(-1, 2))
            hidden = (np.isfinite(seen) & (seen < times[-1])).any() or np.isinf(seen[::5]).any()
            age = self._now - times[-1]
            if age < UNFINISHED_SECONDS or (hidden and age < 3 * PATIENCE_SECONDS):
                return index
        return len(strokes)

    def _new_page(self, surface: Surface, ink: Floats) -> WatchedPage:
        shape = surface.level.shape
        if self._calibration.corners:
            corners = np.array(self._calibration.corners) * shape[1]
        else:
            corners, _ = find_corners(surface.emptiest, ink)
        return WatchedPage(to_millimetres(corners, shape, self._calibration.size), shape)

    def _on_sheet(self, stroke: Track, page: WatchedPage) -> Stroke:
        first = float(stroke.times[0])
        return Stroke(
            transformed(stroke.points, page.to_sheet).round(2),
            start=self.origin + timedelta(seconds=round(first, 3)),
            offsets=(stroke.times - first).round(3),
            start_made_up=self._made_up,
        )


def _drawn(strokes: list[Track], shape: tuple[int, ...], thickness: int) -> Picture:
    return drawn([stroke.points for stroke in strokes], shape, thickness)
