"""Train the papers' formula readers: python -m training.classic --data FOLDER"""

import argparse
from collections.abc import Iterable
from pathlib import Path

from inkd.math.classic.statistics import SHIPPED, Habits
from inkd.symbols.arrays import Arrays, save_arrays
from training.classic.formulas import truth_of
from training.classic.habits import count_habits
from training.classic.odds import fit_joins, fit_links
from training.corpora import Record, records


def train(corpus: Iterable[Record]) -> Arrays:
    formulas = [truth for truth in map(truth_of, corpus) if truth]
    habits = count_habits(formulas)
    return habits | fit_joins(formulas) | fit_links(formulas, Habits(habits))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora's folder")
    parser.add_argument("--set", default="math-train", help="formulas with symbols and edges")
    parser.add_argument("--out", type=Path, default=SHIPPED, help="by default the shipped file")
    args = parser.parse_args()
    save_arrays(args.out, train(records(args.data, args.set)))
    print(f"{args.out}: {args.out.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
