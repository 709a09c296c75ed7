"""Lessons, through the real readers."""

import numpy as np
import pytest

from inkd.demo.alphabet import write, write_formula
from inkd.document import to_latex as document_latex
from inkd.document.latex import notebook_latex
from inkd.ink import Box, Page
from inkd.math import MathReader, to_latex
from inkd.math.own_commands import is_teachable
from inkd.math.text_symbols import TEXT_SYMBOLS
from inkd.reading import PageReader, ReadingSettings
from inkd.symbols import load_engine
from inkd.symbols.personal import PersonalModel
from support.formulas import tree
from support.pages import sentence_and_strike, timed

TURN = np.linspace(0, 2 * np.pi, 40)
HEART = [np.c_[np.sin(TURN) ** 3, (5 * np.cos(2 * TURN) - 13 * np.cos(TURN)) / 16]]
BOXED_CROSS = [
    np.array([[-1.0, -1], [-1, 1], [1, 1], [1, -1], [-1, -1]]),
    np.array([[-1.0, -1], [1, 1]]),
    np.array([[1.0, -1], [-1, 1]]),
]
OTHERS = ["x^2+y^2=4", r"\frac{a+b}{2}", "f(x)=3x-7"]


def hands(shape):
    """The shape again and again, never quite the same."""
    random = np.random.default_rng(0)
    while True:
        warp = np.eye(2) + random.normal(0, 0.08, (2, 2))
        yield [stroke @ warp + random.normal(0, 0.03, 2) for stroke in shape]


def taught(label, examples, count=3):
    personal = PersonalModel()
    for _ in range(count):
        personal.learn(label, next(examples))
    return personal


def between_a_and_b(ink):
    left = write_formula("a", (20, 40))
    middle = [2.2 * stroke + (Box.around(left).right + 4, 37.6) for stroke in ink]
    return left + middle + write_formula("b=2", (Box.around(middle).right + 2, 40))


@pytest.mark.parametrize(("label", "shape"), [(r"\heartsuit", HEART), (r"\boxtimes", BOXED_CROSS)])
def test_three_examples_are_read_in_a_formula_and_spoil_no_other(label, shape):
    examples = hands(shape)
    reader = MathReader(taught(label, examples))
    for _ in range(3):
        assert to_latex(reader.read(between_a_and_b(next(examples)))) == f"a{label} b=2"
    for ink in map(write_formula, OTHERS):
        assert to_latex(reader.read(ink)) == to_latex(MathReader().read(ink))


def test_a_taught_symbol_is_no_deletion_but_real_ones_still_count():
    examples = hands(BOXED_CROSS)
    personal = taught(r"\boxtimes", examples)
    for letter in "abcdefghijklmnopqrstuvwxyz-":
        personal.learn(letter, write(letter))
    reader = PageReader(ReadingSettings(), personal)
    for _ in range(3):
        document = reader.read(Page(timed(between_a_and_b(next(examples)))), (), "math").document
        assert r"a\boxtimes b=2" in document_latex(document)
    ink, strike = sentence_and_strike("take this away", "away")
    assert [mark.state for mark in reader.read(Page(ink + strike)).marks] == ["applied"]


def test_a_command_of_ones_own_compiles_with_or_without_its_definition(compile_latex):
    examples = hands(HEART)
    reader = PageReader(ReadingSettings(), taught(r"\likes", examples))
    document = reader.read(Page(timed(between_a_and_b(next(examples)))), (), "math").document
    assert r"a\likes b=2" in document_latex(document)
    compile_latex(document_latex(document))
    own = r"\documentclass{article}\usepackage{amsmath}\newcommand{\likes}{\typeout{OWN}}"
    assert "OWN" in compile_latex(document_latex(document, own)).with_suffix(".log").read_text()


def test_symbols_of_text_and_of_absent_packages_compile(compile_latex):
    labels = [*TEXT_SYMBOLS, r"\mathscr{L}", r"\mathds{1}", r"\bm{v}", r"\unit{kg}", r"\ulcorner"]
    assert all(map(is_teachable, labels))
    base = tree("a^b")
    formulas = (to_latex(base.with_token(0, label).with_token(1, label)) for label in labels)
    source = notebook_latex(None, ["".join(f"${latex}$\n" for latex in formulas)])
    log = compile_latex(source).with_suffix(".log").read_text("latin-1")
    assert "invalid in math mode" not in log
    assert "Missing character" not in log


def test_only_commands_that_latex_has_no_other_use_for_can_be_taught():
    assert all(map(is_teachable, [r"\aleph", r"\mathbb{K}", r"\llbracket", r"\nleqslant"]))
    taken = [r"\input", r"\section", r"\draw", r"\catcode", r"\endash", r"\input{x}", "\\a\n"]
    taken += [r"\mathscr", r"\likes{\input}", r"\likes{x}{y}"]
    assert not any(map(is_teachable, taken))


def test_later_lessons_leave_earlier_ones_standing_and_one_can_be_dropped():
    hearts, boxes = hands(HEART), hands(BOXED_CROSS)
    personal = taught(r"\heartsuit", hearts)

    def read(ink):
        return personal.advise(ink, load_engine().classify(ink), alone=True)[0].text

    assert read(next(hearts)) == r"\heartsuit"
    for letter in "abcdefghijklmnopqrstuvwxyz":
        personal.learn(letter, write(letter))
    personal.learn(r"\boxtimes", next(boxes))
    assert (read(next(hearts)), read(next(boxes))) == (r"\heartsuit", r"\boxtimes")
    personal.replace(personal.symbols[3:])
    assert read(next(hearts)) != r"\heartsuit"
    assert read(next(boxes)) == r"\boxtimes"


def test_size_tells_a_writers_capital_from_the_small_letter():
    personal, curves = PersonalModel(), hands(write("c"))
    for label, scale in (("c", 1), ("C", 2)):
        personal.learn(label, [scale * stroke for stroke in next(curves)])
    for label, scale in (("c", 1), ("C", 2)):
        ink = [scale * stroke for stroke in next(curves)]
        assert personal.advise(ink, load_engine().classify(ink), alone=True)[0].text == label


def test_the_latest_lesson_of_the_very_same_ink_wins():
    personal = PersonalModel()
    for label in ("x", r"\chi", "X"):
        personal.learn(label, write("x"))
        assert personal.advise(write("x"), load_engine().classify(write("x")))[0].text == label


@pytest.mark.parametrize(
    "ink", [[np.ones((1, 2))], [np.ones((2, 2))] * 10_000, [np.array([[np.nan, 0], [1e308, 2]])]]
)
def test_odd_ink_can_be_learnt_and_asked_about(ink):
    personal = PersonalModel()
    personal.learn(".", ink)
    assert personal.advise(ink, [])[0].text == "."
    assert personal.advise([], []) == []
