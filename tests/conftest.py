"""Fixtures for all tests, and the fence that keeps them off this machine's home and buses."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# Corpora, sample files and device captures belong to others, so they live outside the project.
MATERIAL = Path(os.environ.get("INKD_TEST_MATERIAL", Path(__file__).parents[2] / "shared"))

SYSTEMD_VARIABLES = ("STATE_DIRECTORY", "CONFIGURATION_DIRECTORY", "NOTIFY_SOCKET")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _away_from_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("XDG_") or name in SYSTEMD_VARIABLES:
                patch.delenv(name)
        patch.setenv("INKD_DISCOVERY", "off")
        patch.setenv("HOME", str(home))
        patch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={home}/no-bus")
        patch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={home}/no-bus")
        yield


def _material(part):
    if not (MATERIAL / part).is_dir():
        pytest.skip(f"needs third-party material: {part}/ under INKD_TEST_MATERIAL")
    return MATERIAL / part


@pytest.fixture(scope="session")
def corpora():
    return _material("data")


@pytest.fixture(scope="session")
def samples():
    return _material("samples")


@pytest.fixture(scope="session")
def captures():
    return _material("protocols/captures")


@pytest.fixture(scope="session")
def need():
    """Give the path of a system program. Without it a test skips, or fails in CI."""

    def find(program):
        if path := shutil.which(program):
            return path
        return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {program}")

    return find


@pytest.fixture(scope="session")
def compile_latex(need, tmp_path_factory):
    """Run pdflatex on a source text, or on a file beside its inputs, and give the PDF's path."""

    def run(source):
        out = Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))
        if isinstance(source, str):
            (out / "page.tex").write_text(source, encoding="utf-8")
            source = out / "page.tex"
        flags = ["-interaction=nonstopmode", "-halt-on-error", f"-output-directory={out}"]
        done = subprocess.run(
            [need("pdflatex"), *flags, "-jobname=result", f"./{source.name}"],
            cwd=source.parent,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )
        assert done.returncode == 0, done.stdout[-2000:]
        return out / "result.pdf"

    return run


@pytest.fixture
def inkd(capsys):
    """Run the command in this process, which spares loading the models anew."""
    from inkd.cli.app import main

    def run(*words):
        with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ended:
            patch.setattr(sys, "argv", ["inkd", *map(str, words)])
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err)

    return run
