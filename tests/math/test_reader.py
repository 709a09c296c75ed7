import numpy as np
import pytest

from benchmarks.scoring import exact_rate
from inkd.demo.alphabet import write_formula
from inkd.errors import InkdError
from inkd.ink import Box
from inkd.ink.geometry import resample
from inkd.math import MathReader, check, to_latex, to_mathml
from inkd.math.reader import MOST_STROKES
from inkd.symbols import load_engine
from support.formulas import bracket, document, line, matrix
from training.corpora import records

read = MathReader().read
QUADRATIC = r"x=\frac{-b+\sqrt{b^2-4ac}}{2a}"


def latex(strokes, **options):
    return to_latex(read(strokes, **options))


@pytest.mark.parametrize(
    "written",
    [
        "T+P",
        "1+A",
        r"\frac{P}{A}-\frac{A}{P}",
        "((((C)-P)-A)-P)",
        r"C-\frac{\frac{A}{C}+\frac{T}{N}}{\frac{C}{T}}",
    ],
)
def test_formulas_of_belaid_and_haton(written):
    assert latex(write_formula(written)) == written


def test_belaid_and_hatons_star():
    star = [line(22.5, -5, 25.5, -1), line(25.5, -5, 22.5, -1), line(21.7, -3, 26.3, -3)]
    left = write_formula("A+C")
    star = [stroke + np.array([Box.around(left).right - 20, 0]) for stroke in star]
    assert latex(left + star + write_formula("T-P", (Box.around(star).right + 2, 0))) == "A+C*T-P"


def test_belaid_and_hatons_tall_brackets():
    inner = write_formula(r"\frac{N}{C}", (18, 0))
    box = Box.around(inner)
    tall = [bracket(kind, x, box.top, box.bottom) for kind, x in (("(", 17), (")", box.right + 1))]
    upper = [*write_formula("A", (12, box.top - 5)), line(-1, box.top - 3, 31, box.top - 3)]
    ink = [*upper, *write_formula("C-"), tall[0], *inner, tall[1]]
    assert latex(ink) == r"\frac{A}{C-\left(\frac{N}{C}\right)}"


def test_belaid_and_hatons_function_in_capitals():
    assert latex(write_formula("C+TAN(A)")) == r"C+\tan(A)"


@pytest.mark.parametrize("written", [QUADRATIC, "x^2+y_1=3.5", r"\int_0^1 f(t)dt", r"\pi r^2"])
def test_common_formulas(written):
    assert latex(write_formula(written)) == written


@pytest.mark.parametrize(
    ("written", "meant"), [("1O5+2O", "105+20"), ("3x4=12", r"3\times 4=12"), ("ln(x)", r"\ln(x)")]
)
def test_context_settles_look_alikes(written, meant):
    assert latex(write_formula(written)) == meant


def test_a_lone_look_alike_is_doubtful_and_the_page_sways_it():
    ink = write_formula("s")
    (token,) = read(ink).tokens
    rival = token.alternatives[0].text
    assert {token.text, rival} == {"s", "S"}
    assert token.confidence < 0.9
    assert latex(ink, seen={rival: 3}) == rival


def test_units_position_and_sampling_do_not_matter():
    ink = write_formula(QUADRATIC)
    for changed in ([s * 1e-6 for s in ink], [s * 1e9 - 1e12 for s in ink]):
        assert latex(changed) == QUADRATIC
    assert latex([resample(stroke, 500) for stroke in ink]) == QUADRATIC


def test_the_order_of_writing_does_not_matter():
    ink = write_formula(QUADRATIC)
    groups = [token.strokes for token in read(ink).tokens]
    assert sorted(n for group in groups for n in group) == list(range(len(ink)))
    assert latex([ink[n] for group in reversed(groups) for n in group]) == QUADRATIC


