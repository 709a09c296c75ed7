"""Fixes, renaming, search, rebuilding and recovery, down to the files in the sync folder."""

import shutil
import threading

import pytest
from msgspec.structs import replace

from inkd.demo.alphabet import write, write_formula
from inkd.errors import InkdError
from inkd.ink import Page
from inkd.reading import PageReader
from inkd.reading.fixes import MarkFix, TokenFix
from inkd.service.core import open_core
from support.pages import formula_page, sentence_and_strike, timed


def add(core, sheet, name="notes.xml"):
    (arrival,) = core.library.upload([sheet], name)
    core.catch_up()
    return arrival.page.id


def token(core, page, text):
    return next(t for _, _, t in core.library.read(page).document.tokens() if t.text == text)


def latex(core, place="notes/page-0001"):
    core.catch_up()
    return (core.library.settings.sync / f"{place}.tex").read_text()


def files(settings):
    return {path: path.read_bytes() for path in settings.sync.glob("*/[!.]*")}


def test_a_fix_is_learnt_survives_more_writing_and_a_rebuild_and_can_be_undone(core):
    page = add(core, formula_page("a+b=2"))
    profile = core.library.profiles.open("default")
    core.library.fix(page, TokenFix(token(core, page, "a").strokes, r"\alpha"))
    assert r"\alpha" in latex(core) and len(profile.entries) == 1

    add(core, formula_page("a+b=2x"))
    core.rebuild(adopt=False)
    assert r"\alpha+b=2x" in latex(core, "notes/notes").replace(" ", "")

    core.library.undo(page)
    assert "a+b=2x" in latex(core).replace(" ", "") and not profile.entries


def test_a_fix_that_could_do_harm_or_nothing_is_refused(core):
    page = add(core, formula_page("a+b=2"))
    strokes = token(core, page, "a").strokes
    for fix in (TokenFix(strokes, r"\input{x}"), TokenFix(("gone",), "a"), MarkFix("none")):
        with pytest.raises(InkdError):
            core.library.fix(page, fix)
    assert not core.library.journal.contents(page).changes


def test_an_unknown_command_can_be_typed_only_once_it_was_taught(core):
    page = add(core, formula_page("a+b=2"))
    strokes = token(core, page, "a").strokes
    for text in (r"\likes", r"\alpah", r"\directlua", r"\verbatiminput{x}"):
        with pytest.raises(InkdError, match="inkd teach"):
            core.library.fix(page, TokenFix(strokes, text))
    core.library.profiles.open("default").learn(r"\likes", write("W"), "example")
    core.library.fix(page, TokenFix(strokes, r"\likes"))
    assert r"\likes+b" in latex(core)


def test_a_mark_can_be_undone(core):
    sentence, strike = sentence_and_strike("this is not the end", "not")
    page = add(core, Page(sentence + strike))
    assert "is the end" in latex(core)
    core.library.fix(page, MarkFix(strike[0].id))
    assert core.library.read(page).marks[0].state == "undone"
    assert "is the end" not in latex(core)


def test_search_finds_words_formulas_and_alternatives(core):
    ink = write("the quick brown fox", (20, 30)) + write_formula("x^{2}+y^{2}=1", (30, 60))
    page = add(core, Page(timed(ink)))
    search = core.library.catalogue.search
    assert [(hit.page, hit.line) for hit in search("FOX quíck")] == [(page, 1)]
    assert [hit.line for hit in search("x^{2}+y")] == [hit.line for hit in search("=1")] == [2]
    assert search("fox =1") == search('" OR "') == search("%") == search("NEAR(") == []

    core.library.fix(page, TokenFix(token(core, page, "brown").strokes, "crimson"))
    core.catch_up()
    assert [hit.in_alternatives for hit in search("crimson") + search("brown")] == [False, True]


def test_renaming_moves_the_files_and_keeps_the_users_edits(core, settings):
    page = add(core, formula_page("x+1"))
    (settings.sync / "notes/page-0001.tex").write_text("mine")
    core.library.rename_page(page, "first")
    core.library.rename_notebook("notes", "Álgebra 1")
    assert latex(core, "Álgebra 1/first") == "mine"
    assert sorted(path.name for path in settings.sync.iterdir()) == ["inbox", "Álgebra 1"]
    assert "x+1" in latex(core, "Álgebra 1/Álgebra 1").replace(" ", "")
    assert core.library.find(f"{settings.sync}/Álgebra 1/first.svg").id == page


def test_a_broken_reader_is_shown_and_the_ink_is_still_published(core, settings, monkeypatch):
    monkeypatch.setattr(PageReader, "read", lambda *_: 1 / 0)
    add(core, formula_page("x+1"))
    assert "notes/page-0001: ZeroDivisionError" in core.status().faults["reader"]
    assert (settings.sync / "notes/page-0001.original.xml").read_text().count("<XMLStroke") == 5
    monkeypatch.undo()
    core.rebuild(adopt=False)
    assert "x+1" in latex(core).replace(" ", "") and not core.status().faults


def test_a_page_is_published_while_the_next_is_being_read(core, settings, monkeypatch):
    core.library.upload([formula_page("x+1"), formula_page("y=2")], "notes.xml")
    core.reader.step()
    begun, published, waited = threading.Event(), threading.Event(), []
    read = PageReader.read

    def slow_read(*arguments):
        begun.set()
        waited.append(published.wait(20))
        return read(*arguments)

    monkeypatch.setattr(PageReader, "read", slow_read)
    reader = threading.Thread(target=core.reader.step)
    reader.start()
    begun.wait(20)
    core.publisher.step()
    published.set()
    reader.join()
    assert waited == [True] and len(list(settings.sync.glob("notes/page-*.tex"))) == 1


@pytest.mark.parametrize("loss", ["sync folder", "journal", "catalogue", "state"])
def test_after_any_one_loss_the_same_files_come_back(settings, loss):
    with open_core(settings, live=False) as core:
        add(core, formula_page("x+1"))
        add(core, formula_page("y=2", address="70.0.8.12"), "pen.xml")
    before = files(settings)
    if loss in ("journal", "catalogue"):
        (settings.state / f"{loss}.sqlite").write_bytes(b"damaged" * 999)
    else:
        shutil.rmtree(settings.state if loss == "state" else settings.sync)

    with open_core(settings, live=False) as core:
        if loss == "state":
            core.rebuild(adopt=False)
        core.catch_up()
        assert files(settings) == before
        assert core.status().pages == 2
        assert bool(core.status().notices) == (loss == "journal")
        assert core.library.upload([formula_page("x+1")], "again.xml")[0].new_strokes == 0


def test_two_daemons_share_a_sync_folder(core, settings, tmp_path):
    add(core, formula_page("x+1"))
    with open_core(replace(settings, state=tmp_path / "other"), live=False) as other:
        add(other, formula_page("y=2"))
        assert "y=2" in latex(other, "notes-2/page-0001").replace(" ", "")
        assert other.status().pages == 1
    assert "x+1" in latex(core).replace(" ", "")


def test_pdfs_are_a_setting(settings, need):
    need("pdflatex")
    with open_core(replace(settings, pdf=True), live=False) as core:
        add(core, formula_page("x+1"))
    for name in ("page-0001", "notes"):
        assert (settings.sync / f"notes/{name}.pdf").read_bytes().startswith(b"%PDF")
