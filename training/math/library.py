"""Choose formulas to synthesise: from a text corpus, or made up where it has too few."""

import lzma
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from training.math.alphabet import CURSIVE_NAMES
from training.math.source import Row, UnwritableError, fenced, labels_in, parse

LONGEST, LONGEST_MATRIX = 40, 50  # symbols
USUAL_LENGTH = 16  # longer formulas are drawn less often, since they cost more than they teach
# Shares of the draws; the rest are formulas as they come.
RARE, CURSIVE, MATRIX, MADE_UP_MATRIX, SUMS, LINES = 0.25, 0.025, 0.04, 0.07, 0.03, 0.02


def sources(folder: Path) -> Iterator[tuple[str, Row]]:
    """Each formula of the corpus that can be written, with its source."""
    with lzma.open(folder / "formulas.txt.xz", "rt", encoding="utf-8") as lines:
        for line in lines:
            try:
                yield line.strip(), parse(line)
            except (UnwritableError, RecursionError):
                continue


def made_up_matrix() -> Row:
    rows, columns = random.choice([2, 2, 3, 3, 4]), random.choice([1, 2, 2, 3, 3, 4])
    rows = 1 if columns > 1 and random.random() < 0.08 else rows
    letter = random.choice("abcmxy")

    def entry(style: int, row: int, column: int) -> str:
        sign = "-" if random.random() < 0.2 else ""
        return [
            f"{sign}{random.randrange(10)}",
            f"{sign}{random.randrange(random.choice([3, 10, 100]))}",
            random.choice("01"),
            sign + random.choice("abcdefghkmnpqrstuvwxyz"),
            f"{letter}_{{{row + 1}{column + 1 if columns > 1 else ''}}}",
            random.choice(["0", "1", r"\frac12", "x^2", r"1-\lambda", "2a", r"\sqrt2", "a+b", "i"]),
        ][style]

    styles = random.choices(range(6), [3, 3, 2, 2, 1, 1], k=2)
    grid = [
        [parse(entry(styles[random.random() < 0.2], row, column)) for column in range(columns)]
        for row in range(rows)
    ]
    lead = parse(random.choice("ABMPRvx") + "=") if random.random() < 0.4 else []
    return lead + fenced(grid, random.choice(["pmatrix", "bmatrix"] * 2 + ["vmatrix"]))


def made_up_arithmetic() -> Row:
    def number() -> str:
        whole = str(random.randrange(10 ** random.randint(1, 5)))
        if random.random() < 0.1:
            return f"{random.randrange(10**7):,}"
        return whole if random.random() < 0.6 else f"{whole[:2]}.{random.randrange(10**5)}"

    signs = random.choices(["+", "-", r"\times ", r"\div ", r"\cdot ", "/"], k=random.randrange(3))
    return parse("".join(number() + sign for sign in [*signs, "="]) + number())


class Library:
    """Keeps sources, not trees, which would take gigabytes."""

    def __init__(self, folder: Path) -> None:
        self.frequency: Counter[str] = Counter()
        self._plain: list[str] = []
        self._matrices: list[str] = []
        self._equations: list[str] = []
        self._holding: dict[str, list[str]] = defaultdict(list)
        for source, row in sources(folder):
            labels = list(labels_in(row))
            self.frequency.update(set(labels))
            if r"\begin" in source or "choose" in source or "binom" in source:
                self._matrices += [source] * (len(labels) <= LONGEST_MATRIX)
            elif len(labels) <= LONGEST and random.random() < (USUAL_LENGTH / len(labels)) ** 2:
                self._plain.append(source)
                for label in {*labels, *(atom.accent + "^" for atom in row)}:
                    self._holding[label].append(source)
                if len(labels) < USUAL_LENGTH and any(atom.label == "=" for atom in row[1:-1]):
                    self._equations.append(source)
        self._named = [s for s in self._plain if any(name in s for name in CURSIVE_NAMES)]
        self._shelves = list(self._holding.values())
        self._weights = [min(len(shelf), 400) ** 0.5 for shelf in self._shelves]

    def draw(self) -> list[Row]:
        """A formula, as its lines."""
        luck = random.random()
        if (luck := luck - CURSIVE) < 0:
            return [parse(random.choice(self._named), cursive=True)]
        if (luck := luck - RARE) < 0:
            return [parse(random.choice(random.choices(self._shelves, self._weights)[0]))]
        if (luck := luck - MATRIX) < 0:
            return [parse(random.choice(self._matrices))]
        if (luck := luck - MADE_UP_MATRIX) < 0:
            return [made_up_matrix()]
        if (luck := luck - SUMS) < 0:
            return [made_up_arithmetic()]
        return self.derivation() if luck < LINES else [parse(random.choice(self._plain))]

    def derivation(self) -> list[Row]:
        lines = [parse(s) for s in random.choices(self._equations, k=random.choice([2, 2, 3, 4]))]
        if random.random() < 0.6:
            for line in lines[1:]:
                del line[: [atom.label for atom in line].index("=")]
        return lines
