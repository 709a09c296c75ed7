import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.soak import soak, torn_files


def test_kills_lose_double_and_tear_nothing(tmp_path):
    outcome = soak(tmp_path, kills=6, seed=1)
    assert len(outcome.durable) > 10
    assert (outcome.lost, outcome.doubled, outcome.torn) == (0, 0, set())

    for path in (tmp_path / "sync").glob("*/page-0001.*"):
        path.write_bytes(path.read_bytes()[:40])
    assert len(set(torn_files(tmp_path / "sync"))) == 5


def test_full_read_only_and_unmounted_disks(need):
    apart = [need("unshare"), "--map-root-user", "--mount"]
    if subprocess.run([*apart, "true"], capture_output=True).returncode:
        pytest.skip("this kernel allows no private mount namespace")
    done = subprocess.run(
        [*apart, sys.executable, "-m", "benchmarks.disk_faults"],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=500,
    )
    assert done.returncode == 0, done.stderr
    for cause in ("No space left", "disk is full", "Read-only", "not mounted"):
        assert cause in done.stdout
