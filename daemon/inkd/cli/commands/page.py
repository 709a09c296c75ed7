from cyclopts import App

from inkd.cli.options import Config, State, Sync, settings_as_last_run
from inkd.service.control import ListPages, NewPage, Rename, perform

page = App(name="page", help="Begin a new page; list or rename pages.")


@page.command
def new(
    *, device: str | None = None, state: State = None, sync: Sync = None, config: Config = None
) -> None:
    """End the open page, so that the next stroke begins a new one.

    Parameters
    ----------
    device
        Only for the device of this name, as `inkd status` shows it.
    """
    ended = perform(settings_as_last_run(config, state, sync), NewPage(device))
    print("\n".join(f"ended {title}" for title in ended) or "no page is open")


@page.command(name="list")
def list_pages(*, state: State = None, config: Config = None) -> None:
    """List all pages."""
    for found in perform(settings_as_last_run(config, state, None), ListPages()):
        print(found["title"])


@page.command
def rename(
    old: str, new: str, /, *, state: State = None, sync: Sync = None, config: Config = None
) -> None:
    """Rename a notebook or a page, and its files in the sync folder.

    Parameters
    ----------
    old
        NOTEBOOK, or NOTEBOOK/PAGE.
    new
        Its new name.
    """
    perform(settings_as_last_run(config, state, sync), Rename(old, new))
