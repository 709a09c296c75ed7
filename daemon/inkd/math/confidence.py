"""Turn the scores of rival readings into chances of being right."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from inkd.math.search import Reading
from inkd.tokens import Alternative, Token

MOST_ALTERNATIVES = 4
TEMPERATURE = 1.3
# Logistic fits, as (offset, weight of the search's log-odds, weight of the network's own). The
# search compares only what it tried; the network also knows when the ink is like nothing at all.
TOKEN_FIT = (0.97, 0.28, 0.48)
FORMULA_FIT = (0.49, 0.18, 0.41)
_SUREST = 0.9999
_UNLISTED = 0.02  # part of any doubt goes to labels that are not listed

Evidence = tuple[float, float]


def evidence(readings: Sequence[Reading]) -> tuple[Evidence, list[Evidence], list[Counter[str]]]:
    """Log-odds for the best reading and for each of its symbols, and each symbol's votes."""
    best = readings[0]
    weights = [math.exp((reading.score - best.score) / TEMPERATURE) for reading in readings]
    total = sum(weights)
    votes: dict[tuple[int, ...], Counter[str]] = defaultdict(Counter)
    for weight, reading in zip(weights, readings, strict=True):
        for group, text in zip(reading.groups, reading.texts, strict=True):
            votes[group][text] += weight / total  # type: ignore[assignment]
    own = [
        next(option.confidence for option in options if option.text == text)
        for text, options in zip(best.texts, best.options, strict=True)
    ]
    symbols = [
        (_log_odds(votes[group][text]), _log_odds(chance))
        for group, text, chance in zip(best.groups, best.texts, own, strict=True)
    ]
    whole = _log_odds(1 / total), _log_odds(min(own) * math.exp(best.layout))
    return whole, symbols, [votes[group] for group in best.groups]


def rated(readings: Sequence[Reading]) -> tuple[list[Token], float]:
    """The best reading's tokens, and the chance that all of it is right."""
    best, (whole, symbols, votes), tokens = readings[0], evidence(readings), []
    for n, text in enumerate(best.texts):
        confidence = _chance(TOKEN_FIT, symbols[n])
        rivals = {o.text: o.confidence + 3 * votes[n][o.text] for o in best.options[n]}
        del rivals[text]
        share = (1 - confidence) / (sum(rivals.values()) + _UNLISTED)
        ranked = sorted(rivals, key=lambda rival: -rivals[rival])[:MOST_ALTERNATIVES]
        others = (Alternative(r, min(rivals[r] * share, confidence)) for r in ranked)
        tokens.append(Token(text, best.groups[n], confidence, tuple(others)))
    return tokens, min(_chance(FORMULA_FIT, whole), *(token.confidence for token in tokens))


def _log_odds(chance: float) -> float:
    chance = min(max(chance, 1e-9), _SUREST)
    return math.log(chance / (1 - chance))


def _chance(fit: tuple[float, float, float], odds: Evidence) -> float:
    return 1 / (1 + math.exp(-fit[0] - fit[1] * odds[0] - fit[2] * odds[1]))
