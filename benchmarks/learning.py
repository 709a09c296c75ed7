"""What lessons gain and cost: python -m benchmarks.learning --data FOLDER [PART...]

Everything goes through the real readers, on writers and symbols that nothing was fitted to.
"""

import argparse
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from benchmarks.scoring import edit_distance, formula_errors, formula_tokens
from inkd.ink import Page, Points, Stroke
from inkd.math import MathReader, to_latex
from inkd.math.signs import role_of
from inkd.reading import PageReader
from inkd.store.profile_entries import LessonEntry
from inkd.store.profiles import MOST_ENTRIES, Profile, Profiles
from inkd.symbols import load_engine
from inkd.symbols.lessons import Kind, Views
from inkd.symbols.memory import LEAST_COSINE
from inkd.symbols.personal import PersonalModel
from inkd.text import TextReader
from inkd.text.adaptation import adapted
from inkd.text.network import run_network
from inkd.tokens import Alternative
from training.corpora import Record, records
from training.symbols.rewriting import in_the_hand_of, own_groups, short_ones, written_in
from training.symbols.samples import isolated_symbols
from training.symbols.sightings import by_writer, label_of, truth_of
from training.symbols.strangers import strangers

EXAMPLES, TRIALS = 3, 6
SOME_VOTE = 0.02
MOST_WORDS, MOST_CHARACTERS = 200, 500
"""Of one writer."""


class Marked(NamedTuple):
    """One piece of ink, read and marked."""

    symbols: int
    errors: int
    fixes: list[tuple[str, Sequence[Points], Kind]]


Marker: TypeAlias = Callable[[Record], Marked]


def formula_marker(personal: PersonalModel) -> Marker:
    reader = MathReader(personal)

    def mark(record: Record) -> Marked:
        strokes, own = record["strokes"], own_groups(record)
        truth = {group: label for group, label in truth_of(record).items() if group in own}
        tokens = reader.read(strokes).tokens
        read = {tuple(sorted(token.strokes)): token.text for token in tokens}
        # The corpus labels the letters of some function names one by one.
        named = {n: t.text for t in tokens if role_of(t.text) == "function" for n in t.strokes}
        wrong = [
            (label, group)
            for group, label in truth.items()
            if formula_tokens(read.get(group, "")) != formula_tokens(label)
            and not (group not in read and all(label in named.get(n, "") for n in group))
        ]
        return Marked(
            len(truth), len(wrong), [(text, [strokes[n] for n in g], "symbol") for text, g in wrong]
        )

    return mark


def symbol_marker(personal: PersonalModel) -> Marker:
    def mark(record: Record) -> Marked:
        ink, label = record["strokes"], record["text"]
        wrong = personal.advise(ink, load_engine().classify(ink), alone=True)[0].text != label
        return Marked(1, wrong, [(label, ink, "symbol")] if wrong else [])

    return mark


def word_marker(personal: PersonalModel) -> Marker:
    reader = TextReader(personal=personal)

    def mark(record: Record) -> Marked:
        ink, text = record["strokes"], record["text"]
        errors = edit_distance(text, reader.read(ink).text)
        return Marked(len(text), errors, [(text, ink, "word")] if errors else [])

    return mark


def fixing(
    title: str, writers: Sequence[list[Record]], marker: Callable[[PersonalModel], Marker]
) -> None:
    """Each writer fixes every error as they go. Errors are counted in the later half."""
    count: Counter[str] = Counter()
    plain = marker(PersonalModel())
    for own in writers:
        personal, fixed = PersonalModel(), set[str]()
        learner = marker(personal)
        for number, record in enumerate(own):
            marked = learner(record)
            if number >= len(own) / 2:
                without = plain(record)
                count.update(symbols=marked.symbols, before=without.errors, after=marked.errors)
                count["repeated"] += sum(label in fixed for label, _, _ in without.fixes)
                count["wrong"] += len(without.fixes)
            for fix in marked.fixes:
                personal.learn(*fix)
                fixed.add(fix[0])
    print(
        f"{title}: {len(writers)} writers, {count['symbols']} later symbols; errors"
        f" {count['before']} -> {count['after']}, {1 - count['after'] / count['before']:.1%} fewer;"
        f" {count['repeated'] / count['wrong']:.0%} of the misread had had their label fixed before"
    )


def _shuffled(writers: Sequence[list[Record]], most: int) -> list[list[Record]]:
    """The corpora are sorted by kind or by alphabet, as nobody writes."""
    random = np.random.default_rng(0)
    return [[own[index] for index in random.permutation(len(own))[:most]] for own in writers]


def _formulas(folder: Path) -> list[Record]:
    return [record for record in records(folder, "math-dev") if "symbols" in record]


def fix_formulas(folder: Path, every: int) -> None:
    fixing("math-dev, formulas", by_writer(_formulas(folder), 10)[::every], formula_marker)


def fix_hands(folder: Path, every: int) -> None:
    """Writers of math-dev seldom meet a misread label again; these write each several times."""
    formulas, random = short_ones(_formulas(folder)), np.random.default_rng(0)
    writers = _shuffled(by_writer(records(folder, "chars-dev"), 100)[::every], MOST_CHARACTERS)
    written = [list(in_the_hand_of(own, formulas, random)) for own in writers]
    fixing("chars-dev, inside formulas", written, formula_marker)


def fix_symbols(folder: Path, every: int) -> None:
    symbols = (
        {"text": label_of(one.label), "strokes": one.strokes, "writer": one.writer}
        for one in isolated_symbols(folder, "math-dev")
    )
    fixing("math-dev, isolated symbols", by_writer(symbols, 100)[::every], symbol_marker)


