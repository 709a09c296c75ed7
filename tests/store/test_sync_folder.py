import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.errors import InkdError
from inkd.store.names import safe_name, typed_name
from inkd.store.sync_folder import SyncFolder


@pytest.fixture
def folder(tmp_path):
    made = SyncFolder(tmp_path, "one")
    made.folder_for("notes")
    return made


def test_a_file_is_replaced_whole_and_only_when_it_changes(folder):
    path = folder.root / "notes/p.svg"
    folder.write("notes/p", {".svg": "first"})
    before = path.stat()
    folder.write("notes/p", {".svg": "first"})
    assert path.stat() == before
    with path.open() as reading:
        folder.write("notes/p", {".svg": "other"})
        assert (reading.read(), path.read_text()) == ("first", "other")


def test_edited_latex_is_never_overwritten(folder):
    ours, beside = folder.root / "notes/p.tex", folder.root / "notes/p.inkd.tex"
    folder.write("notes/p", {".tex": "one\n"})
    ours.write_text(edited := ours.read_text().replace("one", "mine", 1))
    folder.write("notes/p", {".tex": "two\n"})
    assert (ours.read_text(), beside.read_text()[:4]) == (edited, "two\n")
    beside.write_text("mine too")
    folder.write("notes/p", {".tex": "three\n"})
    assert beside.read_text() == "mine too"
    assert (folder.root / "notes/p.inkd-2.tex").read_text().startswith("three")


def test_line_ends_that_git_changed_are_no_edit(folder):
    path = folder.root / "notes/p.tex"
    folder.write("notes/p", {".tex": "one\n"})
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    folder.write("notes/p", {".tex": "two\n"})
    assert path.read_text().startswith("two")


def test_two_daemons_get_folders_of_their_own(folder):
    other = SyncFolder(folder.root, "two")
    assert [one.folder_for("notes") for one in (other, folder, other)] == [
        "notes-2",
        "notes",
        "notes-2",
    ]


def test_pages_whose_claim_was_not_synced_are_still_anothers(folder):
    folder.write("notes/p", {".original.xml": "ink"})
    (folder.root / "notes/.inkd-notebook").unlink()
    assert SyncFolder(folder.root, "two").folder_for("notes") == "notes-2"
    assert folder.folder_for("notes", used_before="notes") == "notes"


def test_sync_tools_files_are_left_alone(folder):
    theirs = {"p.sync-conflict-20260101-120000-ABCDEFG.tex", ".syncthing.p.tex.tmp", "p.aux"}
    for name in (*theirs, ".p.tex.12.inkd-tmp"):
        (folder.root / "notes" / name).write_text(name)
    folder.write("notes/p", {".tex": "one\n"})
    folder.files_in("notes")
    folder.move("notes/p", "notes/q")
    assert folder.files_in("notes") == theirs | {"q.tex", ".inkd-notebook"}


@given(st.text(max_size=300) | st.sampled_from(["../../etc", "inbox", ".git", "a\\input b"]))
def test_any_text_gives_one_plain_file_name(text):
    name = safe_name(text)
    assert 0 < len(name.encode()) <= 130
    assert not set(name) & set("/\\\0\n%") and not name.startswith(".") and name != "inbox"


def test_a_typed_name_is_kept_or_refused():
    assert typed_name(" Álgebra 2 (notes) ") == "Álgebra 2 (notes)"
    with pytest.raises(InkdError, match="try 'a-b'"):
        typed_name("../a/b")