@pytest.mark.parametrize(
    ("name", "brackets", "rows"),
    [
        ("pmatrix", "()", [["1", "2"], ["3", "4"]]),
        ("bmatrix", "[]", [["x"], ["y"], ["z"]]),
        ("vmatrix", "||", [["a", "b"], ["c", "d"]]),
        ("bmatrix", "[]", [[*"2307"], [*"4560"], ["8", "-3", "0", "2"], [*"0074"]]),
        ("cases", "{", [["0", "x<0"], ["x", "x>0"]]),
    ],
)
def test_matrices(name, brackets, rows):
    body = r" \\ ".join(" & ".join(row) for row in rows)
    assert latex(matrix(rows, brackets)) == rf"\begin{{{name}}} {body} \end{{{name}}}"


def test_a_derivation():
    ink = write_formula("y=2(a+b)") + write_formula("=2a+2b", (5.5, 13))
    assert latex(ink) == r"\begin{aligned} y &=2(a+b) \\ &=2a+2b \end{aligned}"


def test_statements_side_by_side_stay_apart():
    first = write_formula("a=2")
    ink = first + write_formula("b=3", (Box.around(first).right + 14, 0))
    assert latex(ink) == r"a=2\quad b=3"


def test_accents():
    bar, hat = line(-0.3, -5.8, 4, -5.9), line(0, -5.5, 1.8, -7.3, 3.6, -5.5)
    assert latex([*write_formula("x=a+b"), bar]) == r"\bar{x}=a+b"
    assert latex([*write_formula("x=a+b"), hat]) == r"\hat{x}=a+b"


def test_three_hundred_strokes():
    terms = [rf"{n % 7 + 2}x^{n % 5 + 2}" if n % 3 else r"\frac{a+b}{4}" for n in range(44)]
    ink = write_formula("+".join(terms))
    assert len(ink) >= 300
    assert latex(ink) == "+".join(terms)


def test_a_derivation_of_three_hundred_strokes():
    lines = [rf"={n % 7 + 2}x^2+\frac{{a+b}}{{4}}-y" for n in range(18)]
    ink = [stroke for n, text in enumerate(lines) for stroke in write_formula(text, (0, 24 * n))]
    assert len(ink) >= 300
    body = r" \\ ".join("&" + text for text in lines)
    assert latex(ink) == rf"\begin{{aligned}} {body} \end{{aligned}}"


def test_ink_past_the_limit_is_refused():
    with pytest.raises(InkdError, match=str(MOST_STROKES)):
        read([line(0, 0)] * 10_000)


def test_bad_points_are_skipped_and_strokes_keep_their_numbers():
    ink = [line(np.nan, 0), *write_formula("a+b")]
    ink[1] = np.concatenate([ink[1], line(np.inf, 1)])
    formula = read(ink)
    assert to_latex(formula) == "a+b"
    assert formula.tokens[0].strokes[0] == 1
    assert read([]).tokens == read(ink[:1]).tokens == ()


def test_scribbles_always_compile(compile_latex):
    dice = np.random.default_rng(0)

    def scribble():
        steps = dice.normal(0, dice.choice([0.1, 1, 4], 2), (dice.integers(1, 9), 2))
        return dice.uniform(0, [40, 20]) + steps.cumsum(axis=0)

    inks = [[scribble() for _ in range(dice.integers(1, 20))] for _ in range(30)]
    inks += [[line(1, 1)], [line(1, 1)] * 40, [line(-1e308, 0, 1e308, 1), line(0, 0)]]
    formulas = [read(ink) for ink in inks]
    for formula, ink in zip(formulas, inks, strict=True):
        assert sorted(n for t in formula.tokens for n in t.strokes) == list(range(len(ink)))
        assert 0 <= formula.confidence <= 1
        assert all(set(m.strokes) <= set(range(len(ink))) for m in check(formula, ink))
        assert to_mathml(formula)
    assert np.median([formula.confidence for formula in formulas]) < 0.2
    compile_latex(document(map(to_latex, formulas)))


def test_the_symbol_engine():
    engine, (b, seven) = load_engine("network"), map(write_formula, "b7")
    assert [engine.classify(ink)[0].text for ink in (b, seven)] == ["b", "7"]
    assert engine.classify([]) == []


def test_real_handwriting(corpora):
    pairs = [(r["latex"], latex(r["strokes"])) for r in records(corpora, "math-dev", 8)]
    assert exact_rate(pairs) >= 72
