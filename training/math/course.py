"""What the network is shown, and in what mixture."""

import random

from torch import Tensor

from training.math.batches import Batch, Batcher, lone_symbols
from training.math.compose import Composer
from training.math.distort import distort
from training.math.library import Library
from training.math.refill import Refiller
from training.math.samples import Glyphs, Sample

SYNTHETIC = 0.55  # the share of the formulas
CALM_FROM, CALM = 0.88, 0.8  # late in training, ink is distorted less
REFILLED = (0, 0, 0.4, 0.9)  # the share of a real formula's symbols that is replaced
CHUNKS, CHUNK = 30, 100


class Course:
    def __init__(self, real: list[Sample], glyphs: Glyphs, library: Library | None) -> None:
        self._real, self._glyphs, self._library = real, glyphs, library
        self._refiller = Refiller(glyphs, library.frequency if library else {})
        self._batcher = Batcher()
        self._formulas: list[Batch] = []
        self._symbols: list[tuple[Tensor, Tensor, Tensor]] = []

    def formulas(self, done: float) -> Batch:
        """The next batch, when the share `done` of the training is over."""
        strength = 1.0 if done < CALM_FROM else CALM
        while not self._formulas:
            written = []
            for _ in range(CHUNKS):
                written += distort([self._draw() for _ in range(CHUNK)], strength)
            self._formulas = self._batcher.batches(written)
        return self._formulas.pop()

    def symbols(self) -> tuple[Tensor, Tensor, Tensor]:
        """The next batch of symbols without context."""
        if not self._symbols:
            shelves = self._glyphs.shelves
            weights = [sum(map(len, shelf)) ** 0.5 for shelf in shelves.values()]
            labels = random.choices(list(shelves), weights, k=1700)
            lone = [Sample([self._glyphs.pick(label, {})], [label], [-1], [0]) for label in labels]
            self._symbols = lone_symbols(distort(lone, 1))
        return self._symbols.pop()

    def _draw(self) -> Sample:
        if self._library and random.random() < SYNTHETIC:
            return Composer(self._glyphs).write(self._library.draw())
        sample, share = random.choice(self._real), random.choice(REFILLED)
        return self._refiller.refill(sample, share) if share else sample
