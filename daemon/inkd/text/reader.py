"""The reader of one line of prose."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Literal, TypeAlias, get_args

import numpy as np

from inkd.errors import InkdError
from inkd.ink.geometry import Points
from inkd.ink.stroke import FARTHEST_MM
from inkd.symbols import SymbolEngine
from inkd.symbols.personal import PersonalModel
from inkd.text.adaptation import adapted
from inkd.text.correction import Corrector, Statistics
from inkd.text.decoding import decode, ranked_token, strokes_of_word, with_some_letter
from inkd.text.language import Language, Prose
from inkd.text.line import TextLine
from inkd.text.network import Frames, run_network
from inkd.text.personal import with_letter_votes, with_spacing
from inkd.text.search import beam_search, greedy
from inkd.text.symbolwise import Character, as_frames, engine_characters, network_characters
from inkd.tokens import Alternative, Token

Decoder: TypeAlias = Literal["default", "greedy", "trigram", "mva", "nmva", "dictionary"]

MOST_STROKES = 1000
SUSPECT_CONFIDENCE = 0.3
"""The most that a word gets when the 1995 correction finds fault with it."""


class TextReader:
    """Reads print, cursive and mixed writing, one line at a time.

    `words` are the user's own. `decoder` chooses the language knowledge: the lexicon and word
    pairs, none, or one of the four methods of Dimitriadis and López Coronado (1995), which count
    their `statistics` from that text file, or else from the lexicon. With an `engine`, letters
    are cut apart and classified one by one instead of by the line network.
    """

    def __init__(
        self,
        language: str = "en",
        words: Iterable[str] = (),
        personal: PersonalModel | None = None,
        *,
        decoder: Decoder = "default",
        statistics: Path | None = None,
        engine: SymbolEngine | None = None,
    ) -> None:
        if decoder not in get_args(Decoder):
            raise InkdError(f"no decoder {decoder!r}: choose from {', '.join(get_args(Decoder))}")
        self._words, self._personal = tuple(words), personal
        self._decoder, self._engine = decoder, engine
        self._language = Language(language, self._words)
        self._revision: int | None = None
        self._corrector: Corrector | None = None
        if decoder != "default" and decoder != "greedy":
            counted = (
                Statistics.of_file(statistics) if statistics else Statistics.of_language(language)
            )
            self._corrector = Corrector(counted, decoder, self._words)
        elif statistics:
            raise InkdError(
                f"{statistics}: the decoder {decoder!r} takes no statistics from a text"
            )

    def read(self, strokes: Sequence[Points]) -> TextLine:
        if not len(strokes):
            return TextLine()
        _check(strokes)
        self._add_fixed_words()
        if self._engine:
            gaps = self._personal.gaps if self._personal is not None else None
            return self._from_characters(engine_characters(self._engine, strokes, gaps))
        frames = self._frames(strokes)
        if self._decoder == "default":
            return decode(frames, strokes, self._language)
        spelling = greedy(with_some_letter(frames.probabilities))
        return self._from_characters(network_characters(spelling, frames, strokes))

    def _frames(self, strokes: Sequence[Points]) -> Frames:
        frames = run_network(strokes)
        if (personal := self._personal) is not None:
            frames = adapted(frames, personal.words)
            if personal.symbols:
                frames = with_letter_votes(frames, strokes, personal)
            if personal.gaps:
                frames = with_spacing(frames, personal.gaps)
        return frames

    def _add_fixed_words(self) -> None:
        """A word that the writer has typed as a fix is one of their own from then on."""
        if (personal := self._personal) is not None and personal.revision != self._revision:
            self._revision = personal.revision
            fixed = (lesson.label for lesson in personal.words)
            self._language = Language(self._language.code, (*self._words, *fixed))

    def _from_characters(self, characters: Sequence[Character]) -> TextLine:
        letters = [character.letter for character in characters]
        tokens = [
            self._token([c.candidates for c in word], strokes_of_word(letters, number))
            for number, word in groupby(characters, lambda character: character.letter.token)
        ]
        written = "".join(token.text for token in tokens)
        if len(written) == len(letters):
            letters = [replace(old, text=new) for old, new in zip(letters, written, strict=True)]
        confidence = fmean(character.candidates[0].confidence for character in characters)
        return TextLine(tuple(tokens), tuple(letters), confidence)

    def _token(self, word: Sequence[Sequence[Alternative]], strokes: tuple[int, ...]) -> Token:
        if self._decoder == "default":
            prose = Prose(self._language)
            rivals = beam_search(as_frames(word), prose, prose.start)
            return ranked_token(rivals[0].text, rivals, strokes)
        seen = "".join(candidates[0].text for candidates in word)
        confidence = min(candidates[0].confidence for candidates in word)
        text, suspect = self._corrector.correct(word) if self._corrector else (seen, False)
        if suspect:
            confidence = min(confidence, SUSPECT_CONFIDENCE)
        others = (Alternative(seen, min(confidence, 1 - confidence)),) if text != seen else ()
        return Token(text, strokes, confidence, others)


def _check(strokes: Sequence[Points]) -> None:
    if len(strokes) > MOST_STROKES:
        raise InkdError(f"{len(strokes)} strokes are too many for a line of text")
    if not all(map(len, strokes)) or not (np.abs(np.concatenate(strokes)) <= FARTHEST_MM).all():
        raise InkdError("a stroke is empty, or has a coordinate that is not a number or is huge")
