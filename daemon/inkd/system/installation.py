"""What `inkd install` writes, removes and runs. A plan is made first, so it can be shown."""

import json
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

import inkd
from inkd.devices.discovery import SUBSYSTEMS
from inkd.errors import InkdError
from inkd.service.settings import Settings, default_sync, load_settings
from inkd.system import rules, units

RULES = Path("/etc/udev/rules.d/70-inkd.rules")
PORT_RULE = Path("/etc/udev/rules.d/69-inkd-port.rules")
"""Read before RULES, which acts on its mark; and both before 73-seat-late, which grants access."""
SYSTEM_UNIT = Path("/etc/systemd/system/inkd.service")
SYSUSERS = Path("/etc/sysusers.d/inkd.conf")
TMPFILES = Path("/etc/tmpfiles.d/inkd.conf")
CONFIG = Path("/etc/inkd/inkd.toml")
STATE = Path("/var/lib/inkd")
SYNC = Path("/srv/inkd")
ENABLED = Path("/etc/systemd/system/multi-user.target.wants/inkd.service")
RELOAD_RULES = [
    ["udevadm", "control", "--reload"],
    ["udevadm", "trigger", *(f"--subsystem-match={name}" for name in SUBSYSTEMS)],
]


@dataclass
class Plan:
    """Paths are as the target system sees them. The parts are carried out in this order."""

    before: list[list[str]] = field(default_factory=list)
    remove: list[Path] = field(default_factory=list)
    write: dict[Path, str] = field(default_factory=dict)
    link: dict[Path, Path] = field(default_factory=dict)
    after: list[list[str]] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)


def under(root: Path | None, path: Path) -> Path:
    return root / path.relative_to("/") if root else path


def plan_rules(port: Path | None, root: Path | None) -> Plan:
    for_service = under(root, SYSUSERS).exists()
    plan = Plan(write={RULES: rules.device_rules(for_service=for_service)}, after=[*RELOAD_RULES])
    if port:
        plan.write[PORT_RULE] = rules.port_rule(port)
    return plan


def plan_system(sync: Path | None, port: Path | None, root: Path | None) -> Plan:
    plan, needed = plan_rules(port, root), _own_folders()
    if under(root, CONFIG).exists():
        settings = load_settings(under(root, CONFIG))
        sync = _agreed_sync(settings, sync)
        needed += _named_files(settings)
    else:
        sync = sync or SYNC
        plan.write[CONFIG] = (
            "# After changing `sync`, run `inkd install` again, so that the sandbox admits it.\n"
            f"sync = {json.dumps(str(sync), ensure_ascii=False)}\n"
            f'state = "{STATE}"\n'
        )
    owner = under(root, sync).stat().st_uid if sync != SYNC and under(root, sync).is_dir() else None
    if owner is None and units.in_a_home(sync):
        raise InkdError(f"{sync}: make this folder first, as the user who is to own it")
    plan.write |= {
        RULES: rules.device_rules(for_service=True),
        SYSTEM_UNIT: units.system_unit(_program(), sync, needed),
        SYSUSERS: units.SYSUSERS,
        TMPFILES: units.tmpfiles(CONFIG, sync, owner),
    }
    plan.link[ENABLED] = SYSTEM_UNIT
    plan.after = [
        ["systemd-sysusers", str(SYSUSERS)],
        ["systemd-tmpfiles", "--create", str(TMPFILES)],
        *RELOAD_RULES,
        ["systemctl", "daemon-reload"],
        ["systemctl", "restart", "inkd.service"],
    ]
    plan.advice = [f"Pages go to {sync}. To see how it is: sudo inkd doctor --config {CONFIG}"]
    if owner is None:
        plan.advice.append(f"To read them as yourself: sudo usermod -aG {rules.ACCOUNT} $USER")
    return plan


