import asyncio
import importlib
import logging
from typing import Annotated

from cyclopts import Parameter
from msgspec.structs import replace

from inkd.cli.app import UsageError
from inkd.cli.options import Config, State, Sync, Writer, remember_run, settings_from
from inkd.devices import parse_device
from inkd.errors import InkdError
from inkd.service import systemd
from inkd.service.daemon import Daemon, run_daemon


def run(
    *,
    config: Config = None,
    sync: Sync = None,
    state: State = None,
    device: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)] = (),
    web: str | None = None,
    no_web: Annotated[bool, Parameter(negative=())] = False,
    kiosk: Annotated[bool, Parameter(negative=())] = False,
    writer: Writer = None,
) -> None:
    """Capture ink and keep the sync folder up to date.

    Parameters
    ----------
    device
        KIND:ADDRESS, such as calcomp:/dev/ttyUSB0. Give it once for each device.
    web
        HOST:PORT of the live page.
    no_web
        Serve no page.
    kiosk
        Give each visitor a fresh page, and learn nothing from them.
    """
    if web and no_web:
        raise UsageError("give --web or --no-web, not both")
    settings = settings_from(config, state=state, sync=sync, writer=writer)
    try:
        named = tuple(parse_device(text, settings.device) for text in device)
        page = replace(
            settings.web,
            enabled=not no_web and (settings.web.enabled or bool(web)),
            listen=web or settings.web.listen,
            kiosk=kiosk or settings.web.kiosk,
        )
    except (InkdError, ValueError) as error:
        raise UsageError(str(error)) from error
    settings = replace(settings, device=named or settings.device, web=page)
    _start_logging(settings.log_level)
    companions = {"web": _serve_web} if page.enabled else {}
    run_daemon(settings, companions, on_start=lambda: remember_run(settings.state, config, sync))


def _start_logging(level: str) -> None:
    if systemd.logs_to_journal():
        logging.basicConfig(handlers=[systemd.JournalHandler()], format="%(message)s")
    else:
        logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("inkd").setLevel(level.upper())


async def _serve_web(daemon: Daemon) -> None:
    # Importing the server takes a few tenths of a second, during which a pen may be writing.
    server = await asyncio.to_thread(importlib.import_module, "inkd.web.server")
    await server.serve(daemon)
