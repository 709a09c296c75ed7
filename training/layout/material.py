"""Words, glyphs and formulas from the training corpora, brought to one size."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from string import ascii_letters, digits

import numpy as np

from inkd.ink import Box, Points
from inkd.layout.baseline import fit_ruling
from inkd.layout.features import even_paths
from inkd.layout.roles import Role
from training.corpora import Record, records
from training.layout.pieces import NO_SYMBOL, Piece

GREEK = r"\alpha \beta \gamma \delta \epsilon \theta \lambda \mu \pi \rho \sigma \phi \omega \ell"
CAPITALS = (
    r"\Delta \Omega \Gamma \partial \nabla \infty \emptyset \forall \exists "
    r"\mathds{N} \mathds{Z} \mathds{R} \mathds{C} \mathds{Q}"
)
RELATIONS = (
    r"< > \leq \geq \neq \in \notin \subset \subseteq \equiv \approx \sim \rightarrow "
    r"\Rightarrow \Leftrightarrow \mapsto"
)
OPERATORS = r"+ - \times \pm \cap \cup \wedge \vee \div"
OTHERS = r"""= ( ) [ ] \{ \} | / , . : ; ! ? ' " & % * ^ \sum \int \sqrt \sin \cos \log \lim \tan"""
SYMBOLS = [*ascii_letters, *digits, *f"{GREEK} {CAPITALS} {RELATIONS} {OPERATORS} {OTHERS}".split()]
NUMBER_OF = {symbol: number for number, symbol in enumerate(SYMBOLS)}
SPELLINGS = {r"\lt": "<", r"\gt": ">", "{": r"\{", "}": r"\}", "COMMA": ",", r"\prime": "'"}
SPELLINGS |= {rf"\mathbb{{{letter}}}": rf"\mathds{{{letter}}}" for letter in "NZRCQ"}
PROSE = re.compile(r"""[\w .,;:!?'"()$%&/-]*[A-Za-z]{2}[\w .,;:!?'"()$%&/-]*|[aAI]|\d{3,5}""")
DIGIT_HEIGHT = 1.5
SHORT_LETTERS = "acemnorsuvwxz"


@dataclass(frozen=True)
class Formula:
    ink: Piece
    symbols: list[tuple[str, list[int]]]


@dataclass(frozen=True)
class Material:
    words: list[list[tuple[str, Piece]]]
    """Words and phrases, by writer."""
    alphabets: list[dict[str, list[Piece]]]
    """Glyphs of height 1 at most, by writer."""
    glyphs: dict[str, list[Piece]]
    formulas: list[Formula]
    doodles: list[Piece]
    """Pictorial symbols, which are real pen movements that are not writing."""


def load_material(folder: Path) -> Material:
    alphabets: dict[str, dict[str, list[Piece]]] = defaultdict(lambda: defaultdict(list))
    glyphs: dict[str, list[Piece]] = defaultdict(list)

    def keep(label: str, paths: Points, writer: str | None, most: int) -> None:
        if label in NUMBER_OF and len(paths) <= 4:
            kept = alphabets[writer][label] if writer else glyphs[label]
            if len(kept) < most:
                kept.append(glyph := _glyph(paths, NUMBER_OF[label]))
                glyphs[label] += [glyph] if writer else []

    for record in records(folder, "chars-train", every=2):
        if record["strokes"] and not record["writer"].startswith(("gmd", "ibm", "kai")):
            keep(_spelled(record["text"]), _paths(record), record["writer"], 2)
    formulas = []
    for record in records(folder, "math-train"):
        if formula := _formula(record):
            formulas.append(formula)
            for label, strokes in formula.symbols:
                keep(label, formula.ink.paths[strokes], f"math {record['writer']}", 2)
    doodles = []
    for record in records(folder, "symbols"):
        label = _spelled(record["text"])
        if record["strokes"] and label in NUMBER_OF:
            keep(label, _paths(record), None, 300)
        elif record["strokes"] and record["package"] in ("marvosym", "wasysym", "skull"):
            doodles.append(_glyph(_paths(record), NO_SYMBOL).as_role(Role.DRAWING))
    complete = [dict(alphabet) for alphabet in alphabets.values() if len(alphabet) >= 24]
    return Material(_words(folder), complete, dict(glyphs), formulas, doodles)


