import subprocess
import sys
from pathlib import Path


def test_discovery_under_umockdev(need):
    """Its library must be loaded before Python is, so these cases get a process of their own."""
    cases = Path(__file__).with_name("udev_cases.py")
    command = [need("umockdev-wrapper"), sys.executable, "-m", "pytest", "-q", "-pno:cacheprovider"]
    done = subprocess.run([*command, cases], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-1000:]
