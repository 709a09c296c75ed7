import json as json_format
from collections.abc import Iterator
from typing import Any

from inkd.cli.app import FAILURE
from inkd.cli.options import Config, Json, State, Sync, settings_from
from inkd.service.client import NotRunningError, ask


def status(
    *, json: Json = False, state: State = None, sync: Sync = None, config: Config = None
) -> int:
    """Say how the daemon and its devices are. The exit status is 1 if it is not running."""
    folder = settings_from(config, state=state, sync=sync).state
    try:
        report = ask(folder, "status")
    except NotRunningError:
        if not json:
            raise
        report = {"version": 1, "running": False, "state": str(folder)}
    print(json_format.dumps(report, indent=2) if json else "\n".join(_lines(report)))
    return 0 if report["running"] else FAILURE


def _lines(report: dict[str, Any]) -> Iterator[str]:
    yield f"inkd is running (process {report['process']})"
    yield f"sync     {report['sync']}"
    megabytes = report["journal_bytes"] / 1e6
    yield f"journal  {report['state']}: {report['pages']} pages, {megabytes:.1f} MB"
    if report["web"]:
        yield f"web      {report['web']}"
    for device in report["devices"]:
        battery = "" if device["battery"] is None else f", battery {device['battery']}%"
        detail = device["detail"] and f" ({device['detail']})"
        yield f"device   {device['name']}: {device['state']}{detail}{battery}"
    if page := report["latest_page"]:
        yield f"latest   {page['title']}: {page['strokes']} strokes"
        for message in page["messages"]:
            yield f"         {message['severity']}, line {message['line']}: {message['text']}"
    if waiting := report["unread_pages"] + report["unpublished_pages"]:
        yield f"waiting  {waiting} pages are yet to reach the sync folder"
    yield from (f"notice   {notice}" for notice in report["notices"])
    yield from (f"FAULT    {area}: {fault}" for area, fault in report["faults"].items())
