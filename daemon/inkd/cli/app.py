"""The table of commands, and how a command ends."""

import io
import os
import sys
from typing import NoReturn

from cyclopts import App, CycloptsError

from inkd.errors import InkdError

FAILURE, WRONG_USAGE, INTERRUPTED = 1, 2, 130

# The summaries stand here so that `inkd --help` need import none of the commands.
COMMANDS = {
    "run": "Capture ink and keep the sync folder up to date.",
    "demo": "Watch the daemon read a sample page from a simulated tablet.",
    "convert": "Read files of ink, with no daemon.",
    "status": "Say how the daemon and its devices are.",
    "page": "Begin a new page; list or rename pages.",
    "fix": "Correct a reading, undo a mark or decline a warning.",
    "search": "Find words and formulas in all notebooks.",
    "teach": "Teach a symbol by examples.",
    "calibrate": "Learn a writer's hand, or a camera's view.",
    "profile": "List, forget, export or import what was learnt.",
    "rebuild": "Make every output again from the journal.",
    "devices": "List the devices that are seen, and their state.",
    "pair": "Pair a Bluetooth pen.",
    "doctor": "Name the cause of trouble, and its cure.",
    "record": "Save a device's raw bytes.",
    "replay": "Play recorded bytes through the real driver.",
    "install": "Put the systemd unit and the udev rules in place.",
    "completion": "Print the script that completes commands in a shell.",
}


class UsageError(InkdError):
    """The command was given in a way that cannot work."""


def _version() -> str:
    from importlib.metadata import version

    return f"inkd {version('inkd')}"


def build_app() -> App:
    app = App(
        name="inkd",
        help="Write with a pen; LaTeX appears in your sync folder.",
        version=_version,
        help_format="plaintext",
    )
    for position, (name, summary) in enumerate(COMMANDS.items()):
        app.command(f"inkd.cli.commands.{name}:{name}", name=name, help=summary, sort_key=position)
    return app


def main() -> NoReturn:
    # The work is many small sums, for which a pool of threads costs more than it gives.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # Huge pages stay resident when freed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for terminals without Unicode
    try:
        command, arguments, _ = build_app().parse_args(sys.argv[1:], exit_on_error=False)
        status = command(*arguments.args, **arguments.kwargs)
        sys.stdout.flush()
    except CycloptsError:
        status = WRONG_USAGE
    except InkdError as error:
        print(f"inkd: {error}", file=sys.stderr)
        status = WRONG_USAGE if isinstance(error, UsageError) else FAILURE
    except BrokenPipeError:  # as in `inkd convert ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = FAILURE
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.exit(status)
