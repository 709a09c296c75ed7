"""How likely a line is as prose, letter by letter.

A run of letters is a word of the lexicon, a word of the user's, or an unknown word that is
merely spelt plausibly. Capitals, digits and signs are charged by what they follow.
"""

import math
import string
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from inkd.text.alphabet import ALPHABET, writable
from inkd.text.lexicon import UNKNOWN, Case, load_lexicon

UNKNOWN_WORDS = 0.03
OWN_WORD = 2e-4
ALL_OWN_WORDS = 0.1
"""Shares of running text: all unknown words, each word of the user's, and all of those."""

# Log probabilities. A line may begin in the middle of a sentence; shouting is all in capitals.
_LINE_START, _SENTENCE_START, _SHOUTING, _PLAIN = range(4)
_CAPITAL_IN = {_LINE_START: -1.0, _SENTENCE_START: 0.0, _SHOUTING: -0.7, _PLAIN: -3.0}
SMALL_AFTER_FULL_STOP = -1.5
SECOND_CAPITAL = -2.5
SECOND_CAPITAL_AFTER_SHOUTING = -0.3
CHANGE_OF_CASE = -7.0
SMALL_NAME = -2.0

_KINDS = {
    **dict.fromkeys(ALPHABET, "sign"),
    **{letter: "letter" for letter in ALPHABET if letter.isalpha()},
    **dict.fromkeys(string.digits, "digit"),
    **dict.fromkeys(".,", "stop"),
    **dict.fromkeys(":;?!)]", "close"),
    **dict.fromkeys("([¿¡$", "open"),
    **dict.fromkeys("\"'", "quote"),
    "-": "dash",
    " ": "space",
}
_COLUMNS = ("letter", "digit", "stop", "close", "open", "quote", "dash", "sign", "space")
_COSTS = {
    # The negative log probability of each kind of character, after the kind on the left.
    "space":  (0.0, 4.0, 5.5, 6.5, 5.5, 5.0, 5.5, 7.5, 0.0),
    "letter": (0.0, 8.0, 2.8, 4.8, 8.0, 5.5, 4.8, 8.5, 0.0),
    "digit":  (6.0, 2.3, 2.8, 4.0, 8.0, 6.5, 4.0, 5.0, 0.7),
    "stop":   (4.0, 4.0, 4.5, 5.5, 8.0, 3.5, 7.0, 9.0, 0.0),
    "close":  (5.5, 5.0, 3.5, 5.0, 7.0, 4.0, 6.0, 8.0, 0.0),
    "open":   (0.3, 3.0, 8.0, 7.0, 7.0, 5.0, 6.0, 7.0, 2.5),
    "quote":  (0.7, 5.5, 3.0, 5.0, 7.0, 7.0, 7.0, 8.0, 0.7),
    "dash":   (0.7, 3.5, 7.0, 7.0, 7.0, 6.0, 5.0, 7.0, 0.7),
    "sign":   (1.5, 3.0, 5.0, 5.0, 6.0, 6.0, 6.0, 6.0, 0.7),
}  # fmt: skip
_COST_AFTER = {kind: dict(zip(_COLUMNS, row, strict=True)) for kind, row in _COSTS.items()}
_AROUND_WORDS = ".,:;?!()[]¿¡\"'"


@dataclass(slots=True, eq=False)
class State:
    """All that matters of a line so far. Readings that share a state are merged."""

    previous: int
    """The lexicon's number for the word before."""
    mood: int
    token: str = ""
    """What has been written since the last space."""
    score: float = 0.0
    """The log probability of `token`, with every way of finishing its last word."""
    word: str = ""
    """The unfinished run of letters at the end of `token`, in small letters."""
    first: int = 0
    stop: int = 0
    """The lexicon's words that begin with `word`."""
    spelling_context: int = 0
    spelling: float = 0.0
    word_score: float = 0.0
    following: dict[str, tuple["State", float]] = field(default_factory=dict)


class Language:
    def __init__(self, language: str, own_words: Iterable[str] = ()) -> None:
        self.code, self.lexicon = language, load_lexicon(language)
        self._own = {
            written: word
            for entry in own_words
            for word in (part.strip(_AROUND_WORDS) for part in entry.split())
            if (written := writable(word))
        }
        self._own_sorted = sorted({word.lower() for word in self._own})
        self._own_share = min(OWN_WORD, ALL_OWN_WORDS / (len(self._own) + 1))

    def respelt(self, token: str) -> str:
        """A user's word gets back the letters that the network lacks: Godel becomes Gödel."""
        word = token.strip(_AROUND_WORDS)
        return token.replace(word, self._own.get(word, word))

    def own_beginning_with(self, word: str) -> float:
        own = self._own_sorted
        return self._own_share * (bisect_left(own, word + "\uffff") - bisect_left(own, word))

    def own_word(self, word: str) -> float:
        own = self._own_sorted
        return self._own_share * (bisect_left(own, word + "\0") - bisect_left(own, word))

    def own_token(self, token: str) -> float:
        """Spelt exactly as the user gave it, a word pays nothing for its capitals and digits."""
        return self._own_share * (token.strip(_AROUND_WORDS) in self._own)


