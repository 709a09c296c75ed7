import asyncio
import inspect
import tempfile
from pathlib import Path

import pytest

from support.bluez import FakeBlueZ, private_bus


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run each async test on a loop of its own: bleak keeps what it knows for each loop."""
    if not inspect.iscoroutinefunction(pyfuncitem.obj):
        return None
    names = inspect.signature(pyfuncitem.obj).parameters
    asyncio.run(pyfuncitem.obj(**{name: pyfuncitem.funcargs[name] for name in names}))
    return True


@pytest.fixture
def bluez(need, monkeypatch):
    """A fake BlueZ on a private system bus; `async with` starts it."""
    with (
        tempfile.TemporaryDirectory() as folder,  # A socket's path must be short.
        private_bus(need("dbus-daemon"), Path(folder)) as address,
    ):
        monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
        yield FakeBlueZ(address)
