"""Every installation here goes under a --root."""

import re
import subprocess
from pathlib import Path

import pytest

from inkd.cli.commands.install import install
from inkd.errors import InkdError
from inkd.service.settings import load_settings
from inkd.system import installation, units
from inkd.system.shipped import shipped_files

UNIT = "etc/systemd/system/inkd.service"


def files(root):
    found = (path for path in root.rglob("*") if path.is_symlink() or path.is_file())
    return {str(path.relative_to(root)) for path in found}


def analyse(need, *arguments):
    done = subprocess.run([need("systemd-analyze"), *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_shipped_copies_are_current():
    top = Path(__file__).parents[2]
    assert {name: (top / name).read_text() for name in shipped_files()} == shipped_files()


def test_installing_twice_and_removing_leaves_only_the_settings(tmp_path):
    install(root=tmp_path, sync=Path("/data/my notes"))
    assert len(files(tmp_path)) == 6
    config = tmp_path / "etc/inkd/inkd.toml"
    config.write_text(config.read_text() + 'writer = "lab"\n')
    install(root=tmp_path)
    assert 'ReadWritePaths="/data/my notes"' in (tmp_path / UNIT).read_text()
    install(root=tmp_path, remove=True)
    assert files(tmp_path) == {"etc/inkd/inkd.toml"}
    assert load_settings(config).writer == "lab"


def test_a_dry_run_changes_nothing(tmp_path, capsys):
    install(root=tmp_path, dry_run=True)
    assert f"write   {tmp_path / UNIT}" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sync", ["/srv/inkd", "/home/pen/100% Notizen für mich"])
def test_systemd_accepts_the_system_unit_and_finds_it_confined(need, tmp_path, sync):
    installation.under(tmp_path, Path(sync)).mkdir(parents=True)
    install(root=tmp_path, sync=Path(sync))
    assert "inkd.service" not in analyse(need, "verify", "--man=no", tmp_path / UNIT)
    report = analyse(need, "security", "--offline=true", tmp_path / UNIT)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 2.5
    assert ("BindPaths" in (tmp_path / UNIT).read_text()) == sync.startswith("/home")


def test_systemd_accepts_the_user_unit(need, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    install(root=tmp_path, user=True, sync=Path("/a b"))
    (unit,) = tmp_path.rglob("user/inkd.service")
    assert 'run --sync "/a b"' in unit.read_text()
    assert "inkd.service" not in analyse(need, "--user", "verify", "--man=no", unit)
    install(root=tmp_path, user=True, remove=True)
    assert not [name for name in files(tmp_path) if "inkd" in name]


def test_the_account_has_the_groups_of_its_devices_and_cannot_read_keyboards(need, tmp_path):
    install(root=tmp_path)
    subprocess.run(
        [need("systemd-sysusers"), f"--root={tmp_path}"], check=True, capture_output=True
    )
    groups = [line.split(":") for line in (tmp_path / "etc/group").read_text().splitlines()]
    assert {it[0] for it in groups if it[3] == "inkd"} == {"dialout", "video", "bluetooth"}


def test_rules_name_the_services_group_only_where_it_exists(tmp_path):
    rules = installation.under(tmp_path, installation.RULES)
    install(root=tmp_path, rules_only=True)
    assert "GROUP" not in rules.read_text()
    assert 'ATTR{idProduct}=="0400|0401|1000|1001|1002"' in rules.read_text()
    assert "ttyUSB" not in rules.read_text()
    install(root=tmp_path)
    install(root=tmp_path, rules_only=True)
    assert 'GROUP="inkd"' in rules.read_text()


def test_a_program_in_a_home_folder_is_admitted():
    needed = [Path("/home/pen/venv"), Path("/home/pen/venv/lib/inkd"), Path("/usr")]
    unit = units.system_unit(Path("/home/pen/venv/bin/inkd"), Path("/srv/inkd"), needed)
    assert re.findall("BindReadOnlyPaths=(.*)", unit) == ["/home/pen/venv"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"sync": Path("/a\nUser=root")}, "cannot be given"),
        ({"sync": Path("/home/pen/absent")}, "make this folder first"),
        ({"port": Path("/dev/null")}, "not a serial port"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(tmp_path, flags, words):
    with pytest.raises(InkdError, match=words):
        install(root=tmp_path, **flags)
    assert not files(tmp_path)


def test_a_sync_folder_that_the_settings_contradict_is_refused(tmp_path):
    install(root=tmp_path)
    with pytest.raises(InkdError, match="change it there"):
        install(root=tmp_path, sync=Path("/elsewhere"))
