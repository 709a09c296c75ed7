import subprocess
import sys

import pytest

from inkd.devices import DeviceSettings, parse_device
from inkd.devices.table import KINDS
from inkd.errors import InkdError
from support.sink import device


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_opens_with_its_example_and_with_no_address(kind, tmp_path):
    assert device(f"{kind}:", tmp_path).settings.name == kind
    assert device(f"{kind}:{KINDS[kind].example}", tmp_path).settings.name.startswith(kind)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("calcmop:/dev/x", "did you mean calcomp"),
        ("/dev/ttyUSB0", "KIND:ADDRESS"),
        ("neo:12", "9C:7B"),
    ],
)
def test_a_slip_is_explained(text, words):
    with pytest.raises(InkdError, match=words):
        parse_device(text)


def test_a_flag_keeps_what_the_settings_say_of_its_device():
    table = DeviceSettings(kind="gtco", flip_y=True)
    assert parse_device("gtco:", [table]) is table
    assert not parse_device("gtco:078c:1000", [table]).flip_y


def test_the_package_loads_no_library_of_a_device():
    heavy = "{'bleak', 'dbus_fast', 'usb', 'evdev', 'cv2', 'pyudev', 'serial'}"
    program = f"import sys, inkd.devices; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
