"""Real formulas with other ink written in, so that their layout stays a person's."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from inkd.ink import Box, Points
from inkd.math.signs import role_of
from training.corpora import Record
from training.math.alphabet import SEATS

OPERATORS = ("+", "=", r"\times", r"\leq", r"\rightarrow")
MOST_STROKES = 20
WIDEST = 1.5
"""A letter is as tall as the one that it replaces, but at most so many times as wide as that."""


def short_ones(formulas: Sequence[Record]) -> list[Record]:
    return [one for one in formulas if "symbols" in one and len(one["strokes"]) < MOST_STROKES]


def _box(formula: Record, place: int) -> Box:
    return Box.around(formula["strokes"][index] for index in formula["symbols"][place]["strokes"])


def _replaced(formula: Record, new: Mapping[int, tuple[str, Sequence[Points], float]]) -> Record:
    """`new` has a label, ink and `scale` for some places in `symbols`; others are `borrowed`."""
    turns: list[tuple[int, int, Points]] = []
    symbols: list[Record] = []
    for place, old in enumerate(formula["symbols"]):
        if place in new:
            label, ink, scale = new[place]
            here, there = Box.around(ink).centre, _box(formula, place).centre
            turns += [(min(old["strokes"]), place, (one - here) * scale + there) for one in ink]
            symbols.append({"label": label, "strokes": [], "scale": scale})
        else:
            turns += [(index, place, formula["strokes"][index]) for index in old["strokes"]]
            symbols.append({"label": old["label"], "strokes": [], "borrowed": True})
    turns.sort(key=lambda turn: turn[0])
    for index, (_, place, _) in enumerate(turns):
        symbols[place]["strokes"].append(index)
    return {"strokes": [stroke for _, _, stroke in turns], "symbols": symbols}


def own_groups(formula: Record) -> dict[tuple[int, ...], float]:
    """The strokes of each symbol by the formula's supposed writer, and how they were scaled."""
    own = (one for one in formula["symbols"] if one["strokes"] and not one.get("borrowed"))
    return {tuple(sorted(one["strokes"])): one.get("scale", 1.0) for one in own}


def written_in(
    formulas: Sequence[Record], label: str, ink: Sequence[Points], random: np.random.Generator
) -> Record:
    """One of the formulas, with `ink` in the place of a like symbol."""
    is_operator = role_of(label) in ("binary", "relation")
    while True:
        formula = formulas[int(random.integers(len(formulas)))]
        place = int(random.integers(len(formula["symbols"])))
        old = formula["symbols"][place]["label"]
        if old in OPERATORS if is_operator else role_of(old) == "letter":
            break
    box, own = _box(formula, place), Box.around(ink)
    scale = max(box.width, box.height) / max(own.width, own.height, 1)
    return _replaced(formula, {place: (label, ink, scale)})


def in_the_hand_of(
    characters: Sequence[Record], formulas: Sequence[Record], random: np.random.Generator
) -> Iterator[Record]:
    """Formulas with one writer's letters and digits, each used once, while they last.

    A letter or digit gives way, throughout its formula, to one that reaches as high and as low.
    """

    def kind(label: str) -> tuple[object, bool]:
        return SEATS.get(label), label.isdigit()

    unused = defaultdict(list)
    for index in random.permutation(len(characters)):
        if (text := characters[index]["text"]).isalnum() and text in SEATS:
            unused[text].append(characters[index]["strokes"])
    for formula in (formulas[index] for index in random.permutation(len(formulas))):
        labels, new = [symbol["label"] for symbol in formula["symbols"]], {}
        for old, count in Counter(filter(str.isalnum, labels)).items():
            stock = [
                text
                for text, inks in unused.items()
                if kind(text) == kind(old) and len(inks) >= count
                for _ in inks
            ]
            if not stock:
                continue
            text = stock[random.integers(len(stock))]
            for place in (n for n, label in enumerate(labels) if label == old):
                ink, box = unused[text].pop(), _box(formula, place)
                own, widest = Box.around(ink), WIDEST * max(box.width, box.height)
                scale = min(box.height / (own.height or 1), widest / (own.width or 1))
                new[place] = text, ink, scale or 1.0
        if new:
            yield _replaced(formula, new)
