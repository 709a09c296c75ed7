"""Files that other programs really wrote."""

import numpy as np
import pytest

from inkd.formats import read_pages
from inkd.ink import Box

PAGES_AND_STROKES = {
    "anoto/insert-b.xml": (1, 4),
    "anoto/insert-b-ragged.xml": (1, 4),
    "anoto/insert-bg.xml": (1, 5),
    "iink/equation.json": (1, 9),
    "iink/hello-insert.json": (1, 2),
    "iink/hello-strike.json": (1, 2),
    "iink/three-scratch-out.json": (1, 2),
    "inkml/mathwriting-map.inkml": (1, 14),
    "inkml/office-this-is-a-test.xml": (1, 13),
    "inkml/onenote-multiple-contexts.xml": (1, 555),
    "inkml/onenote-web.xml": (1, 6),
    "inkml/w3c-helo.inkml": (1, 4),
    "inkml/word-scribble.xml": (1, 1),
    "pages/gravity-magnetics.xoj": (1, 341),
    "pages/julia-sets.xopp": (1, 688),
    "pages/number-theory.xoj": (11, 9148),
    "pages/prism.xoj": (1, 779),
    "smartpen/wacom-slate-fox.inkml": (1, 249),
    "smartpen/zen-of-python.svg": (1, 627),
    "unipen/qt-capital-e.txt": (1, 4),
    "unipen/qt-small-i.txt": (1, 2),
    "whiteboard/a01-000u-01.xml": (1, 31),
    "xournal/tools-and-styles.xopp": (1, 7),
    "xournal/zip-container.xopp": (1, 1),
}


@pytest.mark.parametrize("name", PAGES_AND_STROKES)
def test_opens_with_all_its_strokes(samples, name):
    pages = read_pages(samples / name).pages
    assert (len(pages), sum(len(page.strokes) for page in pages)) == PAGES_AND_STROKES[name]


def test_a_lost_value_is_put_back_in_its_place(samples):
    ragged = read_pages(samples / "anoto/insert-b-ragged.xml")
    whole = read_pages(samples / "anoto/insert-b.xml")
    carets = [file.pages[0].strokes[2].points for file in (ragged, whole)]
    assert np.allclose(*carets, atol=0.05)
    assert "stroke 3 has 13 X and 14 Y" in ragged.warnings[0]


def test_the_dot_of_qts_i_is_above_its_stem(samples):
    stem, dot = read_pages(samples / "unipen/qt-small-i.txt").pages[0].strokes
    assert dot.box.bottom < stem.box.top


def test_an_svg_lands_on_its_own_sheet(samples):
    [page] = read_pages(samples / "smartpen/zen-of-python.svg").pages
    ink = Box.around(stroke.points for stroke in page.strokes)
    assert ink == pytest.approx((0, 0, *page.size), abs=1)
