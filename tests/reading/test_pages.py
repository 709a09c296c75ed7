import numpy as np
import pytest

from inkd.document import latex_body, to_latex
from inkd.formats import read_pages
from inkd.ink import Page
from inkd.layout.stretches import Stretch
from inkd.math import Formula, MathReader
from inkd.reading import PageReader, ReadingSettings, readers, unread
from inkd.reading.context import in_context
from inkd.reading.runs import ReadLine, ReadRow, Run
from inkd.reading.sentence import read_stretches
from inkd.tokens import Alternative, Token
from support.notes import frame, house, line, lines, outline, page_of, ring, underline


def notes():
    heading = line("Right triangles", y=20)
    body = lines(
        "We know that $a+b=2$ holds for",
        "every side of the house.",
        "",
        r"      $y=\frac{a+1}{b}$",
        "",
        "• the first thing",
        "• the second thing",
    )
    return [*heading, underline(heading), *body, *house(50, 150)]


def test_a_page_of_notes(reader, compile_latex):
    page = page_of(notes())
    document = reader.read(page).document
    assert outline(document) == [
        ("heading", ["Right triangles"]),
        ("paragraph", ["We know that $a+b=2$ holds for", "every side of the house."]),
        ("formula", [r"$y=\frac{a+1}{b}$"]),
        ("list", ["the first thing", "the second thing"]),
        ("drawing", ["[drawing]"]),
    ]
    assert sorted(s for row in document.lines() for s in row.strokes) == sorted(
        s.id for s in page.strokes
    )
    numbers = [token.number for _, _, token in document.tokens()]
    assert numbers == list(range(1, len(numbers) + 1))
    assert compile_latex(to_latex(document)).exists()


@pytest.mark.parametrize(
    ("text", "kind"),
    [("$y=3x+2$", "formula"), ("hello", "paragraph"), ("this is a short sentence", "paragraph")],
)
def test_one_thing_alone(read, text, kind):
    assert read(line(text)) == [(kind, [text])]


def test_each_formula_of_a_page_is_its_own_line(read):
    formulas = ["$a+b=2$", "$y=3x$", "$x^2=4$"]
    assert read(lines(*formulas)) == [("formula", [formula]) for formula in formulas]


def test_a_free_line_ends_a_paragraph(read):
    first = ["we went down to the river", "and then we came back"]
    second = ["the next day it was cold", "so we stayed at home"]
    assert read(lines(*first, "", *second)) == [("paragraph", first), ("paragraph", second)]


def test_a_numbered_list_with_an_item_of_two_lines(reader):
    ink = lines("1. buy some bread and", "   some more milk", "2. go home")
    body = latex_body(reader.read(page_of(ink)).document)
    assert body == (
        "\\begin{enumerate}\n  \\item buy some bread and\n    some more milk\n"
        "  \\item go home\n\\end{enumerate}\n"
    )


def test_columns_are_read_one_after_the_other(read):
    left, right = (
        ["the left side", "comes first and", "then we read"],
        ["the other one", "from the top", "down to here"],
    )
    assert read(lines(*left) + lines(*right, x=140)) == [("paragraph", left), ("paragraph", right)]


def test_a_note_in_the_margin_does_not_break_its_paragraph(read):
    body = ["we went down to the river", "and then we came back to", "the house in the evening"]
    ink = lines(*body) + line("note", x=180, y=53)
    assert read(ink) == [("paragraph", body), ("paragraph", ["note"])]


def test_an_underlined_word_and_a_boxed_formula(reader):
    sentence, formula = line("this is the best house in town"), line("$y=3x+2$", 50, 70)
    best = sentence[len(line("this is the")) : len(line("this is the best"))]
    page = page_of([*sentence, underline(best), *formula, frame(formula)])
    body = latex_body(reader.read(page).document).replace(" ", "")
    assert body == "thisisthe\\underline{best}houseintown\n\\[\\boxed{y=3x+2}\\]\n"


def test_a_framed_passage_is_read_in_one_piece(reader):
    body = ["we went down to the river", "and then we came back to", "the house in the evening"]
    aside = lines("take some bread", "and some milk", x=180, y=47)
    document = reader.read(page_of([*lines(*body), *aside, frame(aside)])).document
    assert [(block.framed, len(block.lines)) for block in document.blocks] == [
        (False, 3),
        (True, 2),
    ]
    assert sum(len(row.strokes) for row in document.lines()) == len(lines(*body) + aside) + 1


def test_a_ringed_number_begins_an_item_or_is_boxed(reader):
    first, second = line("2"), line("3", 78, 60)
    ink = [*first, ring(first), *line("buy some bread", 34)]
    ink += [*line("as we saw in", 10, 60), *second, ring(second), *line("before", 92, 60)]
    item, sentence = reader.read(page_of(ink)).document.lines()
    assert (item.marker, item.text) == ("(2)", "buy some bread")
    assert [span.text for span in sentence.spans if span.boxed] == ["3"]