def fix_characters(folder: Path, every: int) -> None:
    labelled = (one | {"text": label_of(one["text"])} for one in records(folder, "chars-dev"))
    writers = by_writer((one for one in labelled if one["text"]), 100)[::every]
    fixing("chars-dev, isolated", _shuffled(writers, MOST_CHARACTERS), symbol_marker)


def fix_words(folder: Path, every: int) -> None:
    words = (record for record in records(folder, "text-dev") if record["subset"] == "7")
    writers = _shuffled(by_writer(words, 100), MOST_WORDS)
    fixing("text-dev, words, writers tuned on", writers[::2][::every], word_marker)
    fixing("text-dev, words, other writers", writers[1::2][::every], word_marker)


class _RightReadings:
    """The formulas that are read rightly with no lessons, which are all that lessons can spoil."""

    def __init__(self, formulas: Sequence[Record]) -> None:
        self._symbols = []
        for formula in formulas:
            read = MathReader().read(formula["strokes"])
            for token in () if formula_errors(formula["latex"], to_latex(read)) else read.tokens:
                prior = [Alternative(token.text, token.confidence), *token.alternatives]
                ink = [formula["strokes"][n] for n in token.strokes]
                self._symbols.append((formula, ink, prior))
        self._embeddings = np.array([Views(ink).embedding for _, ink, _ in self._symbols])

    def spoilt_by(self, personal: PersonalModel, label: str) -> int:
        """To save time, only formulas in which the label gets some vote are read again."""
        lessons = np.array([lesson.views.embedding for lesson in personal.symbols])
        near = np.flatnonzero((self._embeddings @ lessons.T).max(axis=1) >= LEAST_COSINE)
        suspects = {
            formula["id"]: formula
            for formula, ink, prior in (self._symbols[index] for index in near)
            for vote in personal.advise(ink, prior)
            if vote.text == label and vote.confidence > SOME_VOTE
        }
        reader = MathReader(personal)
        return sum(
            bool(formula_errors(one["latex"], to_latex(reader.read(one["strokes"]))))
            for one in suspects.values()
        )


def taught(folder: Path, every: int) -> None:
    """Three examples of one new symbol at a time; then others' examples of it, inside formulas."""
    short, random = short_ones(_formulas(folder)), np.random.default_rng(0)
    others = list(records(folder, "math-dev"))
    before, right, lost = _RightReadings(others), Counter[str](), dict[str, float]()
    for label, inks in list(strangers(folder, half=1).items())[::every]:
        personal = PersonalModel()
        for ink in inks[:EXAMPLES]:
            personal.learn(label, ink)
        for ink in inks[EXAMPLES : EXAMPLES + TRIALS]:
            formula = written_in(short, label, ink, random)
            page = Page([Stroke(points) for points in formula["strokes"]])
            wanted = label, {page.strokes[n].id for group in own_groups(formula) for n in group}
            document = PageReader(personal=personal).read(page, (), "math").document
            right[label] += wanted in ((t.text, set(t.strokes)) for _, _, t in document.tokens())
        lost[label] = 100 * before.spoilt_by(personal, label) / len(others)
    print(f"{len(lost)} taught symbols: {right.total() / TRIALS / len(lost):.1%} are read")
    print("  less than half of the time:", *(s for s in lost if right[s] < TRIALS / 2))
    points = list(lost.values())
    print(f"  points lost: mean {np.mean(points):.2f}, median {np.median(points):.2f}")
    print("  more than half a point:", *(f"{s} {lost[s]:.1f}" for s in lost if lost[s] > 0.5))


def speed(folder: Path, every: int) -> None:
    """From the fix to a model that is ready to use it, the profile's transaction included."""
    symbols = list(isolated_symbols(folder, "math-dev", 8))
    words = [one for one in records(folder, "text-dev", 150) if one["subset"] == "7"]
    frames = run_network(words[0]["strokes"])

    def symbol_time(profile: Profile, n: int) -> float:
        ask = partial(profile.personal.advise, symbols[0].strokes, [])
        learn = partial(profile.learn, symbols[-n].label, symbols[-n].strokes, f"symbol {n}")
        # The first question afterwards does part of the learning; a second shows its own cost.
        return _milliseconds(learn) + _milliseconds(ask) - _milliseconds(ask)

    def word_time(profile: Profile, n: int) -> float:
        learn = partial(profile.learn_word, words[n]["text"], words[n]["strokes"], f"word {n}")
        stored, ask = _milliseconds(learn), partial(adapted, frames, profile.personal.words)
        return stored + _milliseconds(ask) - _milliseconds(ask)

    for held in (50, MOST_ENTRIES):
        with tempfile.TemporaryDirectory() as state:
            profile = Profiles(Path(state)).open("writer")
            profile.add(
                LessonEntry.of(str(n), "symbol", one.label, one.strokes)
                for n, one in enumerate(symbols[:held])
            )
            profile.personal.advise(symbols[0].strokes, [])
            for kind, timed in (("symbol", symbol_time), ("word", word_time)):
                times = [timed(profile, n) for n in range(1, len(words))]
                print(
                    f"a {kind}, {held} lessons: {np.median(times):.1f} ms, worst {max(times):.1f}"
                )
            print(f"  the profile has {profile.path.stat().st_size / 1e6:.2f} MB")


def _milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1e3 * (time.process_time() - start)


PARTS = {
    "taught": taught,
    "formulas": fix_formulas,
    "hands": fix_hands,
    "symbols": fix_symbols,
    "characters": fix_characters,
    "words": fix_words,
    "speed": speed,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--every", type=int, default=1, help="use every Nth writer or symbol")
    args = parser.parse_args()
    for part in args.parts or PARTS:
        PARTS[part](args.data, args.every)


if __name__ == "__main__":
    main()
