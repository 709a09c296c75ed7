"""CPU time of a whole page, of ten times the ink, and of one more stroke on a full page.

python -m benchmarks.pages_speed --data FOLDER
"""

import argparse
import time
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

import numpy as np

from benchmarks.pages_composed import DevelopmentInk
from inkd.ink import Page, Stroke
from inkd.reading import PageReader, Reading

FULL_PAGE = 1000


def long_page(ink: DevelopmentInk, size: int) -> list[Stroke]:
    strokes: list[Stroke] = []
    top = 0.0
    for sheet in chain.from_iterable(map(ink.sheets, count())):
        strokes += [Stroke(np.add(one.points, (0, top))) for one in sheet.page().strokes]
        top += sheet.bottom
        if len(strokes) >= size:
            break
    return list(Page(strokes[:size]).strokes)


def timed(reader: PageReader, strokes: Sequence[Stroke]) -> tuple[float, Reading]:
    start = time.process_time()
    reading = reader.read(Page(strokes, id="page"))
    return time.process_time() - start, reading


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--new-strokes", type=int, default=120)
    parser.add_argument("--times", type=int, default=10, help="how much larger the large page is")
    arguments = parser.parse_args()
    large, last = arguments.times * FULL_PAGE, FULL_PAGE + arguments.new_strokes
    strokes = long_page(DevelopmentInk(arguments.data, every=2), max(large, last) + 100)
    timed(PageReader(), strokes[-100:])  # loads the networks

    live = PageReader()
    seconds = timed(live, strokes[:FULL_PAGE])[0]
    print(f"a page of {FULL_PAGE} strokes: {seconds:.2f} s")
    waits, equal = [], []
    for size in range(FULL_PAGE + 1, last + 1):
        wait, reading = timed(live, strokes[:size])
        waits.append(1000 * wait)
        if (last - size) % 40 == 0:
            equal.append(reading.document == timed(PageReader(), strokes[:size])[1].document)
    middle, high = np.percentile(waits, [50, 95])
    print(f"one more stroke: median {middle:.0f} ms, 95th percentile {high:.0f} ms")
    print(f"equal to a fresh reading: {sum(equal)} of {len(equal)} compared")
    if arguments.times > 1:
        longer = timed(PageReader(), strokes[:large])[0]
        print(f"a page of {large} strokes: {longer:.1f} s, {longer / seconds:.1f} times as long")


if __name__ == "__main__":
    main()
