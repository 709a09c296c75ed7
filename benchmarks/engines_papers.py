"""Each engine under its paper's own conditions, as nearly as the corpora allow.

Classifiers are trained afresh on two thirds of one writer's examples and tested on the rest, for
each of the few writers who left most examples of the alphabet.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from pkgutil import resolve_name
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple, TypeAlias

import numpy as np

from benchmarks.scoring import exact_rate
from inkd.ink import Points
from inkd.math import to_latex
from inkd.math.classic import READERS, ClassicReader
from inkd.math.classic.statistics import shipped_statistics
from inkd.symbols import ENGINES, SymbolEngine, load_engine
from inkd.symbols.arrays import Arrays
from inkd.tokens import Alternative
from training.corpora import Record, records
from training.symbols.__main__ import TRAINERS
from training.symbols.samples import Sample, isolated_symbols

Hand: TypeAlias = dict[str, list[Sample]]

WRITERS = 5
MOST_EXAMPLES = 150
ARITHMETIC = [*digits, *"abcnxyz+-=()"]
SCHOOL = [*ARITHMETIC, r"\sqrt"]
DICTIONARY = {*digits, *"abcdnxyzAB+-=()/", r"\times", r"\sin", r"\cos", r"\tan"}
# The 2007 paper tells c from C by ruled lines, which isolated characters lack.
LETTERS = [*digits, *ascii_lowercase, *"ABDEFGHIJLNQRT"]


class Trial(NamedTuple):
    engine: str
    corpus: str
    alphabet: Sequence[str]
    paper: str


EASY, HARD = "fn,i", "+08HPXhpx"
TRIALS = (
    Trial("dtw", "math", SCHOOL, "90-99%"),
    Trial("art", "chars", EASY, "93.2%, 6.8% uncertain"),
    Trial("art", "chars", HARD, "58.0%, 7.4% uncertain"),
    Trial("artmap", "chars", EASY, "93.2%, 6.8% uncertain"),
    Trial("artmap", "chars", HARD, "58.0%, 7.4% uncertain"),
    Trial("hmm", "math", SCHOOL, "none"),
    Trial("fsm", "chars", LETTERS, "92-93%"),
    Trial("primitives", "chars", digits + ascii_uppercase.replace("O", ""), "93%, 5% rejected"),
)


def hands_of(samples: Iterable[Sample]) -> list[Hand]:
    hands: dict[str, Hand] = defaultdict(lambda: defaultdict(list))
    for sample in samples:
        if sample.writer and not sample.writer.endswith("Unknown"):
            hands[sample.writer][sample.label].append(sample)
    return list(hands.values())


def _splits(trial: Trial, hands: list[Hand]) -> Iterator[tuple[list[Sample], list[Sample]]]:
    def plenty(hand: Hand) -> int:
        return min(len(hand[label]) for label in trial.alphabet)

    for hand in sorted(hands, key=plenty, reverse=True)[:WRITERS]:
        learnt, tested = list[Sample](), list[Sample]()
        for label in trial.alphabet:
            own = random.Random(0).sample(hand[label], min(len(hand[label]), MOST_EXAMPLES))
            learnt += own[len(own) // 3 :]
            tested += own[: len(own) // 3]
        yield learnt, tested


def classifier_row(trial: Trial, hands: list[Hand]) -> str:
    build: Callable[[Arrays], SymbolEngine] = resolve_name(ENGINES[trial.engine])
    outcomes, examples = [], []
    for learnt, tested in _splits(trial, hands):
        engine = build(TRAINERS[trial.engine](learnt))
        answers = [(one.label, engine.classify(one.strokes)) for one in tested]
        outcomes.append([(bool(votes) and votes[0].text == n, not votes) for n, votes in answers])
        examples.append(len(learnt) / len(trial.alphabet))
    right, uncertain = 100 * np.concatenate(outcomes).mean(axis=0)
    each = [100 * np.mean(own, axis=0)[0] for own in outcomes]
    conditions = f"{len(trial.alphabet)} symbols, {np.mean(examples):.0f} examples of each"
    found = f"{right:.1f}% ({min(each):.0f}-{max(each):.0f})"
    found += f", {uncertain:.1f}% uncertain" if trial.engine == "art" else ""
    tests = sum(map(len, outcomes))
    return f"| `{trial.engine}` | {conditions} | {tests} | {found} | {trial.paper} |"


class _Narrowed(NamedTuple):
    """An engine that answers from the small dictionary only."""

    engine: SymbolEngine

    def classify(self, strokes: Sequence[Points]) -> list[Alternative]:
        votes = [vote for vote in self.engine.classify(strokes) if vote.text in DICTIONARY]
        total = sum(vote.confidence for vote in votes) or 1.0
        return [Alternative(vote.text, vote.confidence / total) for vote in votes]


def _is_plain(formula: Record, relations: set[str]) -> bool:
    return (
        "edges" in formula
        and {symbol["label"] for symbol in formula["symbols"]} <= DICTIONARY
        and {edge[2] for edge in formula["edges"]} <= relations
    )


def reader_rows(formulas: Sequence[Record]) -> Iterator[str]:
    fractions = {"Right", "Above", "Below"}
    for name, engine, relations, paper in (
        ("grammar", "primitives", fractions, "98.1%"),
        ("markov", "hmm", fractions | {"Sup", "Sub"}, "none"),
    ):
        plain = [formula for formula in formulas if _is_plain(formula, relations)]
        reader = ClassicReader(READERS[name], _Narrowed(load_engine(engine)), shipped_statistics())
        rate = exact_rate((one["latex"], to_latex(reader.read(one["strokes"]))) for one in plain)
        conditions = f"{len(DICTIONARY)} symbols, fractions" + ", scripts" * ("Sup" in relations)
        yield f"| `{name}:{engine}` | {conditions} | {len(plain)} | {rate:.1f}% | {paper} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    folder = parser.parse_args().data
    characters = records(folder, "chars-train")
    hands = {
        "math": hands_of(isolated_symbols(folder, "math-train")),
        "chars": hands_of(Sample(one["text"], one["strokes"], one["writer"]) for one in characters),
    }
    print(
        "| Engine | Conditions here | Tested | Right here | In the paper |\n|---|---|---|---|---|"
    )
    for trial in TRIALS:
        print(classifier_row(trial, hands[trial.corpus]), flush=True)
    for row in reader_rows(list(records(folder, "math-dev"))):
        print(row)


if __name__ == "__main__":
    main()
