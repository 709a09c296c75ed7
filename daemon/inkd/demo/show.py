"""Start the real daemon, and write the sample page on a simulated tablet."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from inkd.demo.sample_page import sample_page
from inkd.devices.calcomp.simulator import SimulatedTablet
from inkd.errors import InkdError
from inkd.service.client import NotRunningError, ask

PATIENCE_SECONDS = 120.0


def play_sample_page(sync: Path, fast: bool, tell: Callable[[str], None]) -> Path:
    """Returns the page's LaTeX file. The user's own settings, journal and devices take no part."""
    with tempfile.TemporaryDirectory(prefix="inkd-") as name, SimulatedTablet() as tablet:
        state, config = Path(name), Path(name) / "inkd.toml"
        config.write_text(
            f'log_level = "warning"\n'
            f'[[device]]\nkind = "calcomp"\naddress = "{tablet.port}"\nnotebook = "demo"\n'
        )
        flags = ["--no-web", f"--config={config}", f"--state={state}", f"--sync={sync}"]
        tell("Starting the daemon on a simulated CalComp tablet.")
        with subprocess.Popen([sys.executable, "-m", "inkd", "run", *flags]) as daemon:
            try:
                written = 0
                _wait_until_read(daemon, state, written)
                for deed, strokes in sample_page():
                    tell(f"Writing {deed}.")
                    tablet.write(strokes, fast)
                    written += len(strokes)
                _wait_until_read(daemon, state, written)
                return sync / f"{ask(state, 'status')['latest_page']['place']}.tex"
            finally:
                daemon.terminate()


def _wait_until_read(daemon: subprocess.Popen[bytes], state: Path, strokes: int) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while daemon.poll() is None and time.monotonic() < deadline:
        time.sleep(0.1)
        try:
            status = ask(state, "status")
        except NotRunningError:
            continue
        if status["faults"]:
            raise InkdError("; ".join(status["faults"].values()))
        busy = status["unread_pages"] or status["unpublished_pages"]
        if not strokes or (status["devices"][0]["strokes"] == strokes and not busy):
            return
    raise InkdError("the daemon did not read the page")
