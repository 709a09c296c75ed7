"""Marks that people really drew."""

import json

import numpy as np
import pytest

from inkd.document import to_text
from inkd.formats import read_pages
from inkd.ink import Page, Stroke
from inkd.marks import proofread
from inkd.reading import PageReader
from inkd.text import TextReader


@pytest.fixture(scope="module")
def read_text():
    return TextReader().read


def iink(samples, name):
    strokes = json.loads((samples / "iink" / f"{name}.json").read_text())
    return Page([Stroke(np.array([(p["x"], p["y"]) for p in s["pointers"]])) for s in strokes])


@pytest.mark.parametrize(
    ("name", "text"), [("insert-b", "abc"), ("insert-b-ragged", "abc"), ("insert-bg", "abgc")]
)
def test_the_pages_of_the_thesis(samples, read_text, name, text):
    (page,) = read_pages(samples / "anoto" / f"{name}.xml").pages
    letters = dict(zip((stroke.id for stroke in page.strokes), "ac^bg", strict=False))
    corrected = proofread(page, read_text=read_text).corrected.strokes
    from_the_left = sorted(corrected, key=lambda stroke: stroke.box.left)
    assert "".join(letters[stroke.id] for stroke in from_the_left) == text
    assert to_text(PageReader().read(page).document).strip() == text


@pytest.mark.parametrize("name", ["hello-strike", "three-scratch-out"])
def test_a_real_deletion_leaves_nothing(samples, name):
    assert not PageReader().read(iink(samples, name)).corrected.strokes


def test_a_real_upright_cuts_a_cursive_word(samples, read_text):
    word, upright = (page := iink(samples, "hello-insert")).strokes
    left, right = proofread(page, read_text=read_text).corrected.strokes
    assert len(left.points) + len(right.points) == len(word.points)
    assert left.points[-1, 0] == pytest.approx(upright.box.centre[0], abs=0.05 * word.box.width)
    assert right.box.left - left.box.right > 0.15 * word.box.width
