"""Real pyudev and libudev on imitated hardware. test_discovery.py runs these under umockdev."""

import asyncio
from pathlib import Path

import pytest

from inkd.cli.commands.devices import devices
from inkd.devices import DeviceSettings, discover, watch
from inkd.devices.evdev.device import EvdevTablet
from inkd.system.inventory import spelling
from inkd.system.rules import port_rule
from support import testbed
from support.testbed import event_node, gtco, hidraw, serial_port

TABLET = {"ID_INPUT_TABLET": "1"}


@pytest.fixture
def hardware(monkeypatch):
    bed = testbed.Testbed()
    monkeypatch.delenv("INKD_DISCOVERY")
    yield bed
    bed.close()


def test_only_what_is_surely_a_pen_or_tablet_is_taken(hardware, tmp_path, capsys, monkeypatch):
    hardware.add(gtco(1, "1000"), gtco(2, "0502"), serial_port(0), serial_port(1, INKD_CALCOMP=1))
    hardware.add(hidraw(0, "0003:046D:C52B"), hidraw(1, "0005:1E61:0002"))
    hardware.add(event_node(0, ID_INPUT_KEYBOARD=1), event_node(1, **TABLET, ID_INPUT_TABLET_PAD=1))
    hardware.add(event_node(2, **TABLET))
    taken = ["gtco:078c:1000", "anoto:hid", "evdev:056a:0374", "calcomp:/dev/inkd-calcomp"]
    assert list(map(spelling, discover())) == taken
    devices(state=tmp_path)
    alone = [
        line.split()[0] for line in capsys.readouterr().out.splitlines() if "left alone" in line
    ]
    assert alone == ["gtco:078c:0502", "calcomp:/dev/ttyUSB0"]
    monkeypatch.setenv("INKD_DISCOVERY", "off")
    assert discover() == []


async def test_devices_that_are_plugged_in_later_are_given_once_each(hardware):
    hardware.add(gtco(1, "0400"))
    found = watch()
    assert spelling(await anext(found)) == "gtco:078c:0400"
    for number, name in (3, ""), (4, "evdev-2"):
        later = asyncio.ensure_future(anext(found))
        await asyncio.sleep(0.05)
        hardware.add(serial_port(number), event_node(number, **TABLET))
        expected = DeviceSettings(kind="evdev", address="056a:0374", name=name)
        async with asyncio.timeout(30):
            assert await later == expected
    await found.aclose()


def test_a_named_event_node_is_followed_to_its_new_number(hardware, tmp_path):
    hardware.add(event_node(5, ID_INPUT_KEYBOARD=1), event_node(7, **TABLET))
    driver = EvdevTablet(DeviceSettings(kind="evdev", address="/dev/input/event5"), tmp_path)
    driver._usb_id = "056a:0374"
    assert driver._find() == "/dev/input/event7"


def test_the_rule_for_a_port_fits_that_adapter_alone(hardware):
    hardware.add(serial_port(0), serial_port(1, ID_SERIAL_SHORT='A1", RUN+="x'))
    assert 'ENV{ID_PATH}=="pci-usb-0:0:1.0"' in port_rule(Path("/dev/ttyUSB0"))
    rule = port_rule(Path("/dev/ttyUSB1"))
    assert 'ENV{ID_SERIAL_SHORT}=="A1???RUN+??x"' in rule
    assert 'ENV{ID_MM_DEVICE_IGNORE}="1"' in rule
