"""Fit how much lessons count beside the networks: python -m training.symbols.blend --data FOLDER

Writers are simulated who fix errors, calibrate, slip, and teach new symbols. The weights of the
clues are those under which the true labels are likeliest. Run it after retraining the network.
"""

import argparse
import lzma
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from string import ascii_letters
from typing import NamedTuple

import numpy as np
import torch

from inkd.symbols.arrays import load_arrays, save_arrays, shipped
from inkd.symbols.lessons import Lesson
from inkd.symbols.memory import LEAST_CHANCE, RECALLED, Case, Clues, Memory, Recall
from inkd.symbols.native import Floats
from inkd.symbols.network import labels
from training.corpora import Record, records
from training.math.alphabet import SYNONYMS
from training.symbols import sightings
from training.symbols.rewriting import in_the_hand_of, short_ones, written_in
from training.symbols.sightings import Seen
from training.symbols.strangers import strangers

WRITERS, FORMULAS_EACH = 36, 22
PRINTERS, CHARACTERS_EACH = 40, 250
EXAMPLES, TRIALS = 9, 8
"""Of each new symbol: how many can be taught, and how many more are then written."""
TAUGHT_TOGETHER = 10
EVERYDAY = 0.012
"""A label with a larger share of all symbols is never one that a writer renames."""
PULL_ALONE, PULL_IN_CONTEXT = (0.3, 0.3, 0.1), (3.0, 1.0, 0.3)
"""For each case. In context the network errs less, so there is less to fit the weights to."""


class Trial(NamedTuple):
    truth: str
    chance: float
    """What the reader gave the truth."""
    recalled: list[Recall]


class Material(NamedTuple):
    frequencies: dict[str, float]
    writers: list[list[Seen]]
    printers: list[list[Seen]]
    """Writers of isolated characters, which were written into formulas."""
    strangers: list[list[Seen]]


def _frequencies(folder: Path, formulas: Sequence[Record]) -> dict[str, float]:
    """Half by handwritten formulas, half by Wikipedia's, which use many more symbols."""
    with lzma.open(folder / "formulas.txt.xz", "rt", encoding="utf-8") as lines:
        typed = re.findall(r"\\[A-Za-z]+|\\.|.", "".join(islice(lines, 0, None, 10)))
    written = [symbol["label"] for formula in formulas for symbol in formula["symbols"]]
    shares = np.zeros(len(labels()))
    for texts in (typed, written):
        counted = Counter(SYNONYMS.get(text, text) for text in texts)
        counts = np.array([counted[label] for label in labels()])
        shares += counts / counts.sum() / 2
    return dict(zip(labels(), shares.tolist(), strict=True))


def gather(folder: Path, random: np.random.Generator) -> Material:
    def some(groups: Sequence[list[Record]], count: int, each: int) -> Iterator[list[Record]]:
        for number in random.permutation(len(groups))[:count]:
            yield [
                groups[number][index] for index in random.permutation(len(groups[number]))[:each]
            ]

    formulas = [one for one in records(folder, "math-train") if "edges" in one]
    hands = some(sightings.by_writer(formulas, FORMULAS_EACH), WRITERS, FORMULAS_EACH)
    characters = (r for r in records(folder, "chars-train") if sightings.label_of(r["text"]))
    short, printers = short_ones(formulas), []
    for own in some(sightings.by_writer(characters, CHARACTERS_EACH), PRINTERS, CHARACTERS_EACH):
        written = in_the_hand_of(own, short, random)
        printers.append([one for formula in written for one in sightings.in_formula(formula)])
    new = []
    for label, inks in strangers(folder, half=0).items():
        seen = [Seen(Lesson(label, tuple(ink)), []) for ink in inks[:EXAMPLES]]
        for ink in inks[EXAMPLES : EXAMPLES + TRIALS]:
            seen += sightings.in_formula(written_in(short, label, ink, random))
        new.append(seen)
    writers = [sightings.in_a_strange_hand(own, random) for own in hands]
    return Material(_frequencies(folder, formulas), writers, printers, new)


def _renamed(one: Seen, label: str) -> Seen:
    lesson = replace(one.lesson, label=label)
    vars(lesson)["views"] = one.lesson.views  # the same ink, which need not be looked at again
    return one._replace(lesson=lesson)


def _trial(memory: Memory, one: Seen, alone: bool) -> Trial:
    prior, truth = one.prior(alone), one.lesson.label
    chance = sum(guess.confidence for guess in prior if guess.text == truth)
    return Trial(truth, chance, memory.recall(one.lesson.views, prior, alone))


