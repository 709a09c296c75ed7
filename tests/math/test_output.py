import random
from xml.etree import ElementTree

import pytest

from inkd.math import Formula, is_safe_latex, to_latex, to_mathml
from inkd.math.formula import NO_PARENT
from inkd.math.relations import Relation
from inkd.math.signs import SIGNS
from inkd.symbols.network import labels
from inkd.tokens import Token
from support.formulas import document, tree

CAREFUL = [
    r"x^2+y_{10}",
    r"a_i^2 b",
    r"\sin x",
    r"\sin^2\theta",
    r"\ln(x)+\exp y",
    r"\sinh x=\arccos y",
    r"\max_{x\in A}f(x)",
    r"a\bmod n",
    r"f'(x)+g''",
    r"x_1'^2",
    r"(a+b)^2",
    r"\left(\frac{a}{b}\right)^2",
    r"\left|\frac{1}{x}\right|+|y|",
    r"\left[0,\frac{1}{2}\right)",
    r"\sqrt[3]{x}",
    r"\hat{x}_i+\bar{y}+\vec{v}+\dot{q}+\ddot{q}+\tilde{n}",
    r"\overline{a+b}",
    r"3.14\cdot r",
    r"1+\cdots+n,\ldots,m",
    r"\sum_{i=1}^n\int_0^\infty x",
    r"x\in\mathbb{R}^n",
    r"\binom{n}{k}",
    r"\begin{pmatrix} x \\ y \end{pmatrix}",
    r"\begin{bmatrix} 1 & 0 \\ 0 & 1 \end{bmatrix}^{-1}",
    r"\begin{vmatrix} a & b \\ c & d \end{vmatrix}=0",
    r"f=\begin{cases} 1 & x>0 \\ 0 & x\leq 0 \end{cases}",
]
TYPED = [r"\clubsuit", "x_1^2", r"\mathfrak{g}", r"\frac12", r"\text{if }", r"\not\equiv", "f''"]
TYPED += [r"\operatorname{tr}", r"\sqrt[3]{x}", r"\widehat{ab}", "^2", r"\hat", r"\sqrt", r"a\,b"]
UNSAFE = ["", " ", "{", "}", "$", "%", "a&b", "x^", "x^1^2", r"\frac", r"\left(", "\\", "a\n\nb"]
UNSAFE += [r"\input{x}", r"\end{document}", r"\text{\input x}", "^^5cinput", "é", r"\\", "#"]
UNSAFE += [r"x^\sin", "x' '", "{" * 400 + "}" * 400, r"\sqrt[\sqrt[3]{2}]{2}"]


@pytest.mark.parametrize("latex", CAREFUL)
def test_latex_is_what_a_careful_person_types(latex):
    assert to_latex(tree(latex)) == latex


def test_signs_written_in_parts_become_one_token():
    formula = tree("a=>b<<c")
    assert to_latex(formula) == r"a\Rightarrow b\ll c"
    assert formula.tokens[1].strokes == (1, 2)


def test_a_derivation_aligns_at_its_first_relations():
    right, row = Relation.RIGHT, Relation.ROW
    links = [(NO_PARENT, right), (0, right), (1, right), (0, row), (3, right)]
    formula = Formula.linked([Token(text, (), 1) for text in "a=b=c"], links)
    assert to_latex(formula) == r"\begin{aligned} a &=b \\ &=c \end{aligned}"


def test_a_fix_changes_one_token_and_keeps_the_numbering():
    formula = tree(r"\frac{a}{b}+c^2")
    assert [token.text for token in formula.tokens] == [*"-ab+c2"]
    assert to_latex(formula.with_token(4, "x_1")) == r"\frac{a}{b}+{x_1}^2"
    hidden = formula.with_token(3, "").with_token(5, "3")
    assert to_latex(hidden) == r"\frac{a}{b}c^3"
    assert hidden.tokens[5].strokes == formula.tokens[5].strokes
    assert hidden.confidence > formula.confidence


def test_mathml_has_the_structure_and_numbers_the_tokens():
    root = ElementTree.fromstring(to_mathml(tree(r"\frac{\alpha}{2}<x^n")))
    found = [(e.tag.split("}")[1], e.get("data-token"), e.text) for e in root.iter()][2:]
    assert found == [
        ("mfrac", "0", None),
        ("mi", "1", "α"),
        ("mn", "2", "2"),
        ("mo", "3", "<"),
        ("msup", None, None),
        ("mi", "4", "x"),
        ("mi", "5", "n"),
    ]


@pytest.mark.parametrize("text", UNSAFE)
def test_unsafe_latex_is_refused(text):
    assert not is_safe_latex(text)


def test_every_label_of_the_network_is_safe():
    assert len(labels()) >= 200
    assert [label for label in labels() if not is_safe_latex(label)] == []


def test_every_sign_and_typed_label_compiles_under_a_script(compile_latex):
    assert all(map(is_safe_latex, TYPED))
    base = tree("a_b^c")
    texts = [*SIGNS, *TYPED, *UNSAFE]
    compile_latex(document(to_latex(base.with_token(0, t).with_token(2, t)) for t in texts))


def test_whatever_passes_as_safe_compiles(compile_latex):
    parts = [*"{}{}^_'[]x1 ", r"\frac", r"\sqrt", r"\hat", r"\mathbb", r"\alpha", r"\sin", r"\not"]
    parts += ["=", r"\,", r"\text", r"\binom", r"\boldsymbol", r"\overline", "{x}", "{x^2}"]
    dice = random.Random(1)
    texts = {"".join(dice.choices(parts, k=dice.randint(2, 7))) for _ in range(6000)}
    safe = sorted(filter(is_safe_latex, texts))
    assert len(safe) > 300
    compile_latex(document(to_latex(tree("ab^c").with_token(1, text)) for text in safe))


def random_tree(dice, size):
    awkward = [*"-([|])*", r"\{", r"\sqrt", r"\hat", r"\dot", r"\prime", r"\sum", "=", "", *TYPED]
    texts = [dice.choice(dice.choice([awkward, labels()])) for _ in range(size)]
    kinds = [*Relation, *[Relation.RIGHT] * dice.choice([0, 8])]
    links = [(dice.randrange(max(n - 3, 0), n), dice.choice(kinds)) for n in range(1, size)]
    tokens = [Token(text, (n,), 1) for n, text in enumerate(texts)]
    return Formula.linked(tokens, [(NO_PARENT, Relation.RIGHT), *links])


def test_any_tree_compiles_and_shows_each_token_once(compile_latex):
    dice = random.Random(0)
    sizes = [dice.randint(1, 14) for _ in range(900)] + [150, 400]
    formulas = [random_tree(dice, size) for size in sizes]
    for formula, size in zip(formulas, sizes, strict=True):
        assert sorted(token.strokes[0] for token in formula.tokens) == list(range(size))
        marked = ElementTree.fromstring(to_mathml(formula)).iterfind(".//*[@data-token]")
        shown = [n for n, token in enumerate(formula.tokens) if token.text]
        assert sorted(int(element.get("data-token")) for element in marked) == shown
    compile_latex(document(map(to_latex, formulas)))


def test_a_matrix_wider_than_amsmath_allows_compiles(compile_latex):
    row = " & ".join("1" * 12)
    compile_latex(document([to_latex(tree(rf"\begin{{pmatrix}}{row}\\{row}\end{{pmatrix}}"))]))
