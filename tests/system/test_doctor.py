import json
import os
import random
import threading
import time
from types import SimpleNamespace

import pytest

from inkd.cli.commands.devices import devices
from inkd.cli.commands.doctor import doctor
from inkd.devices.calcomp import device as calcomp
from inkd.devices.calcomp.simulator import HOVER, SimulatedTablet, encode_frame
from inkd.system import device_checks, inventory


@pytest.fixture
def examine(tmp_path, capsys, monkeypatch):
    """Gives the exit status and the text. The only processes seen are those under tmp_path/proc."""
    monkeypatch.setattr(device_checks, "PROCESSES", tmp_path / "proc")

    def run(*named, **flags):
        status = doctor(device=named, state=tmp_path / "state", sync=tmp_path / "sync", **flags)
        return status, capsys.readouterr().out

    return run


@pytest.fixture
def tablet(monkeypatch):
    monkeypatch.setattr(device_checks, "QUIET_SECONDS", 0.1)
    with SimulatedTablet() as simulated:
        yield simulated


def add_process(tmp_path, name, holding=None):
    (tmp_path / "proc/42/fd").mkdir(parents=True)
    (tmp_path / "proc/42/comm").write_text(f"{name}\n")
    if holding:
        (tmp_path / "proc/42/fd/3").symlink_to(os.path.realpath(holding))


def test_a_sound_machine_has_no_problem(examine):
    status, text = examine(json=True)
    assert status == 0
    assert [it["subject"] for it in json.loads(text)["findings"]][2:] == ["daemon", "devices"]


def test_a_full_disk(examine, monkeypatch):
    disk = SimpleNamespace(f_flag=0, f_bavail=1, f_frsize=4096, f_files=0)
    monkeypatch.setattr(os, "statvfs", lambda _path: disk)
    status, text = examine()
    assert (status, "is full" in text, "free some space" in text) == (1, True, True)


def test_bad_settings(examine, tmp_path):
    (tmp_path / "inkd.toml").write_text('[[device]]\nkind = "calcomp"\nbuad = 1200\n')
    assert "did you mean 'baud'" in examine(config=tmp_path / "inkd.toml")[1]


def test_no_bluetooth(examine):
    status, text = examine("neo:")
    assert (status, "systemctl start bluetooth" in text) == (1, True)


def test_an_absent_port_and_brltty(examine, tmp_path):
    add_process(tmp_path, "brltty")
    status, text = examine(f"calcomp:{tmp_path}/absent")
    assert (status, "not plugged in" in text, "brltty" in text) == (1, True, True)


def test_no_permission(examine, tablet, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, _mode: path != tablet.port)
    status, text = examine(f"calcomp:{tablet.port}")
    assert (status, "no permission" in text, "sudo" in text) == (1, True, True)


@pytest.mark.parametrize(
    ("name", "holds", "words"),
    [("ModemManager", False, "--port"), ("minicom", True, "in use by minicom (process 42)")],
)
def test_other_programs_on_the_port(examine, tablet, tmp_path, name, holds, words):
    add_process(tmp_path, name, holds and tablet.port)
    status, text = examine(f"calcomp:{tablet.port}")
    assert (status, words in text) == (1, True)


@pytest.mark.parametrize(
    ("data", "expected", "words"),
    [
        (encode_frame(5, 5, HOVER) * 20, 0, "format 23, 9600 8N1"),
        (random.Random(1).randbytes(300), 1, "baud rate may be wrong"),
    ],
    ids=["frames", "nonsense"],
)
def test_what_a_tablet_sends_is_judged(examine, tablet, monkeypatch, data, expected, words):
    monkeypatch.setattr(device_checks, "QUIET_SECONDS", 30)
    monkeypatch.setattr(calcomp, "NONSENSE_SECONDS", 0)
    done = threading.Event()

    def keep_sending():
        tablet.send(data)
        while not done.is_set():
            os.write(tablet.line, data)
            time.sleep(0.1)

    sender = threading.Thread(target=keep_sending)
    sender.start()
    status, text = examine(f"calcomp:{tablet.port}")
    done.set()
    sender.join()
    assert (status, words in text) == (expected, True)


def test_the_running_daemons_view_is_shown(examine, tmp_path, capsys, monkeypatch):
    pen = {
        "name": "desk",
        "kind": "anoto",
        "address": "/x",
        "state": "ready",
        "detail": "d",
        "battery": 7,
    }
    status = {"process": 1, "devices": [pen], "faults": {"reader": "it broke"}}
    monkeypatch.setattr(inventory, "ask", lambda *_: status)
    devices(state=tmp_path)
    assert capsys.readouterr().out == "anoto:/x  desk  ready  d, battery 7%\n"
    assert "PROBLEM  reader: it broke\nok       anoto:/x: ready: d\n" in examine()[1]
