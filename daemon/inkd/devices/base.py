"""What a device is to the daemon, and what the daemon is to a device."""

from collections.abc import Sequence
from typing import Literal, Protocol, TypeAlias

import msgspec

from inkd.ink import Points, Stroke

DeviceState: TypeAlias = Literal["waiting", "ready", "failed"]


class DeviceSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One `[[device]]` table of the settings file, or one `--device KIND:ADDRESS`."""

    kind: str
    address: str = ""
    """Empty means "find it"."""
    name: str = ""
    """Names the device in status and in its notebooks' names."""
    writer: str | None = None
    notebook: str | None = None


class InkSink(Protocol):
    """Where one device's ink goes. Call it on the event loop."""

    def pen_moved(self, points: Points) -> None:
        """Show the unfinished stroke so far. Nothing is stored."""

    async def store(self, strokes: Sequence[Stroke], address: str | None = None) -> None:
        """Return once the strokes are durable, however long that takes (a disk can be full).

        `address` selects a sheet of dot paper. A stroke that is already stored is ignored.
        """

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
