import time
from typing import Annotated

from cyclopts import Parameter

from inkd.cli.options import Config, State, Sync, settings_as_last_run
from inkd.errors import InkdError
from inkd.service.client import ask
from inkd.service.control import ListPages, Rebuild, perform

POLL_SECONDS = 0.3


def rebuild(
    *,
    adopt: Annotated[bool, Parameter(negative=())] = False,
    state: State = None,
    sync: Sync = None,
    config: Config = None,
) -> None:
    """Make every output again from the journal, with today's readers and profiles.

    Pages that the journal has lost come back from the sync folder's stroke XML.

    Parameters
    ----------
    adopt
        Also take over the notebooks that another daemon wrote. An empty journal always does.
    """
    settings = settings_as_last_run(config, state, sync)
    by_the_daemon = perform(settings, Rebuild(adopt, str(sync.absolute()) if sync else None))
    while by_the_daemon:
        time.sleep(POLL_SECONDS)
        report = ask(settings.state, "status")
        if not report["unread_pages"] and not report["unpublished_pages"]:
            break
        if fault := report["faults"].get("sync"):
            raise InkdError(f"{fault}; the daemon will finish by itself when it can")
    print(f"rebuilt {len(perform(settings, ListPages()))} pages in {settings.sync}")
