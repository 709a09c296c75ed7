from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import msgspec
from cyclopts import Parameter

from inkd.cli.app import FAILURE
from inkd.cli.options import Config, Json, State, Sync, settings_as_last_run
from inkd.devices import parse_device
from inkd.errors import InkdError
from inkd.system.doctor import examine
from inkd.system.findings import Finding

LABELS = {"ok": "ok", "note": "note", "problem": "PROBLEM"}


def doctor(
    *,
    device: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)] = (),
    json: Json = False,
    state: State = None,
    sync: Sync = None,
    config: Config = None,
) -> int:
    """Name the cause of trouble, and its cure. The exit status is 1 if there is a problem.

    Keep the pen moving on a serial tablet meanwhile, so that its bytes can be judged.

    Parameters
    ----------
    device
        KIND:ADDRESS to examine, rather than the devices of the settings.
    """
    findings = []
    for finding in _findings(device, state, sync, config):
        findings.append(finding)
        if not json:
            subject = finding.subject.removesuffix(":")
            print(f"{LABELS[finding.verdict]:8} {subject}: {finding.cause}", flush=True)
            if finding.cure:
                print(f"{'':8} -> {finding.cure}")
    if json:
        print(
            msgspec.json.format(msgspec.json.encode({"version": 1, "findings": findings})).decode()
        )
    return FAILURE if any(finding.verdict == "problem" for finding in findings) else 0


def _findings(
    named: tuple[str, ...], state: Path | None, sync: Path | None, config: Path | None
) -> Iterator[Finding]:
    try:
        settings = settings_as_last_run(config, state, sync)
        asked = [parse_device(text, settings.device) for text in named]
    except InkdError as error:
        yield Finding("problem", "settings", str(error))
        return
    yield from examine(settings, asked)