def _spelled(label: str) -> str:
    return SPELLINGS.get(label, label)


def _paths(record: Record) -> Points:
    return even_paths(record["strokes"])


def _glyph(paths: Points, symbol: int) -> Piece:
    low, high = paths.min(axis=(0, 1)), paths.max(axis=(0, 1))
    return Piece.of(_stored((paths - low) / ((high - low).max() or 1.0)), Role.MATH, symbol)


def _stored(paths: Points) -> Points:
    return paths.astype(np.float32)  # half the memory


def _words(folder: Path) -> list[list[tuple[str, Piece]]]:
    written = defaultdict(list)
    for at, record in enumerate(records(folder, "text-train")):
        text, strokes = record["text"], record["strokes"]
        wanted = at % 4 == 0 or len(text) <= 3 or (" " in text and at % 2 == 0)
        if not (wanted and strokes and PROSE.fullmatch(text) and len(strokes) <= 3 * len(text)):
            continue
        ruling, box = fit_ruling(strokes), Box.around(strokes)
        paths = _paths(record) - (box.left, ruling.baseline)
        paths[..., 1] -= ruling.slope * paths[..., 0]
        if np.ptp(paths[..., 1]) < 6 * ruling.x_height and not _wraps(paths):
            written[record["writer"]].append((text, paths, ruling.x_height))
    writers = []
    for samples in written.values():
        usual = float(np.median([size for _, _, size in samples]))
        words = []
        for text, paths, size in samples:
            unit = usual if 0.55 < size / usual < 2 else size
            unit = min(unit, size / 1.4) if text.isupper() else unit
            words.append((text, Piece.of(_stored(paths / unit), Role.TEXT)))
        writers += [words] if len(words) >= 12 else []
    return writers


def _wraps(paths: Points) -> bool:
    """Whether the pen goes back and down to begin another line."""
    tops, bottoms = paths[..., 1].min(axis=1), paths[..., 1].max(axis=1)
    tall = np.quantile(bottoms - tops, 0.75)
    large = paths[bottoms - tops > 0.4 * tall].mean(axis=1)
    back, down = -np.diff(large[:, 0]), np.diff(large[:, 1])
    return bool(((back > 0.5 * tall) & (down > 0.9 * tall)).any())


def _formula(record: Record) -> Formula | None:
    """Sized by its digits and letters, and set on the baseline of its first row."""
    if not record.get("edges") or not record["strokes"]:
        return None
    paths = _paths(record)
    symbols = [(_spelled(one["label"]), one["strokes"]) for one in record["symbols"]]
    heights = [
        np.ptp(paths[strokes, :, 1]) / (1 if label in SHORT_LETTERS else DIGIT_HEIGHT)
        for label, strokes in symbols
        if strokes and label.isalnum()
    ]
    if not heights or not all(strokes for _, strokes in symbols) or not max(heights):
        return None
    unit = np.quantile(heights, 0.7)
    following = {parent: child for parent, child, way in record["edges"] if way == "Right"}
    row = list(set(range(len(symbols))) - {child for _, child, _ in record["edges"]})[:1]
    while row and row[-1] in following and len(row) < len(symbols):
        row.append(following[row[-1]])
    axis = np.median([paths[symbols[at][1], :, 1].mean() for at in row or [0]])
    ink = Piece.of(_stored((paths - (paths[..., 0].min(), axis)) / unit - (0, 0.6)), Role.MATH)
    for label, strokes in symbols:
        ink.labels[strokes, 1] = NUMBER_OF.get(label, NO_SYMBOL)
    return Formula(ink, symbols)
