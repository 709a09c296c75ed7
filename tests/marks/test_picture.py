"""What the close look sees."""

import numpy as np
import pytest

from benchmarks.marks_draft import Draft
from inkd.marks.features import candidate
from inkd.marks.paper import Paper
from inkd.marks.picture import COLUMNS, ROWS, picture


def picture_of_last(strokes):
    paper = Paper()
    for points in strokes:
        paper.add(points)
    return picture(paper, candidate(paper, len(strokes) - 1)).astype(int)


def test_a_strike_lies_across_the_middle_and_over_the_older_ink():
    stroke, across, down, _ = picture_of_last(Draft("so we go").strike("we").strokes)
    rows, columns = np.nonzero(stroke)
    assert rows.mean() == pytest.approx((ROWS - 1) / 2, abs=0.5) and np.ptp(rows) < 4
    assert columns.mean() == pytest.approx((COLUMNS - 1) / 2, abs=0.5) and np.ptp(columns) > 10
    assert down[stroke > 0].sum() > across[stroke > 0].sum() > 0


def test_the_ink_written_last_shows_strongest():
    fresh = picture_of_last(Draft("so we go").strike("we").strokes)[3]
    assert fresh[:, COLUMNS // 2 :].max() > 1.3 * fresh[:, : COLUMNS // 4].max()


@pytest.mark.parametrize("scale", [0.001, 500])
def test_units_and_position_do_not_show(scale):
    strokes = Draft("a very old pen").scratch("very").strokes
    moved = [(points + 77) * scale for points in strokes]
    assert np.abs(picture_of_last(strokes) - picture_of_last(moved)).max() <= 1
