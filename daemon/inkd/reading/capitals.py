"""Settle whether a line begins with a capital by how the line before it ends."""

import re
from collections.abc import Sequence
from dataclasses import replace

from inkd.reading.readers import Readers
from inkd.reading.runs import ReadLine, Run
from inkd.text.lexicon import Case, Lexicon
from inkd.tokens import Alternative, Token

AFTER_SENTENCE, MID_SENTENCE = 8.0, 0.15
"""What the odds of a capital are multiplied by. The reader sees one line, and expects either."""
LINKING_WORD = 2e-3
"""With this share of running text, a word such as "the" or "of" hardly ends a sentence."""
_SENTENCE_END = re.compile(r"[^.]{2,}[.?!]['\")]?")


def with_capitals(lines: Sequence[ReadLine], readers: Readers) -> list[ReadLine]:
    """`lines` follow one another on the page."""
    settled = list(lines[:1])
    for line in lines[1:]:
        before, words = _words(settled[-1].runs[-1:]), _words(line.runs[:1])
        if before and words and not line.marker:
            first, *others = words
            first = _weighed(first, _odds(before[-1].text, first.text, readers.lexicon))
            run = replace(line.runs[0], tokens=(first, *others))
            line = replace(line, runs=(run, *line.runs[1:]))
        settled.append(line)
    return settled


def _words(runs: Sequence[Run]) -> list[Token]:
    return [token for run in runs if run.kind == "text" for token in run.tokens]


def _odds(last: str, first: str, lexicon: Lexicon) -> float:
    if _SENTENCE_END.fullmatch(last):
        return AFTER_SENTENCE
    no_name = lexicon.case_of(first.lower().rstrip(".,:;?!")) == Case.SMALL
    return MID_SENTENCE if no_name and lexicon.frequency(last) > LINKING_WORD else 1.0


def _weighed(token: Token, odds: float) -> Token:
    """Only the two spellings of one word trade their chances."""
    twin = token.text[:1].swapcase() + token.text[1:]
    chances = {other.text: other.confidence for other in token.alternatives}
    chances[token.text] = token.confidence
    if odds == 1 or twin == token.text or not chances.get(twin):
        return token
    capital, small = sorted((token.text, twin), key=lambda text: text[0].islower())
    both, favoured = chances[capital] + chances[small], odds * chances[capital]
    chances[capital] = both * favoured / (favoured + chances[small])
    chances[small] = both - chances[capital]
    best = max(token.text, twin, key=chances.__getitem__)
    confidence = chances.pop(best)
    others = sorted(chances.items(), key=lambda other: -other[1])
    return Token(best, token.strokes, confidence, tuple(Alternative(*other) for other in others))
