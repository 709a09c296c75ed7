"""Memory, idle load, start-up and the delay of a stroke: on a fresh journal and after a month.

python -m benchmarks.footprint [--pages 1000]
"""

import argparse
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.rig import INKD, Rig
from inkd.demo.alphabet import write, write_formula
from inkd.ink import Points

IDLE_SECONDS = 30
TIMED_STROKES = 30
WORDS = "the sum of two even numbers is even and we show that every bounded set has a limit"
BARE_START = "import asyncio, sqlite3, numpy, serial"
"""The peer for start-up: what any Python daemon of this kind has to load."""


def some_page(chance: random.Random) -> list[Points]:
    prose = write(" ".join(chance.sample(WORDS.split(), 5)), (20, 30), chance.uniform(3, 4))
    a, b, c = (chance.randint(2, 99) for _ in range(3))
    return prose + write_formula(rf"y=\frac{{{a}}}{{{b}}}x^2+{c}", (40, 60), chance.uniform(3, 4))


def process_file(rig: Rig, name: str) -> str:
    assert rig.process
    return Path(f"/proc/{rig.process.pid}/{name}").read_text()


def megabytes(rig: Rig, field: str = "VmRSS") -> float:
    return int(process_file(rig, "status").partition(f"{field}:")[2].split()[0]) / 1024


def cpu_seconds(rig: Rig) -> float:
    ticks = process_file(rig, "stat").rpartition(")")[2].split()[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def command_seconds(words: Sequence[str]) -> float:
    def once() -> float:
        began = time.monotonic()
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        return time.monotonic() - began

    return statistics.median(once() for _ in range(5))


def start_seconds(rig: Rig) -> float:
    """Until the driver has opened the port and is reading it."""
    rig.stop()
    began = time.monotonic()
    rig.launch()
    rig.tablet.send(b"\0")
    return time.monotonic() - began


def stroke_delays(rig: Rig, strokes: Sequence[Points]) -> tuple[list[float], list[float]]:
    """Seconds from pen-up until each stroke is durable, and until its files are written."""
    durable, synced = [], []
    rig.tablet.press_page_button()
    for points in strokes:
        began = time.monotonic()
        rig.write([points], pause=0.002)
        durable.append(time.monotonic() - began)
        rig.settle(pause=0.01)
        synced.append(time.monotonic() - began)
    return durable, synced


def measure(rig: Rig, label: str, chance: random.Random) -> None:
    print(f"{label}: {megabytes(rig):.0f} MB resident, {megabytes(rig, 'VmHWM'):.0f} MB at most")
    starts = [start_seconds(rig) for _ in range(3)]
    print(f"  ready to capture after {statistics.median(starts):.2f} s")
    rig.settle()
    time.sleep(5)  # while the models load
    for name, delays in zip(
        ("durable", "in the sync folder"),
        stroke_delays(rig, some_page(chance)[:TIMED_STROKES]),
        strict=True,
    ):
        middle, worst = 1e3 * statistics.median(delays), 1e3 * max(delays)
        print(f"  a stroke is {name} after {middle:.0f} ms (median), {worst:.0f} ms at most")
    before = cpu_seconds(rig)
    time.sleep(IDLE_SECONDS)
    print(f"  idle: {100 * (cpu_seconds(rig) - before) / IDLE_SECONDS:.2f}% of a core")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=1000)
    pages, chance = parser.parse_args().pages, random.Random(0)
    print(f"inkd --help: {command_seconds([*INKD, '--help']):.2f} s")
    print(f"peer, `{BARE_START}`: {command_seconds([sys.executable, '-c', BARE_START]):.2f} s")
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
        with socket.create_server(("127.0.0.1", 0)) as free:
            rig.flags = [f"--web=127.0.0.1:{free.getsockname()[1]}"]
        rig.start().write(some_page(chance))
        rig.settle()
        measure(rig, "1 page", chance)
        for number in range(1, pages + 1):
            rig.tablet.press_page_button()
            rig.write(some_page(chance))
            rig.settle()
            if number % (pages // 5 or 1) == 0:
                print(f"  after {number} pages: {megabytes(rig):.0f} MB", flush=True)
        measure(rig, f"{pages} pages", chance)


if __name__ == "__main__":
    main()
