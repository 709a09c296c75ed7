"""The systemd units, and the account and folder that the system service needs."""

import re
from collections.abc import Iterable
from pathlib import Path

from inkd.errors import InkdError
from inkd.system.rules import ACCOUNT, HEADER

HOMES = (Path("/home"), Path("/root"), Path("/run/user"))
"""What ProtectHome hides."""

_SERVICE = """\
[Service]
Type=notify
ExecStart={command}
# The capture loop itself feeds the watchdog, so a hung daemon is restarted.
WatchdogSec=30
TimeoutStartSec=180
Restart=always
RestartSec=3

NoNewPrivileges=yes
LockPersonality=yes
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
# Netlink is udev's. Bluetooth comes through BlueZ, on the system bus.
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
SystemCallArchitectures=native
SystemCallFilter=@system-service
SystemCallFilter=~@privileged
SystemCallErrorNumber=EPERM
"""

_SYSTEM = """\
{header}
[Unit]
Description=inkd, handwriting to LaTeX
# The hid module must be loaded first, for DeviceAllow to learn hidraw's number.
Wants=modprobe@hid.service
After=modprobe@hid.service bluetooth.service network.target
RequiresMountsFor={sync}
StartLimitIntervalSec=0

{service}
User={account}
Group={account}
StateDirectory=inkd
StateDirectoryMode=0750
ConfigurationDirectory=inkd
UMask=0007

CapabilityBoundingSet=
PrivateTmp=yes
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
RemoveIPC=yes
ProtectSystem=strict
ProtectHome=tmpfs
{paths}

DevicePolicy=closed
# By number, so that a driver which loads later is admitted too:
# ttyUSB, ttyACM, raw USB, input, video.
DeviceAllow=char-188 rw
DeviceAllow=char-166 rw
DeviceAllow=char-189 rw
DeviceAllow=char-13 r
DeviceAllow=char-81 rw
DeviceAllow=char-tty* rw
DeviceAllow=char-hidraw r

[Install]
WantedBy=multi-user.target
"""

# Hiding files from a user's service needs user namespaces, which some systems forbid.
_USER = """\
{header}
[Unit]
Description=inkd, handwriting to LaTeX
StartLimitIntervalSec=0

{service}
[Install]
WantedBy=default.target
"""

SYSUSERS = f"""\
{HEADER}u {ACCOUNT} - "inkd, handwriting to LaTeX" /var/lib/inkd
m {ACCOUNT} dialout
m {ACCOUNT} video
m {ACCOUNT} bluetooth
"""


def system_unit(program: Path, sync: Path, needed: Iterable[Path] = ()) -> str:
    """`needed` are files and folders that the service reads, such as its own Python."""
    paths = [f"{'BindPaths' if in_a_home(sync) else 'ReadWritePaths'}={quoted(sync)}"]
    hidden = {path for path in needed if in_a_home(path)}
    outermost = sorted(path for path in hidden if hidden.isdisjoint(path.parents))
    paths += [f"BindReadOnlyPaths={quoted(path)}" for path in outermost]
    return _SYSTEM.format(
        header=HEADER,
        service=_SERVICE.format(command=f"{quoted(program)} run"),
        account=ACCOUNT,
        sync=quoted(sync),
        paths="\n".join(paths),
    )


def user_unit(program: Path, sync: Path | None = None) -> str:
    command = f"{quoted(program)} run" + (f" --sync {quoted(sync)}" if sync else "")
    return _USER.format(header=HEADER, service=_SERVICE.format(command=command))


def tmpfiles(config: Path, sync: Path, sync_owner: int | None) -> str:
    """A sync folder that is somebody's stays theirs, and the service is let in beside them."""
    if sync_owner is None:
        folder = f"d {quoted(sync)} 2770 {ACCOUNT} {ACCOUNT}"
    else:
        access = f"u:{ACCOUNT}:rwx,d:u:{ACCOUNT}:rwx,d:u:{sync_owner}:rwx"
        folder = "\n".join(f"a+ {quoted(it)} - - - - {access}" for it in (sync, sync / "inbox"))
    return f"{HEADER}z {quoted(config)} 0640 root {ACCOUNT}\n{folder}\n"


def in_a_home(path: Path) -> bool:
    return any(path.is_relative_to(home) for home in HOMES)


def quoted(path: Path) -> str:
    text = str(path).replace("%", "%%")
    # Each setting has its own rules for these, and some have no way to write them at all.
    if not text.isprintable() or re.search(r"""["'\\:$*?[]""", text):
        raise InkdError(f"""{path}: systemd cannot be given a path with any of " ' \\ : $ * ? [""")
    return f'"{text}"' if " " in text else text
