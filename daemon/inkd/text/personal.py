"""The personal model's vote inside a line of prose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkd.ink.geometry import Points
from inkd.symbols.gaps import Gaps
from inkd.symbols.personal import PersonalModel
from inkd.text.alphabet import BLANK, CLASS_OF, SPACE
from inkd.text.features import STEPS_PER_FRAME
from inkd.text.network import Frames
from inkd.text.placement import lifts
from inkd.text.search import greedy
from inkd.text.symbolwise import as_characters, network_characters
from inkd.tokens import Alternative

OWN_SAY = 0.9
"""The network keeps the rest, so that the lexicon can still overrule a lesson."""
LOOK_ALIKES = (
    "cC",
    "oO0",
    "sS",
    "uU",
    "vV",
    "wW",
    "xX",
    "zZ",
    "pP",
    "kK",
    "mM",
    "yY",
    "lI1|",
    ",'",
)
"""Only size or context tells these apart, and a lesson has neither."""
SPACE_ODDS = 4.0
"""Calibration makes a space this much likelier in a wide gap, and less likely in a narrow one."""
SPACE_REACH = 2

_FAMILY = {character: family for family in LOOK_ALIKES for character in family}


def with_letter_votes(frames: Frames, ink: Sequence[Points], personal: PersonalModel) -> Frames:
    """Asks about every letter that stands on strokes of its own."""
    spelling = greedy(frames.probabilities)
    if not spelling.text.strip():
        return frames
    characters = network_characters(spelling, frames, ink)
    users = np.bincount([stroke for letter, _ in characters for stroke in letter.strokes])
    emitted = [f for f, c in zip(spelling.frames, spelling.text, strict=True) if c != " "]
    best = frames.probabilities.argmax(axis=1)
    probabilities = frames.probabilities.copy()
    for (letter, prior), frame in zip(characters, emitted, strict=True):
        if users[list(letter.strokes)].max() > 1:
            continue
        votes = personal.advise([ink[index] for index in letter.strokes], prior)
        if votes == prior or not (shares := _shares(as_characters(votes), prior)):
            continue
        stop = frame + int(np.argmax(np.append(best[frame:] != best[frame], True)))
        rows = probabilities[frame:stop, SPACE + 1 :]
        total = rows.sum(axis=1)
        rows *= 1 - OWN_SAY
        for text, share in shares.items():
            rows[:, CLASS_OF[text] - SPACE - 1] += OWN_SAY * share * total
    return replace(frames, probabilities=probabilities)


def _shares(votes: Sequence[Alternative], prior: Sequence[Alternative]) -> dict[str, float]:
    """The votes for characters of the alphabet, split among look-alikes as the network would."""
    seen = {guess.text: guess.confidence for guess in prior}
    shares: dict[str, float] = {}
    for vote in votes:
        if vote.text in CLASS_OF and vote.confidence > 0:
            family = _FAMILY.get(vote.text, vote.text)
            weights = {c: seen.get(c, 0) + 0.02 * (c == vote.text) for c in family}
            for text, weight in weights.items():
                shares[text] = shares.get(text, 0) + vote.confidence * weight / sum(
                    weights.values()
                )
    return {text: share / sum(shares.values()) for text, share in shares.items()}


def with_spacing(frames: Frames, gaps: Gaps) -> Frames:
    """Leans each doubtful space towards what the writer's calibration says of that gap."""
    steps, widths = lifts(frames)
    wide = steps[widths > gaps.word * Gaps.unit(frames.trace.strokes())] / STEPS_PER_FRAME
    distances = np.abs(np.arange(len(frames.probabilities))[:, None] - wide)
    probabilities = frames.probabilities.copy()
    near = (distances <= SPACE_REACH).any(axis=1)
    before = probabilities[:, SPACE] + probabilities[:, BLANK]
    probabilities[:, SPACE] *= np.where(near, SPACE_ODDS, 1 / SPACE_ODDS)
    after = probabilities[:, SPACE] + probabilities[:, BLANK] + 1e-30
    probabilities[:, [BLANK, SPACE]] *= (before / after)[:, None]
    return replace(frames, probabilities=probabilities)
