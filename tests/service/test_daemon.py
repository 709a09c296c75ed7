"""The real daemon in its own process, with a tablet on a pty."""

import os
import shutil
import signal
import socket

import numpy as np

from benchmarks.rig import until
from inkd.demo.alphabet import write, write_formula
from support.pages import formula_page, save, sentence_and_strike

FORMULAS = ["a^2+b^2=c^2", r"y=\frac{x+1}{2}", r"\sqrt{n+4}=3"]


def bare(formulas):
    return [[latex.replace(" ", "") for latex in page] for page in formulas]


def test_a_page_survives_a_kill_noise_and_a_replug(rig, compile_latex):
    first, second, third = (write_formula(f, (30, 40 + 35 * n)) for n, f in enumerate(FORMULAS))
    rig.start().write(first + second[:2])
    rig.stop(signal.SIGKILL)

    rig.start().tablet.send(b"\x2c\x51\x80\x45line noise")
    rig.write(second[2:])
    rig.tablet.unplug()
    until(lambda: rig.status()["devices"][0]["state"] == "waiting", "the port to be missed")
    rig.tablet.plug()
    rig.write(third)
    assert not rig.settle()["faults"]

    for stroke, sent in zip(rig.strokes(), first + second + third, strict=True):
        assert np.abs(stroke.points[[0, -1]] - sent[[0, -1]]).max() < 0.05
    assert bare(rig.formulas()) == [FORMULAS]
    (page,) = rig.files(".tex")
    assert all(rig.files(suffix)[0].exists() for suffix in (".corrected.xml", ".svg"))
    for latex in (page, page.with_name(f"{page.parent.name}.tex")):
        assert FORMULAS[0] in latex.read_text().replace(" ", "")
        assert compile_latex(latex).stat().st_size
    assert rig.stop() == 0
    assert rig.log.read_text().count("waiting") == 1
    assert "frac" not in rig.log.read_text()


def test_a_page_ends_by_button_or_command_and_a_second_daemon_is_refused(rig):
    rig.start().write(write("one", (20, 30)))
    rig.tablet.press_page_button()
    rig.write(write("two", (20, 30)))
    assert rig.command("page", "new").stdout.endswith("/page-0002\n")
    rig.write(write("six", (20, 30)))

    second = rig.command("run", "--no-web", f"--sync={rig.sync}")
    assert second.returncode == 1
    assert f"process {rig.process.pid}" in second.stderr and str(rig.state) in second.stderr
    assert "calcomp" in rig.command("status").stdout

    assert rig.stop() == 0  # without waiting: stopping brings the sync folder up to date
    rig.start().settle()
    assert [path.stem for path in rig.files(".tex")] == ["page-0001", "page-0002", "page-0003"]


def test_the_inbox_takes_pages_and_their_corrections_also_while_the_daemon_is_down(rig):
    sentence, strike = sentence_and_strike("this is not the end", "not")
    save(rig.sync / "inbox/notes.xml", sentence)
    (rig.sync / "inbox/broken.xml").write_text("<html>no ink</html>")
    latex, reason = rig.sync / "notes/page-0001.tex", rig.sync / "inbox/broken.xml.error.txt"
    rig.start()
    until(lambda: latex.exists() and reason.exists(), "the inbox to be read")
    assert "is not the" in latex.read_text()
    assert "broken.xml" in reason.read_text() and (rig.sync / "inbox/broken.xml").exists()
    rig.stop(signal.SIGKILL)

    save(rig.sync / "inbox/notes.xml", strike)
    save(rig.sync / "inbox/broken.xml", formula_page("x+1").strokes)
    rig.start()
    until(lambda: "is the end" in latex.read_text() and not reason.exists(), "the correction")
    assert rig.settle()["pages"] == 2


def test_capture_goes_on_while_the_sync_folder_is_missing_or_hangs(rig):
    rig.start().write(write("a", (20, 30)))
    rig.settle()
    away = rig.sync.rename(rig.sync.with_name("away"))
    rig.write(write("b", (30, 30)))
    assert "missing" in until(lambda: rig.fault("sync"), "the fault")
    away.rename(rig.sync)
    rig.settle()
    assert len(rig.strokes()) == 2

    (latex,) = rig.files(".tex")
    latex.unlink()
    os.mkfifo(latex)  # Opening it blocks, as a file on a dead mount does.
    rig.write(write("c", (40, 30)))
    until(lambda: "hanging" in rig.fault("sync"), "the hang to be noticed")
    rig.write(write("d", (50, 30)))
    release = os.open(latex, os.O_WRONLY)
    shutil.rmtree(rig.sync)
    os.close(release)
    rig.sync.mkdir()
    until(lambda: rig.files(".tex") and not rig.settle()["faults"], "the folder to catch up")
    assert len(rig.strokes()) == 4


def test_systemd_hears_of_readiness_life_and_stopping(rig):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0inkd-test-{os.getpid()}")
        systemd.settimeout(120)
        rig.start(NOTIFY_SOCKET=f"@inkd-test-{os.getpid()}", WATCHDOG_USEC="300000")
        assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        rig.process.terminate()
        until(lambda: systemd.recv(99) == b"STOPPING=1", "the farewell", 0)
