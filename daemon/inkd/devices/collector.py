"""A sink that keeps its ink in memory, for the commands that run a driver without the daemon."""

from collections.abc import Callable, Sequence
from datetime import datetime

from inkd.devices.base import DeviceState
from inkd.ink import Page, Points, Stroke


class Collector:
    def __init__(self, on_change: Callable[[DeviceState, str], None] = lambda *_: None) -> None:
        self._on_change = on_change
        self._sheets: dict[str | int, dict[tuple[str, datetime | None], Stroke]] = {}
        self._page = 0
        self.erasures = 0
        self.state: tuple[DeviceState, str] = ("waiting", "")

    @property
    def pages(self) -> list[Page]:
        return [
            Page(list(strokes.values()), address=key if isinstance(key, str) else None)
            for key, strokes in self._sheets.items()
        ]

    def pen_moved(self, points: Points) -> None:
        """Nobody watches."""

    async def store(self, strokes: Sequence[Stroke], address: str | None = None) -> None:
        sheet = self._sheets.setdefault(address or self._page, {})
        sheet.update({(stroke.id, stroke.start): stroke for stroke in strokes})

    async def erase(self, path: Stroke, address: str | None = None) -> None:
        self.erasures += 1

    async def end_page(self) -> None:
        self._page += 1

    def report(self, state: DeviceState, detail: str = "", battery: int | None = None) -> None:
        if (state, detail) != self.state:
            self.state = (state, detail)
            self._on_change(state, detail)
