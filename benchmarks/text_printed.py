"""Spanish, and the personal model's vote, on synthetic lines set from unseen writers' letters."""

import argparse
import random
import string
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.scoring import text_error_rate
from inkd.symbols.personal import PersonalModel
from inkd.text import TextReader
from inkd.text.alphabet import ACCENTED
from inkd.text.lexicon import load_lexicon
from training.corpora import Record, records
from training.text.glyphs import Typecase
from training.text.lines import printed, spaced
from training.text.words import Word

WORDS_PER_LINE = 6
LETTER_GAP = 0.25


def random_words(language: str, count: int) -> list[str]:
    """Drawn by frequency, so they make no sentences."""
    lexicon = load_lexicon(language)
    return random.choices(lexicon.words, lexicon.frequencies.tolist(), k=count)


def _line(typecase: Typecase, writer: str, words: list[str]) -> Word:
    return spaced([printed(typecase, writer, word, LETTER_GAP) for word in words])


def spanish(letters: list[Record], count: int) -> None:
    typecase = Typecase(letters)
    lines = [
        _line(typecase, random.choice(typecase.writers), random_words("es", WORDS_PER_LINE))
        for _ in range(count)
    ]
    for title, reader in (("es", TextReader("es")), ("greedy", TextReader(decoder="greedy"))):
        pairs = [(line.text, reader.read(line.trace.strokes()).text) for line in lines]
        accented = [
            word in answer.split()
            for truth, answer in pairs
            for word in truth.split()
            if set(word) & set(ACCENTED)
        ]
        print(
            f"Spanish, {title}: {text_error_rate(pairs):.2f}% character errors; "
            f"{np.mean(accented):.1%} of {len(accented)} words with an accent or ñ are right"
        )


def enrolment(letters: list[Record], count: int) -> None:
    """Each writer teaches one of each small letter, and then writes with the others."""
    lessons: dict[tuple[str, str], Record] = {}
    later = []
    for record in letters:
        key = record["writer"], record["text"]
        if record["text"] in string.ascii_lowercase and key not in lessons:
            lessons[key] = record
        else:
            later.append(record)
    typecase = Typecase(later)
    kinds = Counter(
        writer for writer, _ in {(r["writer"], r["text"]) for r in later} & set(lessons)
    )
    writers = [writer for writer in typecase.writers if kinds[writer] >= 20]
    pairs: dict[str, list[tuple[str, str]]] = {"without lessons": [], "with lessons": []}
    for writer in writers:
        personal = PersonalModel()
        for (owner, letter), record in lessons.items():
            if owner == writer:
                personal.learn(letter, record["strokes"])
        readers = TextReader(), TextReader(personal=personal)
        for _ in range(count // len(writers)):
            line = _line(typecase, writer, random_words("en", WORDS_PER_LINE))
            for reader, results in zip(readers, pairs.values(), strict=True):
                results.append((line.text, reader.read(line.trace.strokes()).text))
    for title, results in pairs.items():
        print(f"{len(writers)} writers {title}: {text_error_rate(results):.2f}% character errors")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--lines", type=int, default=300)
    args = parser.parse_args()
    letters = list(records(args.data, "chars-dev"))
    for benchmark in (spanish, enrolment):
        random.seed(0)
        benchmark(letters, args.lines)


if __name__ == "__main__":
    main()
