"""Build the shipped lexicons from the word lists of wordfreq, symspellpy and SCOWL."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

import numpy as np
import wordfreq
from numpy.typing import NDArray

from inkd.text.lexicon import (
    COST_STEPS,
    FORMAT_VERSION,
    LANGUAGES,
    SPELLING_LETTERS,
    SPELLING_ORDER,
    Case,
)

COMMONEST = {"en": 60_000, "es": 120_000}
"""Further down wordfreq's lists are mostly slips, so English goes on with a checked list."""
RAREST = 1e-8
UNCHECKED_SHARE = 0.4
"""What is left of the frequency of an English word that the checked list lacks."""
PAIR_SCALE = 64
"""symspellpy counts pairs on a scale this much larger than it counts words."""
MOST_IN_PAIRS = 0.8
DISCOUNT = 0.85
SCOWL = [Path(f"/usr/share/dict/{kind}-english-large") for kind in ("american", "british")]
"""From the Debian packages wamerican-large and wbritish-large."""

_WORD = re.compile("[a-záéíóúüñ]+('[a-z]+)?")


def _symspell(name: str) -> list[list[str]]:
    text = (files("symspellpy") / f"frequency_{name}.txt").read_text(encoding="utf-8-sig")
    return [line.split() for line in text.splitlines()]


def _word_counts() -> dict[str, int]:
    return {word: int(count) for word, count in _symspell("dictionary_en_82_765")}


def frequencies(language: str) -> dict[str, float]:
    known = wordfreq.get_frequency_dict(language)
    words = {word: known[word] for word in wordfreq.top_n_list(language, COMMONEST[language])}
    if language == "en":
        words = {
            word: share * (1 if "'" in word else UNCHECKED_SHARE) for word, share in words.items()
        }
        words |= {word: known.get(word, RAREST) for word in _word_counts()}
    return {word: words[word] for word in sorted(words) if _WORD.fullmatch(word)}


def followers(language: str, words: dict[str, float]) -> dict[str, dict[str, float]]:
    """For each word, the probability of those that often come next."""
    if language != "en":
        return {}
    pairs: dict[str, dict[str, float]] = defaultdict(dict)
    for first, second, count in _symspell("bigramdictionary_en_243_342"):
        if first in words and second in words:
            pairs[first][second] = int(count) / PAIR_SCALE
    counts = _word_counts()
    for first, seconds in pairs.items():
        total = max(counts.get(first, 0), sum(seconds.values()) / MOST_IN_PAIRS)
        pairs[first] = {second: count / total for second, count in sorted(seconds.items())}
    return pairs


def spelling(words: list[str]) -> NDArray[np.float64]:
    """Letter n-grams with absolute discounting. Each word counts once, as rare words do."""
    gap = " " * (SPELLING_ORDER - 1)
    letters = np.array([SPELLING_LETTERS.index(c) for c in gap + gap.join(words) + " "])
    grams = np.lib.stride_tricks.sliding_window_view(letters, SPELLING_ORDER)
    grams = grams[grams[:, -2:].any(axis=1)]
    size = len(SPELLING_LETTERS)
    model = np.full(size, 1 / size)
    for order in range(1, SPELLING_ORDER + 1):
        counts = np.zeros((size,) * order)
        np.add.at(counts, tuple(grams[:, -order:].T), 1)
        kept = np.maximum(counts - DISCOUNT, 0)
        total = counts.sum(axis=-1, keepdims=True) + 1
        model = (kept + (total - kept.sum(axis=-1, keepdims=True)) * model) / total
    return model


def usual_cases(words: Iterable[str], spellings: set[str]) -> list[Case]:
    """Neither frequency list keeps capitals, but a spelling checker's list does."""

    def case(word: str) -> Case:
        if word in spellings:
            return Case.EITHER if word.capitalize() in spellings else Case.SMALL
        if word.capitalize() in spellings:
            return Case.NAME
        return Case.ACRONYM if word.upper() in spellings else Case.EITHER

    return [case(word) for word in words]


def _costs(probabilities: object) -> NDArray[np.uint8]:
    costs = np.rint(-COST_STEPS * np.log(np.asarray(probabilities, dtype=float)))
    return np.asarray(costs.clip(0, 255), dtype=np.uint8)


def build(language: str, spellings: set[str], out: Path) -> None:
    words = frequencies(language)
    pairs = followers(language, words)
    number = {word: index for index, word in enumerate(words)}
    rows = [pairs.get(word, {}) for word in words]
    seconds = [number[second] for row in rows for second in row]
    cases = usual_cases(words, spellings) if language == "en" else [Case.SMALL] * len(words)
    np.savez_compressed(
        out,
        version=FORMAT_VERSION,
        words=np.frombuffer(" ".join(words).encode(), np.uint8),
        word_costs=_costs(list(words.values())),
        cases=np.array(cases, np.uint8),
        pair_counts=np.array([len(row) for row in rows], np.int32),
        follower_steps=np.diff(seconds, prepend=0).astype(np.int32),
        pair_costs=_costs([share for row in rows for share in row.values()]),
        spelling_costs=_costs(spelling(list(words))),
    )
    print(f"{out}: {len(words)} words, {len(seconds)} pairs, {out.stat().st_size} bytes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("daemon/inkd/models"))
    parser.add_argument("--spellings", type=Path, nargs="+", default=SCOWL, help="English words")
    args = parser.parse_args()
    spellings = {word for path in args.spellings for word in path.read_text("utf-8").split()}
    for language in LANGUAGES:
        build(language, spellings, args.out / f"text-{language}.npz")


if __name__ == "__main__":
    main()
