"""What a page costs in accuracy, against reading each of its parts alone.

python -m benchmarks.pages --data FOLDER [--every N] [loose] [ruled] [formulas] [prose]
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

from benchmarks.pages_composed import DevelopmentInk, Item, Sheet
from benchmarks.pages_ruled import ruled_sheets
from benchmarks.scoring import formula_errors, text_error_rate
from inkd.document import Document
from inkd.document.model import Math, Prose
from inkd.ink import Page, Stroke
from inkd.layout.lines import find_lines
from inkd.reading import Kind, PageReader
from training.corpora import Record, records

PARTS = ("loose", "ruled", "formulas", "prose")


class Tally:
    def __init__(self, reader: PageReader) -> None:
        self._reader = reader
        self._shares: dict[str, list[bool]] = defaultdict(list)
        self._texts: dict[str, list[tuple[str, str]]] = defaultdict(list)

    def pages(self, sheets: Iterable[Sheet]) -> None:
        for sheet in sheets:
            document = self._reader.read(sheet.page()).document
            for item in sheet.items:
                if item.kind == "text":
                    alone = self._text(item.unbroken or item.strokes, "text")
                    on_the_page = " ".join(_words(document, item))
                    self._texts["alone"].append((item.truth, alone))
                    self._texts["on the page"].append((item.truth, on_the_page))
                else:
                    self._formula(item, document, item.kind)
            self._shares["lines found alike with the strokes shuffled"] += _same_lines(sheet)

    def lone_formulas(self, formulas: Iterable[Record]) -> None:
        for record in formulas:
            item = Item("displayed", record["latex"], list(map(Stroke, record["strokes"])))
            self._formula(item, self._reader.read(Page(item.strokes)).document, "lone")

    def lone_prose(self, sentences: Iterable[Record]) -> None:
        for record in sentences:
            strokes = list(map(Stroke, record["strokes"]))
            self._texts["with --as text"].append((record["text"], self._text(strokes, "text")))
            self._texts["by default"].append((record["text"], self._text(strokes, "auto")))

    def report(self) -> None:
        for name, flags in sorted(self._shares.items()):
            print(f"  {name:46}{100 * sum(flags) / len(flags):6.1f}% of {len(flags)}")
        for name, pairs in self._texts.items():
            print(f"  character errors {name:29}{text_error_rate(pairs):6.2f}% in {len(pairs)}")

    def _formula(self, item: Item, document: Document, name: str) -> None:
        own, alone = {stroke.id for stroke in item.strokes}, self._text(item.strokes, "math")
        found = [
            span.latex if (block.kind == "formula") == (name != "inline") else ""
            for block in document.blocks
            for line in block.lines
            for span in line.spans
            if isinstance(span, Math)
            if own & {stroke for token in span.tokens for stroke in token.strokes}
        ]
        same = len(found) == 1 and not formula_errors(alone, found[0])
        self._shares[f"{name} formulas read as by --as math"].append(same)

    def _text(self, strokes: list[Stroke], kind: Kind) -> str:
        document = self._reader.read(Page(strokes), kind=kind).document
        return " ".join(line.text for line in document.lines())


def _words(document: Document, item: Item) -> Iterator[str]:
    own = {stroke.id for stroke in item.strokes}
    for _, span, token in document.tokens():
        shared = own.intersection(token.strokes)
        if isinstance(span, Prose) and 2 * len(shared) > len(token.strokes):
            yield token.text


def _same_lines(sheet: Sheet) -> list[bool]:
    """For each line that is found in writing order: is it found with the strokes shuffled?"""

    def lines(strokes: list[Stroke]) -> list[set[str]]:
        found = find_lines([stroke.points for stroke in strokes])
        return [{strokes[index].id for index in line.indices} for line in found]

    shuffled = lines(Random(0).sample(sheet.strokes, len(sheet.strokes)))
    return [line in shuffled for line in lines(sheet.strokes)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--every", type=int, default=1, help="take every Nth record")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    reader, source = PageReader(), DevelopmentInk(arguments.data, arguments.every)
    for part in arguments.parts or PARTS:
        tally = Tally(reader)
        match part:
            case "loose":
                tally.pages(source.sheets(arguments.seed))
            case "ruled":
                tally.pages(ruled_sheets(source, arguments.seed))
            case "formulas":
                tally.lone_formulas(source.formulas)
            case "prose":
                tally.lone_prose(records(arguments.data, "sentences-dev", arguments.every))
            case _:
                parser.error(f"there is no part {part!r}")
        print(part)
        tally.report()


if __name__ == "__main__":
    main()
