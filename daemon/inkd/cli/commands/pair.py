import asyncio
import getpass
import sys
from typing import Annotated

from cyclopts import Parameter

from inkd.cli.app import UsageError
from inkd.cli.options import Config, State, settings_as_last_run
from inkd.devices.neo.lock import LockedError
from inkd.devices.pairing import NearbyPen, find_pens, pair_pen, unpair_pen
from inkd.errors import InkdError
from inkd.system.inventory import spelling


def pair(
    address: str = "",
    /,
    *,
    forget: Annotated[bool, Parameter(negative=())] = False,
    seconds: float = 30,
    state: State = None,
    config: Config = None,
) -> None:
    """Pair a Bluetooth pen. A PIN or password is asked for, or read from standard input.

    Parameters
    ----------
    address
        The pen's Bluetooth address, if there are several or yours is not recognised.
    forget
        Forget the pen at this address. Its ink stays.
    seconds
        How long to look.
    """
    settings = settings_as_last_run(config, state, None)
    address = address.rpartition("/")[2].upper().removeprefix("NEO:")
    if forget:
        if not address:
            raise UsageError("name the pen to forget; `inkd devices` lists those that are paired")
        asyncio.run(unpair_pen(address, settings.state))
        print(f"{address} is forgotten. A daemon that is running keeps it until it restarts.")
        return

    print("Switch the pen on, or take off its cap, and close any app that uses it.", flush=True)
    pen = _choose(asyncio.run(find_pens(seconds, address)))
    print(f"Found {pen.title} ({pen.address}).", flush=True)
    pin = (
        _secret("Its PIN (on a Nokia, its serial number's last 4 digits): ")
        if pen.needs_pin
        else ""
    )
    try:
        known = asyncio.run(pair_pen(pen, pin, settings.state))
    except LockedError:
        password = _secret("It is locked, and too many wrong tries erase it. Its password: ")
        known = asyncio.run(pair_pen(pen, password, settings.state))
    print(f"Paired as {spelling(known.device)}.")
    if settings.device:
        table = f'[[device]]\nkind = "{known.kind}"\naddress = "{known.device.address}"'
        print(f"Your settings list their devices, so add this one there:\n\n{table}")
    else:
        print("`inkd run` takes it by itself when it is given no --device.")


def _choose(pens: list[NearbyPen]) -> NearbyPen:
    if not pens:
        raise InkdError(
            "no pen was found; put it in pairing mode, or name it: `inkd pair ADDRESS` "
            "(`bluetoothctl scan on` shows all addresses)"
        )
    if len(pens) == 1:
        return pens[0]
    choices = {str(number): pen for number, pen in enumerate(pens, 1)}
    for number, pen in choices.items():
        print(f"{number}  {pen.title} ({pen.address})")
    print("Which one? ", end="", flush=True)
    if (answer := sys.stdin.readline().strip()) not in choices:
        raise UsageError(f"answer with a number from 1 to {len(pens)}, or name the pen's address")
    return choices[answer]


def _secret(prompt: str) -> str:
    if sys.stdin.isatty():
        return getpass.getpass(prompt)
    print(prompt, flush=True)
    return sys.stdin.readline().strip()
