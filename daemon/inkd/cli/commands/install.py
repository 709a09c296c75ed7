from pathlib import Path
from typing import Annotated, TypeAlias

from cyclopts import Parameter

from inkd.cli.app import UsageError
from inkd.cli.options import Sync
from inkd.system import installation

Switch: TypeAlias = Annotated[bool, Parameter(negative=())]


def install(
    *,
    user: Switch = False,
    rules_only: Switch = False,
    sync: Sync = None,
    port: Path | None = None,
    remove: Switch = False,
    dry_run: Switch = False,
    root: Path | None = None,
) -> None:
    """Put the systemd unit and the udev rules in place, and start the service.

    Parameters
    ----------
    user
        Install a service for this user, rather than for the system. Needs no sudo.
    rules_only
        Install only the udev rules.
    port
        The serial port of a CalComp tablet. It is then found by itself, and ModemManager keeps off.
    remove
        Take away what was installed. Settings and ink stay.
    dry_run
        Show what would be done.
    root
        Put the files under this folder, as for an image or a package, and run nothing.
    """
    if user and (rules_only or port):
        raise UsageError("udev rules are the system's: use `sudo inkd install --rules-only`")
    if rules_only and sync:
        raise UsageError("--sync belongs to the service, which --rules-only does not install")
    sync = sync and sync.expanduser().resolve()
    if remove:
        plan = installation.plan_removal(user, rules_only, root)
    elif user:
        plan = installation.plan_user(sync)
    elif rules_only:
        plan = installation.plan_rules(port, root)
    else:
        plan = installation.plan_system(sync, port, root)
    for line in installation.describe(plan, root):
        print(line, flush=True)
    if dry_run:
        print("This was a dry run: nothing has changed.")
        return
    installation.carry_out(plan, root)
    for line in plan.advice:
        print(line)
