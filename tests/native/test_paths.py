"""Every path that this processor can run, against numpy."""

import platform
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.symbols.native import FuzzyArtmap, Templates, paths
from support import numpy_core

every_path = pytest.mark.parametrize("path", paths())
seeds = st.integers(0, 2**32).map(np.random.default_rng)


def test_the_paths_offered_are_those_of_the_processor():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    wanted = {
        "avx512": "avx512f" in flags,
        "avx2": {"avx2", "fma"} <= flags,
        "neon": platform.machine() == "aarch64",
        "portable": True,
    }
    assert list(paths()) == [name for name, present in wanted.items() if present]


@every_path
@given(seeds, st.integers(0, 70), st.integers(1, 12), st.integers(1, 8), st.integers(0, 13))
def test_distances_and_nearest(path, random, count, points, channels, band):
    query, *rest = numpy_core.wandering_series(random, count + 1, points, channels)
    series = np.reshape(rest, (count, points, channels))
    truth = numpy_core.dtw_distances(series, query, band)
    templates = Templates(series, band, path)
    assert templates.distances(query).tolist() == truth.tolist()
    assert templates.distances(query, first=19).tolist() == truth[19:].tolist()
    indices, distances = templates.nearest(query, 5)
    assert indices.tolist() == np.argsort(truth, kind="stable")[:5].tolist()
    assert distances.tolist() == truth[indices].tolist()


@every_path
@pytest.mark.parametrize("band", [0, 3, None])
def test_pruning_never_changes_the_answer_despite_rounding(path, band):
    random = np.random.default_rng(1)
    shapes = random.normal(size=(20, 24, 5)).cumsum(axis=1)
    series = shapes.repeat(50, axis=0) + random.normal(0, 1e-6, (1000, 24, 5))
    templates = Templates(series, band, path)
    for query in [*shapes, *(shapes + random.normal(size=shapes.shape))]:
        full = np.argsort(templates.distances(query), kind="stable")
        assert templates.nearest(query, 7)[0].tolist() == full[:7].tolist()


@every_path
def test_distances_that_overflow_still_name_real_templates(path):
    templates = Templates(np.full((3, 4, 2), 3e38), path=path)
    assert templates.nearest(np.full((4, 2), -3e38), 3)[0].tolist() == [0, 1, 2]


@every_path
@given(
    seeds,
    st.integers(1, 120),
    st.integers(1, 9),
    st.sampled_from([0, 0.7501, 0.9001]),
    st.sampled_from([1e-3, 1.0]),
    st.sampled_from([1e-10, -1e-3]),
)
def test_artmap_learns_and_chooses(path, random, count, features, vigilance, choice, tracking):
    rows, labels = numpy_core.labelled_rows(random, count, features)
    weights, categories = numpy_core.artmap_learn(rows, labels, vigilance, choice, 1, tracking)
    network = FuzzyArtmap(features, vigilance, choice, 1, tracking, path)
    assert network.learn(rows, labels).tolist() == categories
    assert network.weights.tolist() == weights.tolist()
    unseen, _ = numpy_core.labelled_rows(random, 7, features)
    chosen, values = network.choose(unseen, 3)
    for number, coded in enumerate(numpy_core.complement_coded(unseen)):
        truth = numpy_core.choice_values(weights, coded, choice)
        assert chosen[number].tolist() == np.argsort(-truth, kind="stable")[:3].tolist()
        assert values[number] == pytest.approx(truth[chosen[number]])


@every_path
def test_slow_learning(path):
    rows, labels = numpy_core.labelled_rows(np.random.default_rng(2), 60, 6)
    weights, categories = numpy_core.artmap_learn(rows, labels, 0.71, 0.1, 0.5, 1e-10)
    network = FuzzyArtmap(6, 0.71, 0.1, 0.5, path=path)
    assert network.learn(rows, labels).tolist() == categories
    assert network.weights == pytest.approx(weights)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Templates(np.zeros((1, 129, 2))),
        lambda: Templates(np.zeros((1, 4, 9))),
        lambda: Templates(np.zeros((1, 0, 2))),
        lambda: Templates(np.full((1, 4, 2), np.nan)),
        lambda: Templates(np.zeros((1, 4, 2))).nearest(np.zeros((3, 2))),
        lambda: FuzzyArtmap(0),
        lambda: FuzzyArtmap(2, choice=0),
        lambda: FuzzyArtmap(2).learn([[0, 0, 0]], [1]),
        lambda: FuzzyArtmap(2).learn([[0, 0]], []),
        lambda: FuzzyArtmap(2).learn([[0, np.nan]], [1]),
        lambda: FuzzyArtmap(2).restore(np.zeros((2, 4)), [1]),
        lambda: FuzzyArtmap(2).restore(np.full((1, 4), -1), [1]),
        lambda: FuzzyArtmap(2).predict([[0, 0]]),
    ],
)
def test_what_the_c_code_cannot_take_is_refused(misuse):
    with pytest.raises(ValueError, match=r"\w"):
        misuse()
