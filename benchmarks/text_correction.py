"""The gain Δ of Dimitriadis and López Coronado (1995, 5.6.1), beside the default decoder.

Words are spelt with real isolated letters of unseen writers, as a symbol engine classified them.
Δ = (L1 - L2) / L1, where L1 counts the wrong words before correction and L2 those after it,
including the right words that were spoilt (L22).
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from inkd.symbols import DEFAULT_ENGINE, load_engine
from inkd.text.correction import Corrector, Statistics
from inkd.text.correction.corrector import Method
from inkd.text.correction.statistics import folded
from inkd.text.language import Language, Prose
from inkd.text.search import beam_search
from inkd.text.symbolwise import as_characters, as_frames
from inkd.tokens import Alternative
from training.corpora import Record, records

Candidates = Sequence[Sequence[Alternative]]
RAVIV_FACTORS = (0.25, 0.5, 1.0, 2.0)


class Written(NamedTuple):
    word: str
    candidates: Candidates

    @property
    def errors(self) -> int:
        return sum(folded(c[0].text) != w for c, w in zip(self.candidates, self.word, strict=True))


def write(words: Iterable[str], letters: Iterable[Record], engine: str) -> list[Written]:
    """As in the paper, the classifier's alphabet is letters only, and case does not count."""
    votes: dict[str, list[list[Alternative]]] = defaultdict(list)
    for record in letters:
        guesses = as_characters(load_engine(engine).classify(record["strokes"]))
        if guesses := [guess for guess in guesses if guess.text.isalpha() and guess.text.isascii()]:
            votes[record["text"]].append(guesses)
    return [Written(word, [random.choice(votes[letter]) for letter in word]) for word in words]


def report(title: str, correct: Callable[[Candidates], str], text: Sequence[Written]) -> None:
    start = time.process_time()
    wrong = np.array([folded(correct(written.candidates)) != written.word for written in text])
    took = 1000 * (time.process_time() - start) / len(text)
    errors = np.array([written.errors for written in text])
    spoilt = wrong[errors == 0].sum()
    # Each kind of word bears its share of the words that were spoilt.
    charge = spoilt / (errors > 0).sum()
    gains = [
        1 - wrong[kind].mean() - charge
        for kind in (errors == 1, errors == 2, errors > 2, errors > 0)
    ]
    cells = " | ".join(f"{share:.1%}" for share in (*gains, spoilt / len(text)))
    print(f"| {title} | {cells} | {took:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--engine", default=DEFAULT_ENGINE)
    parser.add_argument("--statistics", type=Path, help="an English text; else the lexicon")
    args = parser.parse_args()
    random.seed(0)
    words = [
        w for r in records(args.data, "sentences-dev") for w in r["text"].split() if w.isalpha()
    ]
    letters = (record for record in records(args.data, "chars-dev") if record["subset"] == "1c")
    text = write(words, letters, args.engine)
    counted = (
        Statistics.of_file(args.statistics) if args.statistics else Statistics.of_language("en")
    )

    is_wrong = np.array([written.errors > 0 for written in text])
    detector = Corrector(counted, "trigram")
    flagged = np.array([detector.correct(written.candidates).suspect for written in text])
    print(f"{len(text)} words, {is_wrong.mean():.1%} wrong after the engine {args.engine}")
    print(f"Trigrams pass {1 - flagged[~is_wrong].mean():.1%} of right words,", end=" ")
    print(f"and flag {flagged[is_wrong].mean():.1%} of wrong ones\n")

    print("| Decoder | Δ, one error | two | more | all | L22 | CPU ms a word |")
    print("|---|---|---|---|---|---|---|")
    correctors = {f"mva, F = {f}": Corrector(counted, "mva", raviv_factor=f) for f in RAVIV_FACTORS}
    correctors |= {method: Corrector(counted, method) for method in get_args(Method)[1:]}
    for title, corrector in correctors.items():
        report(title, lambda word, by=corrector: by.correct(word).text, text)  # type: ignore[misc]
    english = Language("en")

    def by_default(word: Candidates) -> str:
        prose = Prose(english)
        return beam_search(as_frames(word), prose, prose.start)[0].text

    report("default", by_default, text)


if __name__ == "__main__":
    main()
