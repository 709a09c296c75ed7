"""Pad written formulas into batches of few distinct shapes, with their targets."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from inkd.math.relations import Relation
from inkd.symbols.network import POINTS, in_stroke_units
from training.math.alphabet import INDEX, JUNK
from training.math.distort import Written

IGNORED = -100
BATCH_STROKES = 448
LENGTHS = (4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 72, 88)
MISGROUPED = 0.2  # the share of formulas in which the parser is shown a wrong grouping


class Batch(NamedTuple):
    ink: Tensor  # (B, N, P, 2)
    owner: Tensor  # (B, N) each stroke's true symbol, -1 for padding
    stroke_labels: Tensor  # (B, N)
    member: Tensor  # (B, S, N) the grouping that the parser is shown
    labels: Tensor  # (B, S)
    parents: Tensor  # (B, S) as Parser numbers its choices
    children: Tensor  # (B, S, relations)


def _misgroup(written: Written) -> tuple[NDArray[np.int64], list[int]]:
    """Split a symbol, or give strokes to a close neighbour. Also names the groups spoilt."""
    groups = written.owner.copy()
    if len(groups) < 2:
        return groups, []
    steps = np.abs(np.diff(written.ink[:, POINTS // 2, 0]))
    at = min(random.choices(range(len(steps)), k=2), key=lambda n: steps[n])
    first, second = int(groups[at]), int(groups[at + 1])
    if first == second:
        second = len(written.sample.labels)
        groups[at + 1 :][groups[at + 1 :] == first] = second
    elif random.random() < 0.6:
        groups[groups == second] = first
    elif random.random() < 0.5:
        groups[at + 1] = first
    else:
        groups[at] = second
    return groups, [first, second]


def _pad(formulas: Sequence[Written], length: int) -> Batch:
    shown = [_misgroup(f) if random.random() < MISGROUPED else (f.owner, []) for f in formulas]
    most = max(
        max(len(f.sample.labels), int(g.max()) + 1)
        for f, (g, _) in zip(formulas, shown, strict=True)
    )
    count, symbols, kinds = len(formulas), most + most % 2, len(Relation)
    ink = np.zeros((count, length, POINTS, 2), np.float32)
    owner, stroke_labels = np.full((count, length), -1), np.full((count, length), IGNORED)
    member = np.zeros((count, symbols, length), np.float32)
    labels, parents = np.full((2, count, symbols), IGNORED)
    children = np.full((count, symbols, kinds), IGNORED)
    for row, (formula, (groups, spoilt)) in enumerate(zip(formulas, shown, strict=True)):
        sample, strokes = formula.sample, len(formula.ink)
        ink[row, :strokes] = in_stroke_units(formula.ink) * random.lognormvariate(0, 0.08)
        owner[row, :strokes] = formula.owner
        member[row, groups, np.arange(strokes)] = 1
        labels[row, : len(sample.labels)] = [INDEX[label] for label in sample.labels]
        stroke_labels[row, :strokes] = labels[row, formula.owner]
        children[row, : len(sample.labels)] = symbols
        for child, (parent, kind) in enumerate(zip(sample.parents, sample.relations, strict=True)):
            if parent < 0:
                parents[row, child] = symbols * kinds
            elif parent in spoilt or child in spoilt:
                children[row, parent, kind] = IGNORED
            else:
                parents[row, child], children[row, parent, kind] = parent * kinds + kind, child
        for group in spoilt:
            labels[row, group] = JUNK if member[row, group].any() else IGNORED
            parents[row, group] = children[row, group] = IGNORED
    return Batch(
        *map(torch.from_numpy, (ink, owner, stroke_labels, member, labels, parents, children))
    )


class Batcher:
    """Sorts formulas by length. What does not fill a batch waits for the next call."""

    def __init__(self) -> None:
        self._waiting: dict[int, list[Written]] = {length: [] for length in LENGTHS}

    def batches(self, formulas: Sequence[Written]) -> list[Batch]:
        for formula in formulas:
            if length := next((n for n in LENGTHS if n >= len(formula.ink)), 0):
                self._waiting[length].append(formula)
        made = []
        for length, waiting in self._waiting.items():
            count = BATCH_STROKES // max(length, 6)
            spare = len(waiting) % count
            ready = sorted(waiting[spare:], key=lambda formula: len(formula.sample.labels))
            made += [_pad(ready[at : at + count], length) for at in range(0, len(ready), count)]
            del waiting[spare:]
        random.shuffle(made)
        return made


def lone_symbols(symbols: Sequence[Written]) -> list[tuple[Tensor, Tensor, Tensor]]:
    """Batches (ink, member, labels) of symbols without context, packed many to a row."""
    rows, strokes, slots = 8, 36, 20
    waiting, made = list(symbols), []
    while len(waiting) >= rows * slots:
        ink = np.zeros((rows, strokes, POINTS, 2), np.float32)
        member = np.zeros((rows, slots, strokes), np.float32)
        labels = np.full((rows, slots), IGNORED)
        for row in range(rows):
            start = 0
            for slot in range(slots):
                if (end := start + len(waiting[-1].ink)) > strokes:
                    break
                symbol = waiting.pop()
                ink[row, start:end], member[row, slot, start:end] = in_stroke_units(symbol.ink), 1
                labels[row, slot], start = INDEX[symbol.sample.labels[0]], end
        made.append((torch.from_numpy(ink), torch.from_numpy(member), torch.from_numpy(labels)))
    return made
