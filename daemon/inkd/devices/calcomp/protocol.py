"""From a tablet's bytes to pen events: settles the format, filters, and supplies the times."""

from inkd.devices.base import DeviceSettings
from inkd.devices.calcomp.detection import detect
from inkd.devices.calcomp.filters import BounceFilter, StrayFilter
from inkd.devices.calcomp.formats import FORMATS, Format, Frame, FrameParser
from inkd.devices.events import MM_PER_INCH, Event, Sample
from inkd.devices.tool import Tool

FRAME_SECONDS = 0.008
"""Frames come in bursts and carry no time, so they are spaced by the nominal rate."""
LONGEST_LEAD_SECONDS = 600
"""Frame times never run backward, unless the computer's clock was set back by more than this."""
LARGEST_TABLET_INCHES = 61
STRAY_MM = 25.0
BOUNCE_MM = 0.15
BOUNCE_SECONDS = 0.03
SILENCE_MS = 150
UNREAD_BYTES = 4096
LOST_BYTES = 96
"""After so many bytes without a frame in step, the tablet may have been set to another format."""


class _Tracker:
    """Follows the tool through the frames of one format."""

    def __init__(self, wire_format: Format, settings: DeviceSettings, time: float) -> None:
        self.parser = FrameParser(wire_format)
        self.time = time
        self._settings = settings
        lines_per_inch = settings.lines_per_inch or wire_format.lines_per_inch
        self._mm = MM_PER_INCH / lines_per_inch
        self._edge = LARGEST_TABLET_INCHES * lines_per_inch
        self._strays = StrayFilter(STRAY_MM / self._mm)
        self._bounces = BounceFilter(BOUNCE_MM / self._mm)
        self._tool = Tool(settings.page_button)

    @property
    def is_busy(self) -> bool:
        holding = self._strays.is_holding or self._bounces.is_holding
        return holding or self._tool.is_down or self._tool.is_pressed

    @property
    def has_just_lifted(self) -> bool:
        return self._bounces.holds_a_release and not self._strays.is_holding

    def follow(self, frames: list[Frame], now: float) -> list[Event]:
        if not self.is_busy and not any(frame.tip or frame.button for frame in frames):
            frames = frames[-2:]  # Of a hovering tool, only where it is now matters.
        kept = []
        for frame in frames:
            if not frame.in_range:
                frame = frame._replace(tip=False, button=False)
            elif max(frame.x, frame.y) > self._edge:
                continue
            for sound in self._strays.feed(frame):
                kept += self._bounces.feed(sound)
        return self._events(kept, now)

    def leave(self, now: float) -> list[Event]:
        kept = [frame for held in self._strays.flush() for frame in self._bounces.feed(held)]
        gone = Frame(0, 0, tip=False, button=False, in_range=False)
        return self._events([*kept, *self._bounces.flush(), *self._bounces.feed(gone)], now)

    def _events(self, frames: list[Frame], now: float) -> list[Event]:
        events: list[Event] = []
        for index, frame in enumerate(frames):
            contact = None
            if frame.tip:
                self.time += FRAME_SECONDS
                sent = now - (len(frames) - 1 - index) * FRAME_SECONDS
                if not (self._tool.is_down or 0 < self.time - sent < LONGEST_LEAD_SECONDS):
                    self.time = sent
                y = self._settings.height_mm - (frame.y + 1) * self._mm
                contact = Sample(frame.x * self._mm, y, self.time, frame.pressure)
            events += self._tool.update(contact, frame.button)
        return events


class TabletDecoder:
    def __init__(self, settings: DeviceSettings) -> None:
        self._settings = settings
        self._tracker: _Tracker | None = None
        self._settled = settings.format != "auto"
        self._fresh = False
        self.unread = b""
        """The latest bytes, while they make no sense."""
        if self._settled:
            self._adopt(FORMATS[settings.format])

    @property
    def format(self) -> Format | None:
        return self._tracker.parser.format if self._tracker and self._settled else None

    @property
    def patience(self) -> float | None:
        """Seconds without bytes after which `silence` has something to say."""
        if self._tracker and self._tracker.has_just_lifted:
            return BOUNCE_SECONDS
        if self._fresh or (self._tracker and self._tracker.is_busy):
            return (self._settings.silence_ms or SILENCE_MS) / 1000
        return None

    def feed(self, data: bytes, now: float) -> list[Event]:
        unread = self.unread + data
        self.unread = unread[-UNREAD_BYTES:]
        if not self._settled:
            self._fresh = True
            return self._start(detect(unread), unread, now, settled=True)
        assert self._tracker
        frames = self._tracker.parser.feed(data)
        if 2 * sum(frame.in_step for frame in frames) > len(frames):
            self.unread = b""
        elif len(unread) >= LOST_BYTES and self._settings.format == "auto":
            found = detect(unread)
            if found and found != self.format:
                return self._tracker.leave(now) + self._start(found, unread, now, settled=True)
        return self._tracker.follow(frames, now)

    def silence(self, now: float) -> list[Event]:
        """The tablet has gone quiet, which is all that most say of a pen that left."""
        events = []
        if self._fresh:  # A first stroke too short to be sure of is still ink.
            self._fresh = False
            events = self._start(detect(self.unread, sure=False), self.unread, now, settled=False)
        return events + (self._tracker.leave(now) if self._tracker else [])

    def _start(self, found: Format | None, data: bytes, now: float, settled: bool) -> list[Event]:
        if found is None:
            return []
        tracker = self._adopt(found)
        self._settled, self._fresh, self.unread = settled, False, b""
        return tracker.follow(tracker.parser.feed(data), now)

    def _adopt(self, found: Format) -> _Tracker:
        self._tracker = _Tracker(found, self._settings, self._tracker.time if self._tracker else 0)
        return self._tracker
