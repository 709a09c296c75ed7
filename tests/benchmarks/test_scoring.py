import pytest

from benchmarks.scoring import exact_rate, formula_errors, text_error_rate


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x^2_i", "x_{i}^{2}"),
        (r"\left(a\le b\right)", r"( a \leq b )"),
        ("f'", r"f^{\prime}"),
        (r"\frac12", r"\dfrac{1}{2}"),
    ],
)
def test_spellings_that_typeset_alike_are_equal(one, other):
    assert formula_errors(one, other) == 0


def test_other_layouts_and_symbols_are_errors():
    assert formula_errors("x^2", "x_2") == 1
    assert formula_errors(r"\sqrt[3]{x}", r"\sqrt{x}") == 3
    assert exact_rate([("a+b", "a+b"), ("a+b", "a-b")]) == 50


def test_text_errors_count_characters_or_words():
    pairs = [("the cat , sat", "the cot, sat")]
    assert text_error_rate(pairs) == pytest.approx(100 / 12)
    assert text_error_rate(pairs, words=True) == pytest.approx(100 / 3)
