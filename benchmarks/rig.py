"""The real daemon in a process of its own, with a simulated tablet. For benchmarks and tests."""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Self, TypeVar

from inkd.devices.calcomp.simulator import SimulatedTablet
from inkd.errors import InkdError
from inkd.formats import read_pages
from inkd.ink import Points, Stroke
from inkd.service.client import ask

PATIENCE_SECONDS = 180.0
INKD = (sys.executable, "-m", "inkd")

_Found = TypeVar("_Found")


def until(look: Callable[[], _Found | None], what: str, pause: float = 0.05) -> _Found:
    """The first true value that `look` gives."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(pause)
    return found


class Rig:
    def __init__(self, folder: Path, settings: str = "", sync: Path | None = None) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.state, self.sync = folder / "state", sync or folder / "sync"
        self.config, self.log = folder / "inkd.toml", folder / "log"
        self.config.write_text(settings)
        self.tablet = SimulatedTablet(folder / "tablet")
        self.flags = ["--no-web"]
        self.process: subprocess.Popen[bytes] | None = None
        self._sent = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.stop(signal.SIGKILL)
        self.tablet.__exit__(*details)

    def launch(self, **environment: str) -> None:
        places = [f"--config={self.config}", f"--state={self.state}", f"--sync={self.sync}"]
        self._sent = 0
        self.tablet.plug()
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*INKD, "run", f"--device=calcomp:{self.tablet.port}", *places, *self.flags],
                stderr=log,
                env=os.environ | environment,
            )

    def start(self, **environment: str) -> Self:
        self.launch(**environment)
        until(self.status, "the daemon to answer")
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int | None:
        process, self.process = self.process, None
        if process is None:
            return None
        process.send_signal(how)
        return process.wait(PATIENCE_SECONDS)

    def status(self) -> dict[str, Any]:
        """Empty while the daemon does not answer."""
        if self.process and self.process.poll() is not None:
            raise RuntimeError(f"the daemon has ended:\n{self.log.read_text()}")
        try:
            return dict(ask(self.state, "status"))
        except InkdError:
            return {}

    def fault(self, area: str) -> str:
        return str(self.status().get("faults", {}).get(area, ""))

    def stored(self) -> int:
        """How many of the tablet's strokes this run of the daemon has made durable."""
        return sum(one["strokes"] for one in self.status()["devices"] if one["kind"] == "calcomp")

    def send(self, strokes: Iterable[Points]) -> None:
        strokes = list(strokes)
        self._sent += len(strokes)
        self.tablet.write(strokes)

    def write(self, strokes: Iterable[Points] = (), pause: float = 0.02) -> None:
        """Send strokes, and wait until all that were sent are durable."""
        if strokes := list(strokes):
            self.send(strokes)
        until(lambda: self.stored() >= self._sent, "the strokes to be stored", pause)

    def settle(self, pause: float = 0.05) -> dict[str, Any]:
        """Wait until the sync folder is up to date."""

        def settled() -> dict[str, Any] | None:
            status = self.status()
            idle = status and not status["unread_pages"] and not status["unpublished_pages"]
            return status if idle else None

        return until(settled, "the sync folder to catch up", pause)

    def command(self, *words: str) -> subprocess.CompletedProcess[str]:
        line = [*INKD, *words, f"--state={self.state}"]
        return subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE_SECONDS)

    def files(self, suffix: str) -> list[Path]:
        """Each page's file of this kind."""
        inks = sorted(self.sync.glob("*/*.original.xml"))
        stems = [
            str(ink).removesuffix(".original.xml") for ink in inks if ink.parent.name != "inbox"
        ]
        return [Path(stem + suffix) for stem in stems]

    def strokes(self) -> list[Stroke]:
        """All ink in the sync folder."""
        files = map(read_pages, self.files(".original.xml"))
        return [stroke for file in files for page in file.pages for stroke in page.strokes]

    def formulas(self) -> list[list[str]]:
        """The LaTeX of each page's formulas."""
        return [
            [
                span["latex"]
                for block in json.loads(path.read_text())["blocks"]
                for line in block["lines"]
                for span in line["spans"]
                if span["kind"] == "math"
            ]
            for path in self.files(".json")
        ]