class Prose:
    """The states of one line, made as they are reached and dropped with the line."""

    def __init__(self, language: Language) -> None:
        self._language, self._lexicon = language, language.lexicon
        self._after_space: dict[tuple[int, int], State] = {}
        self.start = State(UNKNOWN, _LINE_START)

    def step(self, state: State, character: str) -> tuple[State, float]:
        """The next state, and the log probability of getting there."""
        if not (known := state.following.get(character)):
            known = state.following[character] = self._step(state, character)
        return known

    def walk(self, state: State, text: str) -> tuple[State, float]:
        total = 0.0
        for character in text:
            state, gain = self.step(state, character)
            total += gain
        return state, total

    def _step(self, state: State, character: str) -> tuple[State, float]:
        kind, before = _KINDS[character], _KINDS[state.token[-1:] or " "]
        if kind == "space":
            return self._space(state, before)
        if kind == "letter" or (character == "'" and before == "letter"):
            cost = 0.0 if state.word else _COST_AFTER[before]["letter"]
            after = self._letter(state, character, _case(state, character) - cost)
        else:
            previous, gain = self._finish_word(state)
            score = state.score + gain - _COST_AFTER[before][kind]
            previous = previous if kind in ("dash", "quote") else UNKNOWN
            after = State(previous, state.mood, state.token + character, score)
        return after, after.score - state.score

    def _letter(self, state: State, character: str, form: float) -> State:
        letter = character.lower()
        word = state.word + letter
        first, stop = (state.first, state.stop) if state.word else (0, len(self._lexicon.words))
        context, spelling = self._lexicon.spell(state.spelling_context, letter)
        spelling += state.spelling
        share = self._language.own_beginning_with(word)
        if first < stop:
            first, stop = self._lexicon.narrow(word, first, stop)
            share += self._lexicon.probability(state.previous, first, stop)
        word_score = _with_unknown(share, spelling)
        score = state.score + word_score - state.word_score + form
        token = state.token + character
        unfinished = word, first, stop, context, spelling, word_score
        return State(state.previous, state.mood, token, score, *unfinished)

    def _finish_word(self, state: State) -> tuple[int, float]:
        """The word's number, and the log probability that it ends here."""
        if not state.word:
            return state.previous, 0.0
        if state.word.endswith("'"):  # it was a closing quote or a plural's apostrophe
            bare = self.walk(State(state.previous, _PLAIN), state.word.rstrip("'"))[0]
            number, gain = self._finish_word(bare)
            return number, bare.word_score + gain - state.word_score - _COST_AFTER["letter"][
                "quote"
            ]
        number, share = UNKNOWN, self._language.own_word(state.word)
        if state.first < state.stop and self._lexicon.words[state.first] == state.word:
            number = state.first
            share += self._lexicon.probability(state.previous, number, number + 1)
        spelling = state.spelling + self._lexicon.spell(state.spelling_context, " ")[1]
        usual = Case.EITHER if number == UNKNOWN else self._lexicon.cases[number]
        return number, _with_unknown(share, spelling) - state.word_score + _as_usual(state, usual)

    def _space(self, state: State, before: str) -> tuple[State, float]:
        if not (token := state.token):
            return state, 0.0
        previous, gain = self._finish_word(state)
        gain -= _COST_AFTER[before]["space"]
        if own := self._language.own_token(token):
            signs = len(token) - len(token.strip(_AROUND_WORDS))
            gain = max(gain, math.log(own) - signs * _COST_AFTER["letter"]["stop"] - state.score)
        if token.isupper() and (len(token) > 1 or state.mood == _SHOUTING):
            mood = _SHOUTING
        else:
            mood = _SENTENCE_START if token[-1] in ".?!" else _PLAIN
        if not (after := self._after_space.get((previous, mood))):
            after = self._after_space[previous, mood] = State(previous, mood)
        return after, gain


def _with_unknown(share: float, spelling: float) -> float:
    unknown = math.log(UNKNOWN_WORDS) + spelling
    return math.log(share + math.exp(unknown)) if share > 0 else unknown


def _case(state: State, character: str) -> float:
    """The log probability that the letter is a capital, or small, as it is."""
    capital = character.isupper()
    if not state.word:
        if capital:
            return _CAPITAL_IN[state.mood]
        return SMALL_AFTER_FULL_STOP if state.mood == _SENTENCE_START else 0.0
    written = state.token[-len(state.word) :].replace("'", "")
    if character == "'" or (state.token[-1] == "'" and not capital):
        return 0.0
    if len(written) == 1 and written.isupper():
        shouting = state.mood == _SHOUTING
        return (SECOND_CAPITAL_AFTER_SHOUTING if shouting else SECOND_CAPITAL) if capital else 0.0
    return 0.0 if capital == written[-1].isupper() else CHANGE_OF_CASE


def _as_usual(state: State, usual: int) -> float:
    """Once the word is known: gives back the cost of capitals that it usually has."""
    if usual == Case.SMALL:
        return 0.0
    written = state.token[-len(state.word) :]
    if written[0].islower():
        return 0.0 if usual == Case.EITHER else SMALL_NAME
    paid = _CAPITAL_IN[state.mood]
    if usual == Case.ACRONYM and written.isupper() and state.mood != _SHOUTING:
        paid += SECOND_CAPITAL
    return -paid / 2 if usual == Case.EITHER and written != "I" else -paid
