from dataclasses import replace

import msgspec
import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.document import latex_body
from inkd.ink import Page, Stroke
from inkd.marks import Mark
from inkd.reading.fixes import KindFix, MessageFix, TokenFix
from inkd.reading.lessons import lessons_of, lessons_of_marks, word_of
from inkd.tokens import Alternative
from support.notes import line, lines, outline, page_of

INK = lines("the cat is here", "$y=3x+2$")


def token(reading, text):
    return next(found for _, _, found in reading.document.tokens() if found.text == text)


def test_fixes_survive_further_writing_and_the_later_one_wins(reader):
    first = reader.read(page_of(INK))
    cat, x = token(first, "cat").strokes, token(first, "x").strokes
    fixes = [TokenFix(cat, "hat"), TokenFix(x, r"\alpha"), TokenFix(cat, "50%")]
    later = reader.read(
        page_of(
            INK
            + line("the cat is here now")[len(line("the cat is here")) :]
            + line("and more", y=70)
        ),
        fixes,
    )
    assert (
        latex_body(later.document)
        .replace(" ", "")
        .startswith("the50\\%isherenow\n\\[y=3\\alpha+2\\]")
    )
    fixed = token(later, "50%")
    assert fixed.fixed and not fixed.doubtful and "cat" in [one.text for one in fixed.alternatives]


def test_a_fix_outlives_a_late_dot_but_not_more_letters(reader):
    word = write("then", (20, 40))
    fix = TokenFix(tuple(stroke.id for stroke in page_of(word).strokes), "than")

    def text(ink):
        return outline(reader.read(page_of(ink), [fix], "text").document)[0][1]

    assert text([*word, np.array([[30.0, 33.0]])]) == ["than"]
    assert text(write("thence", (20, 40))) == ["thence"]


def test_unsafe_latex_is_not_put_into_a_formula(reader):
    first = reader.read(page_of(INK))
    fix = TokenFix(token(first, "x").strokes, r"\input{notes}")
    assert reader.read(first.page, [fix]).document == first.document
    assert lessons_of(first, fix) == []


@pytest.mark.parametrize(("kind", "block"), [("math", "formula"), ("drawing", "drawing")])
def test_a_line_can_be_declared_another_kind(reader, kind, block):
    page = page_of(line("sum"))
    fix = KindFix(tuple(stroke.id for stroke in page.strokes), kind)
    assert [found.kind for found in reader.read(page, [fix]).document.blocks] == [block]
    back = [fix, KindFix(fix.strokes, "text")]
    assert outline(reader.read(page, back).document) == [("paragraph", ["sum"])]


def test_an_answered_message_is_shown_no_more(reader):
    page = page_of(line("$y=3x+$"))
    (message,) = reader.read(page, kind="math").document.messages
    fix = MessageFix(message.rule, message.strokes, "accepted")
    assert reader.read(page, [fix], "math").document.messages == ()


def test_a_fix_teaches_a_symbol_or_a_word(reader):
    reading = reader.read(page_of(INK))
    symbol, word = (
        TokenFix(token(reading, "x").strokes, "z"),
        TokenFix(token(reading, "cat").strokes, "hat"),
    )
    assert [(label, len(ink)) for label, ink in lessons_of(reading, symbol)] == [
        ("z", len(symbol.strokes))
    ]
    assert word_of(reading, symbol) is None and lessons_of(reading, word) == []
    assert word_of(reading, word)[0] == "hat"


@pytest.mark.parametrize(("considered", "taught"), [("3", ["3"]), ("7", [])])
def test_a_replacement_teaches_only_when_the_old_ink_resembled_it(reader, considered, taught):
    before = reader.read(page_of(line("$y=2$")), kind="math")
    after = reader.read(Page([Stroke(points) for points in line("$y=3$")]), kind="math")
    old, new = token(before, "2"), token(after, "3")
    hesitant = msgspec.structs.replace(old, alternatives=(Alternative(considered, 0.3),))
    encoded = msgspec.json.encode(before.document).replace(
        *map(msgspec.json.encode, (old, hesitant))
    )
    before = replace(before, document=msgspec.json.decode(encoded, type=type(before.document)))
    mark = Mark("m", "replace", ("m",), old.strokes, 0.9, "applied", new.strokes)
    lessons = lessons_of_marks(replace(after, marks=(mark,)), before)
    assert [label for label, _ in lessons] == taught
