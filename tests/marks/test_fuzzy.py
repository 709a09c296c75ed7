"""The thesis's classifiers, on tidy marks."""

import numpy as np
import pytest

from inkd.marks import fuzzy

TURN = np.linspace(0, 1.95 * np.pi, 40)
SHAPES = {
    "delete": [(0, 0), (6, 4), (5, 6), (4, 3), (10, 9)],
    "transpose": [(0, 4), (0, 0), (5, 0), (5, 4), (10, 4), (10, 0)],
    "insert-space": [(0, 0), (2, 0), (2, 4), (4, 4)],
    "move": np.stack([3 * np.cos(TURN), np.sin(TURN)], axis=1),
    "delete-space": [(0, 0), (0, 2), (3, 2), (3, 0)],
    "caret": [(0, 3), (2, 0), (4, 3)],
    "caret-start": [(1, 1.5), (2, 0), (4.4, 3.6)],
    "caret-end": [(-0.4, 3.6), (2, 0), (3, 1.5)],
    "vee": [(0, 0), (2, 3), (4, 0)],
    "vee-start": [(1, 1.5), (2, 3), (4.4, -0.6)],
    "vee-end": [(-0.4, -0.6), (2, 3), (3, 1.5)],
}
EXAMPLES = [(np.array(points, dtype=float), label) for label, points in SHAPES.items()]


@pytest.mark.parametrize(
    "classify", [fuzzy.decision_tree, fuzzy.min_max, fuzzy.FuzzyNetwork(EXAMPLES)]
)
@pytest.mark.parametrize("direction", [1, -1])
def test_each_classifier_knows_all_eleven_marks(classify, direction):
    sets = [fuzzy.memberships(fuzzy.features(7 * points[::direction])) for points, _ in EXAMPLES]
    assert [classify(each) for each in sets] == list(SHAPES)


def test_there_are_sixteen_sets_even_for_a_dot():
    values = list(fuzzy.memberships(fuzzy.features(np.zeros((1, 2)))).values())
    assert len(values) == 16
    assert all(0 <= value <= 1 for value in values)
