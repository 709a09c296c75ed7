"""Train the spotter of proofreading marks: python -m training.marks.train NETWORK --data DIR

The close look learns from what the installed glance does not dismiss, so it goes second.
"""

import argparse
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from random import Random

import numpy as np

from inkd import models
from inkd.marks import networks
from inkd.marks.features import features
from inkd.marks.picture import picture
from inkd.marks.shape import Shape
from training.marks import close_look, glance
from training.marks.examples import Example, marked, unmarked
from training.marks.material import Material

DISMISSED, DISMISSED_SHARE = 0.9999, 0.05
"""Of the writing that the glance is so sure of, the close look sees only this share."""


def train_glance(examples: Iterable[Example], epochs: int, out: Path) -> None:
    rows = [(features(paper, ink), shape) for paper, ink, shape in examples]
    inputs, labels = map(np.array, zip(*rows, strict=True))
    np.savez_compressed(out, **glance.fit(inputs, labels, epochs))


def train_close_look(examples: Iterable[Example], epochs: int, out: Path) -> None:
    random, rows = Random(0), []
    for paper, ink, shape in examples:
        measured = features(paper, ink)
        writing = networks.shares_of(networks.glance(measured))[Shape.WRITING]
        if shape != Shape.WRITING or writing < DISMISSED or random.random() < DISMISSED_SHARE:
            rows.append((measured, picture(paper, ink), shape))
    inputs, pictures, labels = map(np.array, zip(*rows, strict=True))
    close_look.export(close_look.fit(inputs, pictures, labels, epochs), out)


# How each is trained, its file, and the usual numbers of sheets and epochs.
NETWORKS = {
    "glance": (train_glance, networks.GLANCE, 4000, 40),
    "close-look": (train_close_look, networks.CLOSE_LOOK, 13_000, 22),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=NETWORKS)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the corpora")
    parser.add_argument("--sheets", type=int)
    parser.add_argument("--epochs", type=int)
    parser.add_argument("--out", type=Path, help="by default, in the place of the shipped file")
    options = parser.parse_args()
    train, name, sheets, epochs = NETWORKS[options.network]
    material = Material.load(options.data, "train")
    examples = chain(
        unmarked(material, Random(1)), marked(material, Random(2), options.sheets or sheets)
    )
    train(examples, options.epochs or epochs, options.out or models.path(name))


if __name__ == "__main__":
    main()
