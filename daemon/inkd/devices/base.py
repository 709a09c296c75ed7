"""What a device is to the daemon, and what the daemon is to a device."""

from collections.abc import Sequence
from typing import Annotated, Literal, Protocol, TypeAlias

import msgspec

from inkd.ink import Points, Stroke

DeviceState: TypeAlias = Literal["waiting", "ready", "failed"]
Positive: TypeAlias = Annotated[float, msgspec.Meta(gt=0, le=1e6)]


class DeviceSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One `[[device]]` table of the settings file, or one `--device KIND:ADDRESS`."""

    kind: str
    address: str = ""
    """Empty means "find it"."""
    name: str = ""
    """Names the device in status and in its notebooks' names."""
    writer: str | None = None
    notebook: str | None = None

    # Tablets.
    page_button: bool = True
    """Whether a button on the pen or puck ends the page."""
    lines_per_inch: Positive | None = None
    """By default what the tablet states, or what its format has from the factory."""
    silence_ms: Positive | None = None
    """A tablet that sends nothing for this long has lost its pen. CalComp: 150. GTCO: never."""
    format: Literal["auto", "23", "23-pressure", "30", "2000", "9100"] = "auto"
    baud: Annotated[int, msgspec.Meta(ge=50, le=4_000_000)] | None = None
    height_mm: Positive = 304.8
    """A CalComp counts upward from its lower edge and does not say how tall it is."""
    flip_y: bool = False
    tip_button: Annotated[int, msgspec.Meta(ge=1, le=31)] = 1

    # Pens.
    service_name: str = ""
    """The Bluetooth service that a classic Anoto pen looks for. By default, the paired pen's."""
    password: str = ""
    erase_fetched: bool = False
    """Let a Neo pen delete its stored ink, piece by piece, once ours is durable."""
    scale: Positive = 1.0
    """Corrects dot paper that was printed too large or too small."""


class InkSink(Protocol):
    """Where one device's ink goes. Call it on the event loop."""

    def pen_moved(self, points: Points) -> None:
        """Show the unfinished stroke so far. Nothing is stored."""

    async def store(self, strokes: Sequence[Stroke], address: str | None = None) -> None:
        """Return once the strokes are durable, however long that takes (a disk can be full).

        `address` selects a sheet of dot paper. A stroke that is already stored is ignored.
        """

    async def erase(self, path: Stroke, address: str | None = None) -> None:
        """The pen's eraser went along `path`: the ink that it touched is no longer wanted."""

    async def end_page(self) -> None:
        """The next stroke without an address starts a new page."""

    def report(self, state: DeviceState, detail: str = "", battery: int | None = None) -> None:
        """Say how the device is. Only a change is logged, so repeat it freely."""


class Device(Protocol):
    @property
    def settings(self) -> DeviceSettings:
        """What it was opened with; `name` is filled in."""

    async def run(self, sink: InkSink) -> None:
        """Capture until cancelled, reconnecting as needed. Store a half-written stroke first."""
