"""The copies in udev/ and systemd/, for packagers. `python -m inkd.system.shipped` renews them."""

from pathlib import Path

from inkd.system import rules, units
from inkd.system.installation import CONFIG, SYNC

PROGRAM = Path("/usr/bin/inkd")


def shipped_files() -> dict[str, str]:
    return {
        "udev/70-inkd.rules": rules.device_rules(for_service=True),
        "systemd/system/inkd.service": units.system_unit(PROGRAM, SYNC),
        "systemd/user/inkd.service": units.user_unit(PROGRAM),
        "systemd/sysusers.d/inkd.conf": units.SYSUSERS,
        "systemd/tmpfiles.d/inkd.conf": units.tmpfiles(CONFIG, SYNC, None),
    }


if __name__ == "__main__":
    for name, text in shipped_files().items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
