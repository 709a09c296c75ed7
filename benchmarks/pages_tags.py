"""How often written tags are obeyed, when they are made of real writers' angles and letters.

python -m benchmarks.pages_tags --data FOLDER
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

from benchmarks.pages_composed import X_HEIGHT, DevelopmentInk, Sheet, formula_ink
from inkd.document import latex_body
from inkd.ink import Box, Points
from inkd.reading import PageReader
from training.corpora import records

RESULTS = {
    "a": r"\begin{array}",
    "c": r"\cite{",
    "e": r"\begin{equation}",
    "i": r"\begin{itemize}",
    "s": r"\section{",
}
SPELLINGS = {r"\lt": "<", r"\gt": ">"}


class Tags:
    def __init__(self, source: DevelopmentInk, folder: Path, random: Random) -> None:
        self._source, self._random = source, random
        self._glyphs: dict[str, list[list[Points]]] = defaultdict(list)
        for record in records(folder, "chars-dev"):
            if (
                record["text"] in RESULTS
                and record["strokes"]
                and Box.around(record["strokes"]).height
            ):
                self._glyphs[record["text"]].append(record["strokes"])
        for record in source.formulas:
            for symbol in record.get("symbols") or ():
                if (label := SPELLINGS.get(symbol["label"], symbol["label"])) in ("<", ">"):
                    self._glyphs[label].append([record["strokes"][at] for at in symbol["strokes"]])

    def sheet(self, letter: str) -> Sheet:
        """A line of prose, and a line between two tags."""
        random, sheet = self._random, Sheet()
        inside = random.choice(self._source.prose[0])[1]
        if letter in "ae":
            inside = formula_ink(random.choice(self._source.formulas), 1.6 * X_HEIGHT)
        sheet.add_line([("text", *random.choice(self._source.prose[0]))], random)
        parts = self._tag("<", letter), inside, self._tag(">", letter)
        sheet.add_line([("text", "", ink) for ink in parts], random)
        return sheet

    def _tag(self, angle: str, letter: str) -> list[Points]:
        first = self._glyph(angle, 0.0, 1.3)
        left = Box.around(first).right + self._random.uniform(0.1, 0.6) * X_HEIGHT
        return first + self._glyph(letter, left, 1.6 if letter == "i" else 1.1)

    def _glyph(self, label: str, left: float, height: float) -> list[Points]:
        box = Box.around(ink := self._random.choice(self._glyphs[label]))
        scale = height * X_HEIGHT / max(box.height, 0.6 * box.width)
        return [(points - (box.left, box.bottom)) * scale + (left, 0) for points in ink]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--times", type=int, default=30, help="how many pairs of each tag")
    arguments = parser.parse_args()
    tags, reader = Tags(DevelopmentInk(arguments.data), arguments.data, Random(0)), PageReader()
    obeyed = Counter(
        letter
        for letter, result in RESULTS.items()
        for _ in range(arguments.times)
        if result in latex_body(reader.read(tags.sheet(letter).page()).document)
    )
    for letter in RESULTS:
        print(f"<{letter} ... >{letter}: {obeyed[letter]} of {arguments.times} obeyed")


if __name__ == "__main__":
    main()