def plan_user(sync: Path | None) -> Plan:
    unit, enabled = _user_paths()
    return Plan(
        write={unit: units.user_unit(_program(), sync)},
        link={enabled: unit},
        after=[
            ["systemctl", "--user", "daemon-reload"],
            ["systemctl", "--user", "restart", "inkd.service"],
        ],
        advice=[
            f"For access to the devices: sudo {shlex.quote(str(_program()))} install --rules-only",
            "To keep it running while you are logged out: loginctl enable-linger",
        ],
    )


def plan_removal(user: bool, rules_only: bool, root: Path | None) -> Plan:
    plan = Plan(advice=["The settings, the journal and the sync folder are kept."])
    if not user:
        plan.remove, plan.after = [RULES, PORT_RULE], [*RELOAD_RULES]
    if not rules_only:
        own = _user_paths() if user else (SYSTEM_UNIT, ENABLED, SYSUSERS, TMPFILES)
        systemctl = ["systemctl", "--user"] if user else ["systemctl"]
        if under(root, own[0]).exists():
            plan.before.append([*systemctl, "stop", "inkd.service"])
        plan.remove += own
        plan.after.append([*systemctl, "daemon-reload"])
    present = [(path, under(root, path)) for path in plan.remove]
    plan.remove = [path for path, there in present if there.is_symlink() or there.exists()]
    return plan if plan.remove else Plan(advice=["Nothing is installed."])


def describe(plan: Plan, root: Path | None) -> list[str]:
    return [
        *(f"run     {shlex.join(command)}" for command in plan.before if not root),
        *(f"remove  {under(root, path)}" for path in plan.remove),
        *(f"write   {under(root, path)}" for path in plan.write),
        *(f"link    {under(root, path)}" for path in plan.link),
        *(f"run     {shlex.join(command)}" for command in plan.after if not root),
    ]


def carry_out(plan: Plan, root: Path | None) -> None:
    """With a `root`, nothing is run: that system does the rest when it boots."""
    for command in [] if root else plan.before:
        _run(command)
    try:
        for path in plan.remove:
            under(root, path).unlink(missing_ok=True)
        contents: dict[Path, str | Path] = {**plan.write, **plan.link}
        for path, content in contents.items():
            _put(under(root, path), content)
    except OSError as error:
        hint = "; use sudo, or --user" if isinstance(error, PermissionError) else ""
        raise InkdError(f"cannot change {error.filename}: {error.strerror}{hint}") from error
    for command in [] if root else plan.after:
        _run(command)


def _put(path: Path, content: str | Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    if isinstance(content, Path):
        draft.symlink_to(content)
    else:
        draft.write_text(content, encoding="utf-8")
        draft.chmod(0o644)
    draft.replace(path)


def _run(command: list[str]) -> None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    except OSError as error:
        raise InkdError(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode:
        raise InkdError(f"`{shlex.join(command)}` failed: {done.stderr.strip()}")


def _agreed_sync(settings: Settings, given: Path | None) -> Path:
    if settings.sync == default_sync():  # The installer's own, which the service does not share.
        raise InkdError(f'{CONFIG} must name the sync folder: add sync = "{given or SYNC}"')
    if given not in (None, settings.sync):
        raise InkdError(f"{CONFIG} has sync = {settings.sync}; change it there, and install again")
    return settings.sync


def _named_files(settings: Settings) -> list[Path]:
    tables = (settings.reading, settings.web)
    values = (getattr(table, name) for table in tables for name in table.__struct_fields__)
    return [value for value in values if isinstance(value, Path)]


def _user_paths() -> tuple[Path, Path]:
    folder = platformdirs.user_config_path() / "systemd" / "user"
    return folder / "inkd.service", folder / "default.target.wants" / "inkd.service"


def _program() -> Path:
    beside = Path(sys.executable).with_name("inkd")
    if found := beside if beside.exists() else shutil.which("inkd"):
        return Path(found).absolute()
    raise InkdError("cannot find the `inkd` program; install the package with pip or pipx first")


def _own_folders() -> list[Path]:
    return [Path(sys.prefix), Path(sys.base_prefix), Path(inkd.__file__).parent, _program()]