def _fixing(
    hand: list[Seen], frequencies: Mapping[str, float], alone: bool, random: np.random.Generator
) -> Iterator[Trial]:
    """One writer, who has one odd habit, makes one wrong lesson, and may have calibrated."""
    used = {one.lesson.label for one in hand}
    unused = [letter for letter in ascii_letters if letter not in used] or ["?"]
    odd = random.choice(sorted(label for label in used if frequencies.get(label, 0) < EVERYDAY))
    meant = random.choice([random.choice(unused), r"\heartsuit"])
    hand = [_renamed(one, meant) if one.lesson.label == odd else one for one in hand]
    lessons = [_renamed(hand[0], random.choice(unused)).lesson]
    memory, unenrolled = Memory(), used if random.random() < 0.3 else set()
    memory.hold(tuple(lessons))
    for one in hand[1:]:
        yield _trial(memory, one, alone)
        if one.prior(alone)[0].text != one.lesson.label or one.lesson.label in unenrolled:
            unenrolled.discard(one.lesson.label)
            lessons.append(one.lesson)
            memory.hold(tuple(lessons))


def _teaching(material: Material, alone: bool, random: np.random.Generator) -> Iterator[Trial]:
    """New symbols are taught, one under a plain letter; then they and ordinary ink are read."""
    ordinary = [one for hand in material.writers for one in hand]
    order = np.concatenate([random.permutation(len(material.strangers)) for _ in range(3)])
    for chosen in np.array_split(order, len(order) // TAUGHT_TOGETHER):
        taught = [material.strangers[number] for number in set(chosen)]
        taught[0] = [_renamed(one, "Q") for one in taught[0]]
        memory, lessons = Memory(), []
        for seen in taught:
            examples = random.permutation(EXAMPLES)[: random.choice([1, 2, 3, 3, 3, 3, 6])]
            lessons += [seen[index].lesson for index in examples]
        memory.hold(tuple(lessons))
        queries = [one for seen in taught for one in seen[EXAMPLES:]]
        queries += [ordinary[index] for index in random.integers(len(ordinary), size=1500)]
        yield from (_trial(memory, one, alone) for one in queries)


def simulate(material: Material, alone: bool, random: np.random.Generator) -> list[Trial]:
    hands = material.writers + material.printers
    trials = [t for hand in hands for t in _fixing(hand, material.frequencies, alone, random)]
    return [trial for trial in (*trials, *_teaching(material, alone, random)) if trial.recalled]


def fit(trials: Sequence[Trial], usual: Floats, pull: Sequence[float]) -> Floats:
    """The weights of the clues. Each case's are pulled so much towards the `usual` ones."""
    clues = np.zeros((len(trials), RECALLED, len(Clues._fields)), np.float32)
    cases, kinds = np.zeros((2, len(trials), RECALLED), np.int64)
    for row, trial in enumerate(trials):
        for place, recall in enumerate(trial.recalled):
            clues[row, place], cases[row, place] = recall.clues, recall.case
            kinds[row, place] = 1 + (recall.label == trial.truth)
    filled = kinds > 0
    inputs, case_of = torch.from_numpy(clues[filled]), torch.from_numpy(cases[filled])
    row_of, is_true = torch.from_numpy(np.nonzero(filled)[0]), torch.from_numpy(kinds[filled] == 2)
    chances = torch.tensor([trial.chance + LEAST_CHANCE for trial in trials])
    weights = torch.tensor(usual, requires_grad=True)
    optimiser = torch.optim.LBFGS([weights], max_iter=150, line_search_fn="strong_wolfe")

    def loss() -> torch.Tensor:
        optimiser.zero_grad()
        odds = (inputs * weights[case_of]).sum(1).clamp(max=40).exp()
        total = torch.ones(len(trials)).index_add(0, row_of, odds)
        value = (total.log() - chances.index_add(0, row_of, odds * is_true).log()).sum()
        strayed = (weights - torch.from_numpy(usual))[:, 1:].square().sum(1)
        value = value + strayed @ torch.tensor(pull)
        torch.autograd.backward(value)
        return value

    optimiser.step(loss)
    return weights.detach().numpy()


def train(material: Material, random: np.random.Generator) -> None:
    names, shares = map(np.array, zip(*material.frequencies.items(), strict=True))
    counted = {"names": names, "frequencies": shares}
    # The simulation reads the frequencies from the shipped file, so they go there first.
    save_arrays(shipped("personal"), load_arrays(shipped("personal")) | counted)
    nothing = np.zeros((len(Case), len(Clues._fields)), np.float32)
    alone = fit(simulate(material, True, random), nothing, PULL_ALONE)
    weights = np.stack([fit(simulate(material, False, random), alone, PULL_IN_CONTEXT), alone])
    save_arrays(shipped("personal"), counted | {"weights": weights})
    for name, column in zip(Clues._fields, weights.reshape(-1, weights.shape[2]).T, strict=True):
        print(f"{name:<28}", *(f"{weight:6.1f}" for weight in column))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    torch.set_num_threads(1)
    random = np.random.default_rng(0)
    train(gather(parser.parse_args().data, random), random)


if __name__ == "__main__":
    main()
