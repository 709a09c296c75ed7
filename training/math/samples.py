"""Labelled formulas and single symbols, read from the corpora into arrays."""

import random
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inkd.ink.geometry import Points, resample
from inkd.math.relations import Relation
from training.corpora import Record, records
from training.math.alphabet import BORROWED, INDEX, SYNONYMS

STORED_POINTS = 48
MOST_STROKES = 8  # a single symbol in more strokes than this is a doodle
MOST_BORROWED = 100
Ink: TypeAlias = NDArray[np.float32]
"""Strokes of equally many points: (strokes, points, 2)."""

_CHARACTERS = {"{": r"\{", "}": r"\}", "%": r"\%", "#": r"\#", "&": r"\&", "~": r"\sim"}
_CHARACTERS |= {"^": r"\hat", "\\": r"\setminus", "'": r"\prime"}
_LOSE_STROKES = ("gmd", "ibm", "kai")  # UNIPEN contributors


class Sample(NamedTuple):
    """A formula's symbols in writing order, and its tree. The root's parent is -1."""

    glyphs: list[Ink]
    labels: list[str]
    parents: list[int]
    relations: list[int]


def as_ink(strokes: Iterable[Points]) -> Ink:
    return np.stack([resample(stroke, STORED_POINTS) for stroke in strokes]).astype(np.float32)


def extent(ink: Ink) -> tuple[Ink, Ink]:
    """The centre and the size of the box around some ink."""
    flat = np.ascontiguousarray(ink.reshape(-1, 2).T)
    low, high = flat.min(1), flat.max(1)
    return (low + high) / 2, high - low


def _raise_primes(labels: list[str], parents: list[int], relations: list[int]) -> None:
    """CROHME has primes both as superscripts and on the baseline. Make them all the first."""
    for prime, base in enumerate(parents):
        on_baseline = base >= 0 and relations[prime] == Relation.RIGHT
        if labels[prime] == r"\prime" != labels[base] and on_baseline:
            relations[prime] = Relation.SUP
            for child, parent in enumerate(parents):
                if parent == prime and labels[child] != r"\prime":
                    parents[child] = base


def sample_of(record: Record) -> Sample | None:
    """A corpus record as a sample, or None if its tree or one of its symbols is of no use."""
    symbols = record.get("symbols", [])
    if "edges" not in record or len(record["edges"]) != len(symbols) - 1:
        return None
    order = sorted(range(len(symbols)), key=lambda n: min(symbols[n]["strokes"]))
    labels = [SYNONYMS.get(symbols[n]["label"], symbols[n]["label"]) for n in order]
    if any(label not in INDEX for label in labels):
        return None
    parents, relations = [-1] * len(order), [0] * len(order)
    for parent, child, relation in record["edges"]:
        parents[order.index(child)] = order.index(parent)
        relations[order.index(child)] = Relation[relation.upper()]
    _raise_primes(labels, parents, relations)
    ink = as_ink(record["strokes"])
    ink = (ink - ink[0, 0]) / max(float(np.ptp(ink, axis=1).max(1).mean()), 1e-6)
    glyphs = [ink[sorted(symbols[n]["strokes"])] for n in order]
    # An equals sign that has lost a stroke would teach the network to overrule a plain minus.
    if any(label == "=" and len(glyph) == 1 for label, glyph in zip(labels, glyphs, strict=True)):
        return None
    return Sample(glyphs, labels, parents, relations)


def _detexify(folder: Path) -> Iterator[tuple[str, Sequence[Points]]]:
    for record in records(folder, "symbols"):
        name = record["text"].replace("mathds", "mathbb").replace("mathscr", "mathcal")
        name = SYNONYMS.get(name, name)
        if name not in INDEX and name.startswith((r"\up", r"\Up")) and "arrow" not in name:
            name = "\\" + (name[3:] if name[1] == "u" else name[3:].capitalize())
        yield name if name in INDEX else name.replace(r"\text", "\\"), record["strokes"]


def _omniglot(folder: Path) -> Iterator[tuple[str, Sequence[Points]]]:
    for record in records(folder, "greek"):
        name = unicodedata.name(record["text"]).split()[-1].lower().replace("lamda", "lambda")
        yield "\\" + name, record["strokes"]


def unipen(folder: Path, name: str) -> Iterator[Record]:
    """Characters by writer, without those that have probably lost a stroke."""
    found = sorted(records(folder, name), key=lambda record: str(record["writer"]))
    counts = defaultdict(list)
    for record in found:
        if not str(record["writer"]).startswith(_LOSE_STROKES):
            counts[record["text"]].append(len(record["strokes"]))
    usual = {text: np.median(strokes) for text, strokes in counts.items()}
    for record in found:
        doubted = str(record["writer"]).startswith(_LOSE_STROKES)
        if not (doubted and len(record["strokes"]) < usual.get(record["text"], 1)):
            yield record | {"text": _CHARACTERS.get(record["text"], record["text"])}


class Glyphs:
    """Real examples of each symbol, centred and with a longer side of 1, shelved by corpus."""

    def __init__(self) -> None:
        self.shelves: dict[str, list[list[Ink]]] = {}

    @classmethod
    def gather(cls, folder: Path | None, formulas: Iterable[Sample]) -> "Glyphs":
        glyphs = cls()
        glyphs.shelve(pair for f in formulas for pair in zip(f.labels, f.glyphs, strict=True))
        if folder is None:
            return glyphs
        characters = ((r["text"], r["strokes"]) for r in unipen(folder, "chars-train"))
        for corpus in (characters, _detexify(folder), _omniglot(folder)):
            glyphs.shelve((label, as_ink(ink)) for label, ink in corpus if label in INDEX and ink)
        for label, lender in BORROWED.items():
            glyphs.shelves[label].append(glyphs.shelves[lender][0][:MOST_BORROWED])
        dots = [dot / 8 for dot in glyphs.shelves["."][0] if len(dot) == 1]
        pairs = pairwise(dots)
        glyphs.shelve(
            (r"\ddot", np.concatenate([a, b + np.array([1, 0], np.float32)])) for a, b in pairs
        )
        return glyphs

    @staticmethod
    def centred(ink: Ink) -> Ink:
        centre, size = extent(ink)
        return np.asarray((ink - centre) / max(size.max(), 1e-6), np.float32)

    def shelve(self, corpus: Iterable[tuple[str, Ink]]) -> None:
        shelf = defaultdict(list)
        for label, ink in corpus:
            if len(ink) <= MOST_STROKES and ((glyph := self.centred(ink)).any() or label == "."):
                shelf[label].append(glyph)
        for label, inks in shelf.items():
            self.shelves.setdefault(label, []).append(inks)

    def pick(self, label: str, hand: dict[str, tuple[list[Ink], int]]) -> Ink:
        """An example. `hand` remembers earlier picks, so that repeats come from one writer."""
        if label not in hand:
            shelves = self.shelves[label]
            shelf = random.choices(shelves, [len(shelf) ** 0.5 for shelf in shelves])[0]
            hand[label] = shelf, random.randrange(len(shelf))
        shelf, place = hand[label]
        return shelf[(place + random.randrange(3)) % len(shelf)]
