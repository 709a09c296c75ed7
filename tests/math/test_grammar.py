import pytest

from inkd.errors import InkdError
from inkd.math import Formula, check
from inkd.math.formula import NO_PARENT
from inkd.math.grammar import load_rules
from inkd.math.relations import Relation
from inkd.tokens import Token
from support.formulas import line, tree

ABOVE, BELOW, INSIDE, SUB = Relation.ABOVE, Relation.BELOW, Relation.INSIDE, Relation.SUB


def rules_broken(latex, **options):
    return [message.rule for message in check(tree(latex), [], **options)]


@pytest.mark.parametrize(
    ("latex", "rule"),
    [
        (r"\int^b x", "missing-lower-limit"),
        (r"\sum^n x", "missing-lower-limit"),
        (r"\sum_1^n x", "sum-lower-limit"),
        (r"\sum_{3=i}^n x", "sum-lower-limit"),
        (r"1+\tan", "missing-argument"),
        (r"\tan", "missing-argument"),
        (r"\tan=1", "missing-argument"),
        (r"\tan+1", "missing-argument"),
        (r"\sqrt[-2]{x}", "negative-root-index"),
        (r"(a+b", "unbalanced-bracket"),
        (r"\frac{a)}{b}", "unbalanced-bracket"),
        (r"a+", "dangling-operator"),
        (r"a+=b", "dangling-operator"),
        (r"(a\times)", "dangling-operator"),
        (r"\div b", "leading-operator"),
        (r"a=", "dangling-relation"),
    ],
)
def test_each_error_is_found(latex, rule):
    assert rules_broken(latex) == [rule]


@pytest.mark.parametrize(
    "latex",
    [
        r"\int x dx",
        r"\int_C f",
        r"\sum_i x_i",
        r"\sum_{i=1}^n-i",
        r"\sin^2 x+\log\frac{1}{2}",
        r"\lim_{x\to 0^+}-x",
        r"v_{\max}",
        r"[0,1)\cup]1,2[",
        r"\langle a|+|b\rangle",
        r"a\times-b",
        r"=a+\ldots",
        r"\frac{a}{b}",
        r"\vec{v}/\overline{ab}",
        r"\begin{cases} 1 & x \\ 0 & y \end{cases}",
        r"\begin{pmatrix} 1 & 2 \\ 0 & 1 \end{pmatrix}",
    ],
)
def test_ordinary_notation_raises_nothing(latex):
    assert rules_broken(latex) == []


def laid_out(base, width, parts):
    """A symbol from x = 0 to `width`, and for each (relation, x) a letter of size 1 on it."""
    tokens = [Token(base, (0,), 1), *(Token("a", (n + 1,), 1) for n in range(len(parts)))]
    links = [(NO_PARENT, Relation.RIGHT), *((0, relation) for relation, _ in parts)]
    strokes = [line(0, 0, width, 1), *(line(x, 2, x + 1, 3) for _, x in parts)]
    return Formula.linked(tokens, links), strokes


@pytest.mark.parametrize(
    ("rule", "base", "others", "relation", "good", "bad"),
    [
        ("integral-limit", r"\int", [], SUB, 2.2, 3.9),
        ("sum-limit", r"\sum", [], BELOW, 0.5, 2.3),
        ("short-fraction-bar", "-", [(BELOW, 0.5)], ABOVE, 1, 2.2),
        ("root-index", r"\sqrt", [(INSIDE, 1)], ABOVE, -0.3, -1.3),
        ("short-root", r"\sqrt", [], INSIDE, 1, 2.2),
    ],
)
def test_each_warning_points_at_ink_and_loosens(rule, base, others, relation, good, bad):
    assert check(*laid_out(base, 2, [(relation, good), *others])) == []
    formula, strokes = laid_out(base, 2, [(relation, bad), *others])
    (message,) = check(formula, [stroke * 1000 + 7 for stroke in strokes])
    assert (message.rule, message.severity, message.strokes) == (rule, "warning", (0, 1))
    assert check(formula, strokes, {rule: 1}) == []
    assert check(*laid_out(base, 2, [(relation, bad * 5), *others]), {rule: 1})


def test_an_error_cannot_be_loosened():
    assert rules_broken("(a", loosened={"unbalanced-bracket": 3}) == ["unbalanced-bracket"]


def test_own_rules_add_and_switch_off(tmp_path):
    (tmp_path / "own.toml").write_text(
        "[rules.dangling-relation]\n"
        "[rules.log-base]\nsymbols = ['\\log']\npart = 'lower'\nmust_match = '.'\n"
        "message = 'give the base'\n"
    )
    rules = load_rules(tmp_path / "own.toml")
    assert rules_broken(r"\log x=", rules=rules) == ["log-base"]
    assert rules_broken(r"\log_2 x", rules=rules) == []


@pytest.mark.parametrize(
    "text", ["[rules", "[rules.a]\nsymbol = []", "[rules.a]\nmust_match = '('", "version = 2", None]
)
def test_a_bad_rule_file_is_named(tmp_path, text):
    if text:
        (tmp_path / "own.toml").write_text(text)
    with pytest.raises(InkdError, match=r"own\.toml"):
        load_rules(tmp_path / "own.toml")
