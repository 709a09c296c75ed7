"""What files cost: writing and reading a full page, and refusing files that are too much.

Run as `python -m benchmarks.formats`. Times are CPU times.
"""

import gzip
import multiprocessing
import re
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from inkd.errors import InkdError
from inkd.formats import inkml, parse_pages, read_pages, stroke_xml, svg
from inkd.ink import Page, Stroke

STROKES = 1000
POINTS_A_STROKE = 50

# Each is a head, a piece that is repeated, its count, and a tail.
TOO_MUCH = {
    "unpacks to 2 GB": (b"<ink>", b" " * 100_000, 20_000, b"</ink>"),
    "100 MB, cut short": (b"<ink><trace>", b"1 2,\n" * 200, 99_000, b""),
    "a million levels": (b"<ink>", b"<traceGroup>" * 1000, 1000, b""),
    "450,000 strokes": (b"<ink>", b"<trace>1 2</trace>" * 1000, 450, b"</ink>"),
    "24 million points": (
        b"<xournal>",
        b"<stroke>" + b"1 2 " * 1000 + b"</stroke>",
        24_000,
        b"</xournal>",
    ),
    "a path of 10 million points": (b'<svg><path d="M', b"1 2 " * 1000, 10_000, b'"/></svg>'),
    "30 million JSON lists": (b"[", b"[]," * 1000, 30_000, b"[]]"),
    "20 million UNIPEN points": (b".PEN_DOWN\n", b"1 2\n" * 1000, 20_000, b""),
}


def milliseconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return (time.process_time() - began) * 1000


def full_page() -> Page:
    random = np.random.default_rng(0)
    steps = random.normal(0, 0.3, (STROKES, POINTS_A_STROKE, 2))
    walks = (steps.cumsum(axis=1) + random.uniform(0, 200, (STROKES, 1, 2))).round(3)
    offsets = np.arange(POINTS_A_STROKE) / 100
    pressure = random.random(POINTS_A_STROKE).round(3)
    return Page([Stroke(walk, None, offsets, pressure) for walk in walks])


def measure_page() -> None:
    print("| Format | First writing | After one more stroke | Reading | ElementTree, parse only |")
    for name, write in {"XML": stroke_xml.write, "InkML": inkml.write, "SVG": svg.write}.items():
        page = full_page()
        first = milliseconds(partial(write, Page(page.strokes[:-1])))
        again = milliseconds(partial(write, page))
        data = write(page).encode()
        reading = milliseconds(partial(parse_pages, data, name))
        peer = milliseconds(partial(ElementTree.fromstring, data))
        print(f"| {name} | {first:.0f} ms | {again:.1f} ms | {reading:.0f} ms | {peer:.0f} ms |")


def refuse(name: str, path: Path) -> None:
    began = time.process_time()
    try:
        read_pages(path)
        answer = "NOT REFUSED"
    except InkdError as error:
        answer = str(error).removeprefix(f"{path}: ")
    seconds = time.process_time() - began
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000
    print(f"| {name} | {seconds:.2f} s | {peak:.0f} MB | {answer} |", flush=True)


def measure_refusals() -> None:
    print("| File | Time | Peak memory | Answer |", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for name, (head, piece, count, tail) in TOO_MUCH.items():
            packed = gzip.compress(piece * 50) * (count // 50)
            path.write_bytes(gzip.compress(head) + packed + gzip.compress(tail))
            child = multiprocessing.get_context("fork").Process(target=refuse, args=(name, path))
            child.start()
            child.join()


if __name__ == "__main__":
    measure_refusals()
    measure_page()
