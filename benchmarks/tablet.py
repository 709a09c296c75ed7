"""Send formulas to the daemon as a tablet's bytes, a page each, and score the sync folder.

python -m benchmarks.tablet --data FOLDER [--count 50]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.rig import Rig
from benchmarks.scoring import exact_rate
from inkd.ink import Box, Points
from inkd.math import MathReader, to_latex
from training.corpora import records

STROKE_MM = 7.0
ROOM_MM = 260.0


def on_paper(strokes: list[Points]) -> list[Points]:
    box = Box.around(strokes)
    usual = float(np.median([np.hypot(*np.ptp(points, axis=0)) for points in strokes]))
    scale = min(STROKE_MM / max(usual, 1), ROOM_MM / max(box.width, box.height, 1))
    return [(points - (box.left, box.top)) * scale + 20 for points in strokes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--count", type=int, default=50)
    given = parser.parse_args()
    formulas = list(records(given.data, "math-dev"))
    formulas = formulas[:: len(formulas) // given.count][: given.count]
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
        rig.start()
        for formula in formulas:
            rig.write(on_paper(formula["strokes"]))
            rig.tablet.press_page_button()
        rig.settle()
        synced, strokes = [" ".join(page) for page in rig.formulas()], len(rig.strokes())
    reader, truths = MathReader(), [formula["latex"] for formula in formulas]
    direct = [to_latex(reader.read(formula["strokes"])) for formula in formulas]
    print(f"{strokes} of {sum(len(one['strokes']) for one in formulas)} strokes arrived")
    for name, answers in (("through the tablet, as pages", synced), ("directly", direct)):
        print(f"{name}: {exact_rate(zip(truths, answers, strict=True)):.0f}% exact")


if __name__ == "__main__":
    main()
