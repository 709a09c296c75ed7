"""One small filter for each defect of the line or the pen. Distances are in counts."""

import math

from inkd.devices.calcomp.formats import Frame

BOUNCE_FRAMES = 2


def _distance(one: Frame, other: Frame) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)


class StrayFilter:
    """Drops frames that noise made: they lie far off, and the next frame does not follow them."""

    def __init__(self, far: float) -> None:
        self._far = far
        self._last: Frame | None = None
        self._held: Frame | None = None

    @property
    def is_holding(self) -> bool:
        return self._held is not None

    def feed(self, frame: Frame) -> list[Frame]:
        passed = []
        if self._held and self._confirms(frame, self._held):
            passed, self._last = [self._held], self._held
        self._held = None
        last = self._last
        doubtful = not frame.in_step or (last is not None and last.tip and frame.tip)
        if doubtful and last and _distance(last, frame) > self._far:
            self._held = frame
            return passed
        self._last = frame
        return [*passed, frame]

    def flush(self) -> list[Frame]:
        held, self._held = self._held, None
        return [held] if held and held.in_step else []

    def _confirms(self, frame: Frame, held: Frame) -> bool:
        if _distance(frame, held) <= self._far:
            return True
        came_back = self._last is not None and _distance(frame, self._last) <= self._far / 5
        return frame.in_step and not came_back


class BounceFilter:
    """A tip's switch chatters as it closes and as it opens, which would leave dots at both ends.

    A release of a single frame, on the spot, beside a press of a frame or two, is no release.
    """

    def __init__(self, near: float) -> None:
        self._near = near
        self._last: Frame | None = None
        self._pressed = 0
        self._held: list[Frame] = []
        """A release, and the presses since."""

    @property
    def is_holding(self) -> bool:
        return bool(self._held)

    @property
    def holds_a_release(self) -> bool:
        return len(self._held) == 1

    def feed(self, frame: Frame) -> list[Frame]:
        if not self._held:
            if self._pressed and not frame.tip and frame.in_range and not frame.button:
                self._held = [frame]
                return []
            return self._pass([frame])
        presses = self._held[1:]
        if presses and not frame.tip:
            self._held = []
            return self._pass(presses) + self.feed(frame)
        if not (frame.tip and self._last and _distance(self._last, frame) <= self._near):
            return self.flush() + self._pass([frame])
        if self._pressed <= BOUNCE_FRAMES:
            self._held = []
            return self._pass([frame])
        self._held.append(frame)
        return self.flush() if len(presses) >= BOUNCE_FRAMES else []

    def flush(self) -> list[Frame]:
        held, self._held = self._held, []
        return self._pass(held)

    def _pass(self, frames: list[Frame]) -> list[Frame]:
        for frame in frames:
            self._pressed = self._pressed + 1 if frame.tip else 0
            self._last = frame
        return frames
