import msgspec

from inkd.cli.options import Config, Json, State, settings_as_last_run
from inkd.system.inventory import daemon_status, list_devices


def devices(*, json: Json = False, state: State = None, config: Config = None) -> None:
    """List the devices that are seen, and their state. None is opened."""
    settings = settings_as_last_run(config, state, None)
    status = daemon_status(settings.state)
    entries = list_devices(settings, status)
    if json:
        report = {"version": 1, "running": status is not None, "devices": entries}
        print(msgspec.json.format(msgspec.json.encode(report)).decode())
        return
    if not entries:
        print("No device is seen. Plug in a tablet, or run `inkd pair` for a Bluetooth pen.")
    rows = [(entry.device, entry.name, entry.state) for entry in entries]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row, entry in zip(rows, entries, strict=True):
        battery = "" if entry.battery is None else f", battery {entry.battery}%"
        print("  ".join([*map(str.ljust, row, widths), entry.detail + battery]).rstrip())
    if entries and status is None:
        print("inkd is not running, so none of these is in use.")
