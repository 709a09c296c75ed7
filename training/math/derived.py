"""More examples of scarce symbols, put together from common ones."""

import random
from collections.abc import Iterator

import numpy as np

from training.math.samples import Glyphs, Ink, extent

EXAMPLES = 150

# Each part is a symbol and the box that it fills: left, top, right, bottom. A box that runs
# backwards mirrors it.
_WHOLE, _UPSIDE_DOWN, _MIRRORED = (0, 0, 8, 10), (0, 10, 8, 0), (8, 0, 0, 10)
_RECIPES: dict[str, list[tuple[str, tuple[float, float, float, float]]]] = {
    r"\partial": [("6", (7, 0, 0, 10))],
    r"\Gamma": [("L", _UPSIDE_DOWN)],
    r"\nabla": [(r"\Delta", _UPSIDE_DOWN)],
    r"\forall": [("V", _WHOLE), ("-", (1, 4, 7, 4.5))],
    r"\exists": [("E", _MIRRORED)],
    r"\Sigma": [(r"\sum", _WHOLE)],
    r"\Pi": [("|", (2, 0, 2.5, 10)), ("|", (6, 0, 6.5, 10)), ("-", (0, 0, 9, 0.6))],
    r"\Theta": [("O", _WHOLE), ("-", (2, 5, 6, 5.4))],
    r"\Phi": [("I", (2, 0, 6, 10)), ("o", (0, 3, 8, 7))],
    r"\hbar": [("h", (0, 0, 6, 10)), ("-", (-1.5, 2, 4, 3))],
    r"\emptyset": [("0", (1, 1, 7, 9)), ("/", _WHOLE)],
    r"\perp": [("T", _UPSIDE_DOWN)],
    r"\mp": [(r"\pm", _UPSIDE_DOWN)],
    r"\langle": [("<", (0, 0, 3.5, 10))],
    r"\rangle": [(">", (0, 0, 3.5, 10))],
    r"\|": [("|", (0, 0, 0.6, 10)), ("|", (2, 0, 2.6, 10))],
    r"\ll": [("<", (0, 0, 7, 8)), ("<", (5, 0, 12, 8))],
    r"\gg": [(">", (0, 0, 7, 8)), (">", (5, 0, 12, 8))],
    r"\in": [("c", (0, 0, 9, 9)), ("-", (0, 4.3, 8, 4.8))],
    r"\subset": [("c", (0, 0, 12, 7))],
    r"\subseteq": [("c", (0, 0, 10, 7)), ("-", (0, 9, 10, 9.6))],
    r"\approx": [(r"\sim", (0, 0, 10, 3)), (r"\sim", (0, 4, 10, 7))],
    r"\simeq": [(r"\sim", (0, 0, 10, 3)), ("-", (0, 5.5, 10, 6))],
    r"\cong": [(r"\sim", (0, 0, 10, 3)), ("=", (0, 5, 10, 9))],
    r"\equiv": [("=", (0, 0, 10, 4.5)), ("-", (0, 7.5, 10, 8.2))],
    r"\oplus": [("o", (0, 0, 10, 10)), ("+", (1, 1, 9, 9))],
    r"\otimes": [("o", (0, 0, 10, 10)), (r"\times", (2, 2, 8, 8))],
    r"\iint": [(r"\int", (0, 0, 4, 12)), (r"\int", (3, 0, 7, 12))],
    r"\oint": [(r"\int", (0, 0, 5, 12)), ("o", (0.5, 4, 4.5, 8))],
    r"\leftarrow": [(r"\rightarrow", (14, 0, 0, 6))],
    r"\mapsto": [("|", (0, 0, 0.5, 6)), (r"\rightarrow", (0.3, 0, 14, 6))],
    r"\Rightarrow": [("=", (0, 2.5, 10, 6.5)), (">", (8, 0, 14, 9))],
    r"\Leftrightarrow": [("<", (0, 0, 5, 9)), ("=", (4, 2.5, 13, 6.5)), (">", (12, 0, 17, 9))],
    r"\mathbb{R}": [("|", (0, 0, 0.5, 10)), ("R", (1.8, 0, 9, 10))],
    r"\mathbb{N}": [("|", (0, 0, 0.5, 10)), ("N", (1.8, 0, 9, 10))],
    r"\mathbb{E}": [("|", (0, 0, 0.5, 10)), ("E", (1.6, 0, 8, 10))],
    r"\mathbb{P}": [("|", (0, 0, 0.5, 10)), ("P", (1.8, 0, 8, 10))],
    r"\mathbb{C}": [("C", _WHOLE), ("|", (2.6, 1, 3.1, 9.5))],
    r"\mathbb{Q}": [("Q", (0, 0, 9, 10)), ("|", (2.4, 1, 2.9, 8))],
}


def derived(glyphs: Glyphs) -> Iterator[tuple[str, Ink]]:
    def placed(label: str, box: tuple[float, ...]) -> Ink:
        glyph, corners = glyphs.pick(label, {}), np.reshape(box, (2, 2))
        scale = (corners[1] - corners[0]) * np.random.normal(1, 0.1, 2) / (extent(glyph)[1] + 0.02)
        return np.asarray(glyph * scale + corners.mean(axis=0), np.float32)

    for label, parts in _RECIPES.items():
        for _ in range(EXAMPLES):
            order = parts[::-1] if random.random() < 0.25 else parts
            yield label, np.concatenate([placed(*part) for part in order])
