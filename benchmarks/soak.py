"""Kill the daemon at random moments of writing and uploading, and look for what was lost.

python -m benchmarks.soak [--kills 200] [--seed 0]
"""

import argparse
import json
import random
import signal
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from benchmarks.rig import Rig, until
from inkd.demo.alphabet import write
from inkd.formats import stroke_xml
from inkd.ink import Page, Points, Stroke
from inkd.store.files import is_ours
from inkd.store.journal import Journal

GRID_MM = 0.25
"""Stroke number n begins on the n-th point of a grid, so it can be known again."""
COLUMNS = 1000
MARGIN_MM = 20.0


@dataclass
class Outcome:
    durable: set[int] = field(default_factory=set)
    """Strokes that the daemon reported as stored, or that lie in the inbox."""
    sent: int = 0
    lost: int = 0
    doubled: int = 0
    torn: set[str] = field(default_factory=set)


def numbered_strokes(chance: random.Random) -> Iterator[Points]:
    for number in count():
        shape = write(chance.choice("abcdeghmnoprsuvwz"))[0]
        row, column = divmod(number * 37 % (COLUMNS * COLUMNS), COLUMNS)
        yield shape - shape[0] + MARGIN_MM + GRID_MM * np.array([column, row])


def number_of(points: Points) -> int:
    column, row = np.rint((points[0] - MARGIN_MM) / GRID_MM).astype(int).tolist()
    return int(row * COLUMNS + column)


def torn_files(sync: Path) -> Iterator[str]:
    for path in sync.glob("*/[!.]*"):
        try:
            if path.suffix == ".json":
                json.loads(path.read_bytes())
            elif path.suffix in (".xml", ".svg"):
                ElementTree.parse(path)
            elif path.suffix == ".tex" and not is_ours(path):
                yield path.name
        except (ValueError, ElementTree.ParseError):
            yield path.name


def live_a_while(rig: Rig, chance: random.Random, ink: Iterator[Points], outcome: Outcome) -> None:
    if chance.random() < 0.4:
        sheet = [next(ink) for _ in range(chance.randint(1, 12))]
        outcome.sent += len(sheet)
        outcome.durable.update(map(number_of, sheet))
        upload = stroke_xml.write(Page([Stroke(points) for points in sheet]))
        (rig.sync / "inbox" / f"upload-{outcome.sent}.xml").write_text(upload)
    rig.launch()
    if chance.random() < 0.1:
        time.sleep(chance.uniform(0, 1))  # in the middle of starting
        return
    until(rig.status, "the daemon to answer")
    if chance.random() < 0.5:
        rig.settle()  # so that the kill can fall while files are being written
    written: list[Points] = []
    for _ in range(chance.randint(1, 3)):
        outcome.durable.update(map(number_of, written[: rig.stored()]))
        if chance.random() < 0.2:
            rig.tablet.press_page_button()
        strokes = [next(ink) for _ in range(chance.randint(1, 5))]
        rig.send(strokes)
        written += strokes
        time.sleep(chance.expovariate(1 / 0.15))
    outcome.sent += len(written)
    outcome.durable.update(map(number_of, written[: rig.stored()]))


def soak(folder: Path, kills: int, seed: int) -> Outcome:
    chance, outcome = random.Random(seed), Outcome()
    ink = numbered_strokes(chance)
    with Rig(folder) as rig:
        (rig.sync / "inbox").mkdir(parents=True)
        for _ in range(kills):
            live_a_while(rig, chance, ink, outcome)
            rig.stop(signal.SIGKILL)
            outcome.torn.update(torn_files(rig.sync))
        rig.start()
        uploads = [path.stem for path in (rig.sync / "inbox").glob("*.xml")]
        until(lambda: all((rig.sync / name).exists() for name in uploads), "the uploads", 0.5)
        rig.settle()
        rig.stop()
        synced = Counter(number_of(stroke.points) for stroke in rig.strokes())
        with closing(Journal(rig.state / "journal.sqlite")) as journal:
            pages = [journal.contents(page.id).page for page in journal.pages()]
        kept = Counter(number_of(stroke.points) for page in pages for stroke in page.strokes)
    outcome.lost = len((outcome.durable | set(kept)) - (set(kept) & set(synced)))
    outcome.doubled = sum(copies > 1 for copies in (kept | synced).values())
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        outcome = soak(Path(folder), given.kills, given.seed)
    print(f"{given.kills} kills, {outcome.sent} strokes sent, {len(outcome.durable)} known durable")
    print(f"lost {outcome.lost}, doubled {outcome.doubled}, torn files {len(outcome.torn)}")
    raise SystemExit(bool(outcome.lost or outcome.doubled or outcome.torn))


if __name__ == "__main__":
    main()
