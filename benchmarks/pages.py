"""What a page costs in accuracy, against reading each of its parts alone.

python -m benchmarks.pages --data FOLDER [--every N]
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.pages_composed import DevelopmentInk, Item, Sheet
from benchmarks.scoring import formula_errors, text_error_rate
from inkd.document import Document
from inkd.document.model import Math, Prose
from inkd.ink import Page, Stroke
from inkd.layout.lines import find_lines
from inkd.reading import Kind, PageReader, ReadingSettings
from training.corpora import records


class Tally:
    def __init__(self, reader: PageReader) -> None:
        self._reader = reader
        self.shares: dict[str, list[bool]] = defaultdict(list)
        self.texts: dict[str, list[tuple[str, str]]] = defaultdict(list)

    def page(self, sheet: Sheet) -> None:
        document = self._reader.read(sheet.page()).document
        for item in sheet.items:
            if item.kind == "text":
                self.texts["alone"].append((item.truth, self._alone(item, "text")))
                self.texts["on the page"].append((item.truth, " ".join(_words(document, item))))
            else:
                self._formula(item, document, item.kind)

    def lone_formula(self, item: Item) -> None:
        self._formula(item, self._reader.read(Page(item.strokes)).document, "alone in a file")

    def _formula(self, item: Item, document: Document, name: str) -> None:
        own, alone = {stroke.id for stroke in item.strokes}, self._alone(item, "math")
        found = [
            span
            for block in document.blocks
            for line in block.lines
            for span in line.spans
            if isinstance(span, Math) and (block.kind == "formula") == (name != "inline")
            if own & {stroke for token in span.tokens for stroke in token.strokes}
        ]
        same = len(found) == 1 and not formula_errors(alone, found[0].latex)
        self.shares[f"formulas {name}: read as by --as math"].append(same)
        right = len(found) == 1 and not formula_errors(item.truth, found[0].latex)
        self.shares[f"formulas {name}: right"].append(right)
        self.shares[f"formulas {name}: right by --as math"].append(
            not formula_errors(item.truth, alone)
        )

    def _alone(self, item: Item, kind: Kind) -> str:
        document = self._reader.read(Page(item.strokes), kind=kind).document
        return " ".join(line.text for line in document.lines())


def _words(document: Document, item: Item) -> Iterator[str]:
    own = {stroke.id for stroke in item.strokes}
    for _, span, token in document.tokens():
        if isinstance(span, Prose) and 2 * len(own.intersection(token.strokes)) > len(
            token.strokes
        ):
            yield token.text


def same_lines_when_shuffled(sheet: Sheet, random: Random) -> Iterator[bool]:
    """For each line that is found in writing order: is it found with the strokes shuffled?"""

    def lines(strokes: list[Stroke]) -> list[set[str]]:
        found = find_lines([stroke.points for stroke in strokes])
        return [{strokes[index].id for index in line.indices} for line in found]

    strokes = list(sheet.page().strokes)
    shuffled = lines(random.sample(strokes, len(strokes)))
    return (line in shuffled for line in lines(strokes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--every", type=int, default=1, help="take every Nth formula")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    reader = PageReader(ReadingSettings())
    tally, random = Tally(reader), Random(arguments.seed)
    for sheet in DevelopmentInk(arguments.data, arguments.every).sheets(arguments.seed):
        tally.page(sheet)
        for item in sheet.items:
            if item.kind != "text":
                tally.lone_formula(item)
        tally.shares["lines: the same in any stroke order"] += same_lines_when_shuffled(
            sheet, random
        )
    for name, every in (("sentences-dev", 4), ("text-dev", 20)):
        for record in records(arguments.data, name, every * arguments.every):
            page = Page([Stroke(points) for points in record["strokes"]])
            spans = [span for line in reader.read(page).document.lines() for span in line.spans]
            prose = all(isinstance(span, Prose) for span in spans)
            tally.shares[f"{name} alone in a file: all prose"].append(prose)

    for name, flags in sorted(tally.shares.items()):
        print(f"{name:58}{100 * sum(flags) / len(flags):6.1f}% of {len(flags)}")
    for name, pairs in tally.texts.items():
        print(
            f"{f'character errors {name}':58}{text_error_rate(pairs):6.2f}% in {len(pairs)} phrases"
        )


if __name__ == "__main__":
    main()