def test_a_sentence_goes_on_past_a_hanging_indent(read):
    texts = ["Note that we went down to the", "river and came back."]
    assert read(lines(texts[0], f"      {texts[1]}")) == [("paragraph", texts)]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("let $x=2$", ["let", "$x=2$"]),
        ("$a=2$ and $b=3$", ["$a=2$", "and", "$b=3$"]),
        ("$y=ax+by$", ["$y=ax+by$"]),
    ],
)
def test_words_are_set_apart_when_the_classifier_takes_all_for_a_formula(text, parts):
    strokes = page_of(line(text)).strokes
    stretch, odds = Stretch(list(range(len(strokes))), 2.0), np.full(len(strokes), 2.0)
    runs = read_stretches(strokes, [stretch], odds, 4.0, readers.Readers(ReadingSettings(), None))
    texts = [f"${run.text}$" if run.kind == "math" else run.text for run in runs]
    assert [one.replace(" ", "") for one in texts] == parts


@pytest.mark.parametrize(("sightings", "settled"), [(1, False), (3, True)])
def test_a_torn_letter_is_read_again_if_the_page_uses_only_its_rival(sightings, settled):
    def row(*tokens):
        run = Run("math", (), tokens, formula=Formula(tokens))
        return ReadRow(None, [ReadLine(None, (), (run,))])

    class Spy:
        def math(self, strokes, seen):
            return Run("math", strokes, (Token(max(seen, key=seen.get), (), 0.9),))

    torn = row(Token("u", (), 0.5, (Alternative("v", 0.4),)))
    rows = in_context([torn, row(*[Token("v", (), 0.99)] * sightings)], Spy())
    assert rows[0].lines[0].runs[0].text == ("v" if settled else "u")


def test_a_label_stays_in_its_drawing(reader):
    ink = [*line("here is our house"), *house(30, 55), *line("A", 34, 88)]
    drawing = reader.read(page_of(ink)).document.blocks[-1]
    assert (drawing.kind, len(drawing.lines[0].strokes)) == ("drawing", 3 + len(line("A")))


def test_reading_stroke_by_stroke_equals_a_fresh_reading_and_reads_little(monkeypatch):
    strokes, live = (
        page_of(lines("we know that $a=2$", "$y=3x+2$", "it is so")).strokes,
        PageReader(),
    )
    for size in range(len(strokes) - 6, len(strokes)):
        live.read(Page(strokes[:size]))
    fresh = PageReader().read(Page(strokes)).document
    sizes, original = [], MathReader.read
    monkeypatch.setattr(
        MathReader, "read", lambda s, ink, seen: sizes.append(len(ink)) or original(s, ink, seen)
    )
    assert live.read(Page(strokes)).document == fresh
    assert len(line("$y=3x+2$")) not in sizes or len(line("$y=3x+2$")) == len(line("it is so"))


def test_a_line_that_grows_renumbers_the_tokens_of_those_that_stay():
    def formulas(first):
        return page_of(lines(first, "$y=3x+2$"))

    def last_span(reading):
        return reading.document.blocks[-1].lines[-1].spans[0]

    live = PageReader()
    before = last_span(live.read(formulas("$a=2$")))
    assert last_span(live.read(formulas("$a=2$"))) is before
    after = last_span(live.read(formulas("$a=2+b$")))
    assert [one.number for one in after.tokens] == [one.number + 2 for one in before.tokens]


def test_the_cache_forgets_the_oldest_lines(monkeypatch):
    monkeypatch.setattr(readers, "CACHED_STROKES", 12)
    reader, calls, original = PageReader(), [], MathReader.read
    monkeypatch.setattr(MathReader, "read", lambda *args: calls.append(1) or original(*args))
    for y in (0, 0, 1, 2, 3, 0):
        reader.read(page_of(line("$a=2$", y=y)), kind="math")
    assert len(calls) == 5


def test_a_reader_that_raises_costs_only_its_line(monkeypatch):
    monkeypatch.setattr(MathReader, "read", lambda *_: 1 / 0)
    reading = PageReader().read(page_of(lines("we know that", "$y=3x+2$", "is a straight line")))
    assert [kind for kind, _ in outline(reading.document)] == ["paragraph", "unread", "paragraph"]
    assert any(fault.startswith("line 2") and "ZeroDivision" in fault for fault in reading.faults)
    assert [(m.rule, m.line) for m in reading.document.messages] == [("unread", 2)]


def test_a_page_that_cannot_be_read_is_one_picture():
    page = page_of(line("hello"))
    (block,) = unread(page, "it broke").document.blocks
    assert (block.kind, len(block.lines[0].spans[0].paths)) == ("unread", len(page.strokes))


@pytest.mark.parametrize("kind", ["auto", "math", "text", "symbol"])
@pytest.mark.parametrize(
    "ink",
    [[], [[(3, 3)]], [[(0, 0), (1e9, -1e9)], [(5, 5)]], [[(1, 1), (2, 2)]] * 1200],
    ids=["nothing", "a dot", "huge", "a heap"],
)
def test_odd_ink_is_kept(reader, ink, kind):
    reading = reader.read(page_of(np.array(stroke, dtype=float) for stroke in ink), kind=kind)
    assert not reading.faults
    assert sum(len(row.strokes) for row in reading.document.lines()) == len(
        reading.corrected.strokes
    )


def test_real_notes_lose_no_stroke_and_compile(reader, samples, compile_latex):
    reading = reader.read(read_pages(samples / "pages" / "prism.xoj").pages[0])
    kept = {stroke for row in reading.document.lines() for stroke in row.strokes}
    assert kept == {stroke.id for stroke in reading.corrected.strokes}
    assert {"formula", "drawing"} <= {block.kind for block in reading.document.blocks}
    assert compile_latex(to_latex(reading.document)).exists()
