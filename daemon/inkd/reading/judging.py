"""Weigh the stroke classifier's odds against what the two readers make of the same ink."""

import re
from collections.abc import Sequence
from math import log
from statistics import median

from inkd.ink import Box, Stroke
from inkd.layout.baseline import levelled
from inkd.layout.roles import RULED_OUT
from inkd.math.signs import role_of
from inkd.reading.readers import Readers
from inkd.reading.runs import Run
from inkd.tokens import Token

# All of these are log odds in favour of mathematics.
SURE_MATH = 4.0
"""Beyond this the stroke classifier decides alone, which saves a reading."""
UNSURE_PROSE, SURE_PROSE = -3.0, -6.5
"""Between these, only prose that reads badly is tried as a formula."""
PROSE_SAY, WORST_PROSE = 2.0, -0.8
COMMON_WORD, RARE_WORD = 0.7, 1e-4
STRUCTURE, MERE_LETTERS, ON_ITS_OWN = 0.7, -1.5, 1.0
DECLARED = -RULED_OUT / 100
LETTER_CHANCE, SPELLING_DOUBT = 0.015, 1.0
"""How often a letter in a formula is a given one, and by how much a word must beat that."""

BADLY_READ = 0.7
DRAWING_LIKE, FEW_STROKES = -5.0, 6
NO_OPERAND = ("relation", "binary", "punctuation", "accent", "bar", "opening", "closing")
LONGEST_SUSPECT = 4  # words
LIKE_A_WORD = re.compile(r"[A-Za-z]+[.,:;]?")
SPELT = re.compile(r"([a-z]{2,})[.,:;]*|[(\[]?(?:[a-z]{2,4}-)?([a-z]{5,})[]a-z'.,:;)-]*")
ONE_LETTER_WORD = re.compile(r"[iI]|[A-Z][.-]")
RELATIONS = {"=", "<", ">", r"\leq", r"\geq", r"\neq", r"\in", r"\equiv", r"\approx"}
FORMULA_GAP = 1.7  # symbol heights


def is_suspect(words: Sequence[Token], odds: float, confidence: float, alone: bool) -> bool:
    """Whether ink that was read as prose is worth a second reading as a formula."""
    if len(words) > LONGEST_SUSPECT or odds < 2 * SURE_PROSE:
        return False
    return odds > UNSURE_PROSE or ((odds > SURE_PROSE or alone) and confidence < BADLY_READ)


def is_math(strokes: Sequence[Stroke], odds: float, readers: Readers, alone: bool) -> bool:
    """`alone`: it is the whole of its line, where a formula is likelier than within a sentence."""
    math = readers.math(strokes)
    if not math.formula or odds > DECLARED:
        return odds > 0
    symbols = "".join(token.text for token in math.tokens)
    if spells_word(symbols, odds, readers) or (not alone and ONE_LETTER_WORD.fullmatch(symbols)):
        return False
    # A long formula is seldom wholly right, so it is judged by a few symbols' worth.
    sureness = _log_odds(math.confidence ** min(1, 3 / len(math.tokens)))
    if sureness < 0 and levelled(math.ink):
        odds = min(odds, 0)  # the classifier takes a steep row of letters for exponents
    if odds + min(sureness, 0) >= SURE_MATH:
        return True
    text = readers.text(strokes)
    lead = odds + sureness + ON_ITS_OWN * alone
    lead -= PROSE_SAY * max(_log_odds(text.confidence), WORST_PROSE) if text.tokens else 0
    if len(text.tokens) == 1 and len(word := text.text.lower()) > 1:
        commonness = log(1 + readers.lexicon.frequency(word) / RARE_WORD)
        lead -= COMMON_WORD * commonness * text.tokens[0].confidence
    flat = not any(node.parts for line in math.formula.lines for node in line)
    if flat and LIKE_A_WORD.fullmatch(symbols) and not (alone and len(symbols) == 1):
        return lead + MERE_LETTERS > 0
    return lead + STRUCTURE * (len(math.tokens) > 1 or symbols.startswith("\\")) > 0


def spells_word(symbols: str, odds: float, readers: Readers) -> bool:
    """Whether a formula's symbols are the letters of a word too common to be a product."""
    if odds > DECLARED or not (spelt := SPELT.fullmatch(symbols.lower())):
        return False
    letters = spelt[1] or spelt[2]
    by_chance = len(letters) * log(LETTER_CHANCE)
    as_a_word = log(readers.lexicon.frequency(letters) + 1e-30)
    return as_a_word - by_chance > max(odds, 0) + SPELLING_DOUBT


def is_nonsense(run: Run, drawn: float, alone: bool) -> bool:
    """Whether a reading is no more than a guess at an arrow, a tick or a blot.

    `drawn` is the mean log probability of its strokes being a drawing.
    """
    if not run.tokens or run.cells or drawn < RULED_OUT / 2:
        return False
    signs = run.kind == "math" and all(role_of(t.text) in NO_OPERAND for t in run.tokens)
    if alone and signs and len(run.strokes) <= 3 and drawn > 2 * DRAWING_LIKE:
        return True
    # What has many strokes is seldom wholly right, and must read worse to be given up.
    worst = BADLY_READ * min(1, (FEW_STROKES / len(run.strokes)) ** 2)
    return drawn > DRAWING_LIKE and run.confidence < worst


def is_wordless(run: Run, odds: float, readers: Readers) -> bool:
    """Whether a whole line of prose is a number or a few odd letters, and so better displayed."""
    letters = "".join(filter(str.isalpha, run.text)).lower()
    if run.kind != "text" or odds < SURE_PROSE or len(letters) > 4 or run.text.endswith(":"):
        return False
    rare = readers.lexicon.frequency(letters) < RARE_WORD / 100 or len(letters) == 1
    return rare and readers.math(run.strokes).confidence > 1 - BADLY_READ


def is_formula(run: Run) -> bool:
    """Whether a small drawing reads so well that it is none."""
    return len(run.tokens) > 1 and run.confidence > 0.8


def side_by_side(run: Run, readers: Readers) -> list[Run]:
    """`a=5   b=3` is two formulas: a wide blank parts two operands, each with its relation."""
    if not run.formula or len(run.formula.lines) != 1:
        return [run]
    row = [run.tokens[node.token] for node in run.formula.lines[0]]
    relations = [at for at, token in enumerate(row) if token.text in RELATIONS]
    if len(relations) < 2 or not all(token.strokes for token in run.tokens):
        return [run]
    boxes = {token: Box.around(s.points for s in run.strokes_of(token)) for token in run.tokens}
    height = median(box.height for token, box in boxes.items() if token.text not in RELATIONS)
    for at in range(relations[0] + 2, relations[-1]):
        edge = boxes[row[at]].left
        left = [stroke for stroke in run.strokes if stroke.box.centre[0] < edge]
        operands = all(t.text.isalnum() or t.text in "()" for t in row[at - 1 : at + 1])
        if operands and left and edge - max(s.box.right for s in left) > FORMULA_GAP * height:
            right = [stroke for stroke in run.strokes if stroke.box.centre[0] >= edge]
            return [readers.math(left), *side_by_side(readers.math(right), readers)]
    return [run]


def _log_odds(chance: float) -> float:
    return log((chance + 0.03) / (1.03 - chance))
