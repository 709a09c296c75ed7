"""Whatever the bytes, the answer is pages that can be written again, or a message."""

import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkd.errors import InkdError
from inkd.formats import inkml, stroke_xml, svg
from support.ink_files import TEXTS, XOURNAL, gzipped, parsed, zipped

pytestmark = pytest.mark.filterwarnings("error")
THOROUGH = settings(max_examples=int(os.environ.get("INKD_FUZZ_EXAMPLES", 60)))
ODD_WORDS = [
    *["", " ", "0", "-1", "1e308", "-1e308", "1e999", "1e-320", "NaN", "9" * 400, "1,5", "1:0"],
    *[
        "*",
        "?",
        "'",
        "#",
        "#a",
        "#c",
        "#g",
        "#s",
        "#t",
        "%",
        "²",
        "z",
        "A",
        "X",
        "T",
        "\n.PEN_DOWN",
    ],
    *["null", "true", "[]", "{}", "[[1]]", "trace", "svg", "use", "none", "9999-12-31"],
]
_WORD = re.compile(r"(#?[\w.]+)")
WRITTEN = {
    f"our {writer.__name__}": writer.write(parsed(TEXTS["iink"]).pages[0])
    for writer in (stroke_xml, inkml, svg)
}
SEEDS = TEXTS | WRITTEN


def check(content):
    try:
        pages = parsed(content).pages
    except InkdError as error:
        assert str(error).startswith("notes: ")
        return
    for page in pages:
        for writer in (stroke_xml, inkml, svg):
            assert len(parsed(writer.write(page)).pages[0].strokes) == len(page.strokes)


@pytest.mark.parametrize("name", SEEDS)
@THOROUGH
@given(data=st.data())
def test_odd_words_in_sound_files(name, data):
    parts = _WORD.split(SEEDS[name])
    words = range(1, len(parts), 2)
    numbers = [at for at in words if parts[at][-1].isdigit()]
    places = st.sampled_from(numbers) | st.sampled_from(words)
    for at, word in data.draw(st.lists(st.tuples(places, st.sampled_from(ODD_WORDS)), max_size=4)):
        parts[at] = word
    check("".join(parts))


@pytest.mark.parametrize("seed", [gzipped(XOURNAL), zipped(XOURNAL)], ids=["gzip", "zip"])
@THOROUGH
@given(data=st.data())
def test_damaged_containers(seed, data):
    damaged = bytearray(seed)
    changes = st.tuples(st.integers(0, len(seed) - 1), st.integers(0, 255))
    for at, value in data.draw(st.lists(changes, max_size=4)):
        damaged[at] = value
    check(bytes(damaged))


@THOROUGH
@given(st.text("0123456789 ,.-+e'\"!*?#TF", max_size=30))
def test_any_trace(text):
    check(f"<ink><trace>{text}</trace></ink>")


@THOROUGH
@given(st.lists(st.sampled_from([*"MLHVCSQTAZmlacz01", "0 0", "1 1 1", "1e308", "1e-320", "-5"])))
def test_any_path(words):
    check(f'<svg><path stroke="red" d="{" ".join(words)}"/></svg>')
