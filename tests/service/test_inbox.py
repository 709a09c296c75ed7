import os

import pytest

from inkd.formats import inkml
from inkd.service import inbox as inbox_module
from inkd.service.inbox import Inbox
from support.pages import formula_page, save


@pytest.fixture
def inbox(core, monkeypatch):
    core.catch_up()
    monkeypatch.setattr(inbox_module, "SETTLE_SECONDS", 1e-9)
    monkeypatch.setattr(inbox_module, "CUT_SHORT_SECONDS", 1e9)
    return Inbox(core.library)


def look(inbox, core):
    inbox.step()
    inbox.step()
    return [page.notebook for page in core.library.journal.pages()]


def test_a_file_that_is_still_being_copied_waits(inbox, core, settings):
    text, path = inkml.write(formula_page("x+1")), settings.sync / "inbox/slow.inkml"
    path.write_text(text[: len(text) // 2])
    assert look(inbox, core) == []
    assert list(path.parent.iterdir()) == [path]
    path.write_text(text)
    assert look(inbox, core) == ["slow"]


def test_a_copy_that_broke_off_gets_its_reason(inbox, core, settings, monkeypatch):
    monkeypatch.setattr(inbox_module, "CUT_SHORT_SECONDS", 0)
    (settings.sync / "inbox/cut.inkml").write_text(inkml.write(formula_page("x+1"))[:-30])
    assert look(inbox, core) == []
    assert "cut.inkml" in (settings.sync / "inbox/cut.inkml.error.txt").read_text()


def test_sync_tools_files_and_links_are_not_uploads(inbox, core, settings, tmp_path):
    strokes, folder = formula_page("x+1").strokes, settings.sync / "inbox"
    for name in (".syncthing.a.xml.tmp", "a.sync-conflict-1.xml", "a.xml.part", "a.xopp~"):
        save(folder / name, strokes)
    (folder / "link.xml").symlink_to(save(tmp_path / "private.xml", strokes))
    os.mkfifo(folder / "pipe.xml")
    assert look(inbox, core) == []
    assert len(list(folder.iterdir())) == 6


def test_any_file_name_becomes_a_plain_notebook_name(inbox, core, settings):
    save(settings.sync / "inbox/week 1/50% & $more.xml", formula_page("x+1").strokes)
    save(settings.sync / "inbox" / os.fsdecode(b"caf\xe9.xml"), formula_page("y=2").strokes)
    assert sorted(look(inbox, core)) == ["50- - -more", "caf-udce9"]


def test_a_doubtful_page_is_said_to_be_so(inbox, core, settings):
    for latex in ("x+1=y", "a-b=27"):
        save(settings.sync / "inbox/scan.xml", formula_page(latex).strokes)
        look(inbox, core)
    assert "new page scan/page-0002" in (settings.sync / "inbox/scan.xml.note.txt").read_text()
