import asyncio
import contextlib
import signal
import sys
from pathlib import Path

from msgspec.structs import replace

from inkd.cli.app import UsageError
from inkd.cli.options import Config, State, settings_as_last_run
from inkd.devices import open_device, parse_device
from inkd.devices.collector import Collector
from inkd.devices.driver import Driver
from inkd.devices.recording import Recorder
from inkd.errors import InkdError
from inkd.system.inventory import daemon_status


def record(
    device: str,
    file: Path,
    /,
    *,
    seconds: float | None = None,
    state: State = None,
    config: Config = None,
) -> None:
    """Save a device's raw bytes until Ctrl-C. They hold what you write, but never a password.

    Parameters
    ----------
    device
        KIND:ADDRESS, such as calcomp:/dev/ttyUSB0.
    file
        The recording to make.
    seconds
        Stop after so long.
    """
    settings = settings_as_last_run(config, state, None)
    try:
        wanted = parse_device(device, settings.device)
    except InkdError as error:
        raise UsageError(str(error)) from error
    if wanted.kind == "camera":
        raise UsageError(
            "inkd keeps no video; film the page with any camera, and `inkd convert` it"
        )
    for held in (daemon_status(settings.state) or {}).get("devices", ()):
        may_be_same = held["address"] == wanted.address or "" in (held["address"], wanted.address)
        # Only an event node gives each of its readers everything.
        if held["kind"] == wanted.kind != "evdev" and may_be_same:
            raise InkdError(f"the daemon is using {held['name']}; stop it while you record")
    # This ink goes into no journal, so the pen must keep its copy.
    driver = open_device(replace(wanted, erase_fetched=False), settings.state)
    assert isinstance(driver, Driver)
    sink = Collector(lambda said, detail: print(f"{said}: {detail}", file=sys.stderr))
    try:
        output = file.open("xb")
    except OSError as error:
        raise InkdError(f"cannot make {file}: {error.strerror}") from error
    with output:
        driver.tap = recorder = Recorder(output, wanted)
        print("Recording. Write something, then press Ctrl-C.", file=sys.stderr)
        asyncio.run(_until_stopped(driver, sink, seconds))
    if not recorder.received:
        file.unlink()
        raise InkdError(f"{device} sent nothing; `inkd doctor --device {device}` may say why")
    strokes = sum(len(page.strokes) for page in sink.pages)
    print(f"{file}: {recorder.received} bytes, {strokes} strokes")


async def _until_stopped(driver: Driver, sink: Collector, seconds: float | None) -> None:
    loop, capture = asyncio.get_running_loop(), asyncio.create_task(driver.run(sink))
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, capture.cancel)
    if seconds is not None:
        loop.call_later(seconds, capture.cancel)
    with contextlib.suppress(asyncio.CancelledError):
        await capture
