"""The papers' formula readers, which need no neural network."""

from inkd.math.classic.reader import READERS, ClassicReader, load_reader

__all__ = ["READERS", "ClassicReader", "load_reader"]
